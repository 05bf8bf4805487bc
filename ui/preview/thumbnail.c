#include "ui/preview/thumbnail.h"

#include "host/pixels/formats.h"

/* Not gimp_drawable_get_sub_thumbnail, which frees its pixels twice in GIMP 3.0.4. */
cairo_surface_t *dn_thumbnail(const DnDrawable *source, DnRect from, int width, int height)
{
    int bytes_per_pixel = 0;
    g_autoptr(GBytes) pixels = gimp_drawable_get_sub_thumbnail_data(
        source->drawable, from.x, from.y, from.width, from.height, width, height, &width, &height,
        &bytes_per_pixel);
    DnScreen screen = {.native = source->native, .monitor = babl_format("R'G'B'A u8")};
    /* GIMP 3.0.4 sends the drawable's own format, other 3.0s that at 8 bits, and 3.2 sRGB. */
    g_autofree char *version = gimp_version();
    if (!g_str_has_prefix(version, "3.0."))
        screen.native = babl_format(bytes_per_pixel == 4 ? "R'G'B'A u8" : "R'G'B' u8");
    else if (bytes_per_pixel != babl_format_get_bytes_per_pixel(source->native))
        screen.native = dn_format_with_type(source->native, "u8");
    if (!pixels || bytes_per_pixel != babl_format_get_bytes_per_pixel(screen.native))
        return NULL;
    return dn_screen_convert(&screen, g_bytes_get_data(pixels, NULL), width, height);
}
