#include "ui/preview/screen.h"

#include <math.h>

#include "host/pixels/formats.h"

enum {
    CHUNK = 1024, /* Pixels brightened at a time, on the stack. */
};

DnScreen dn_screen_for(GtkWidget *widget, const DnDrawable *source)
{
    g_autoptr(GimpColorConfig) config = gimp_get_color_configuration();
    DnScreen screen = {
        .native = source->native,
        .monitor =
            babl_format_with_space("R'G'B'A u8", gimp_widget_get_render_space(widget, config)),
    };
    /* The image's profile does not describe its masks and channels. */
    if (GIMP_IS_LAYER(source->drawable)) {
        GimpImage *image = gimp_item_get_image(GIMP_ITEM(source->drawable));
        g_autoptr(GimpColorProfile) profile = gimp_image_get_effective_color_profile(image);
        screen.transform =
            gimp_widget_get_color_transform(widget, config, profile, screen.native, screen.monitor,
                                            NULL, GIMP_COLOR_RENDERING_INTENT_PERCEPTUAL, FALSE);
    }
    return screen;
}

DnScreen dn_screen_copy(const DnScreen *screen)
{
    if (screen->transform)
        g_object_ref(screen->transform);
    return *screen;
}

void dn_screen_clear(DnScreen *screen)
{
    g_clear_object(&screen->transform);
}

static guint32 premultiplied(const guint8 rgba[4])
{
    const guint32 alpha = rgba[3];
    guint32 pixel = alpha;
    for (int c = 0; c < 3; c++)
        pixel = pixel << 8 | (rgba[c] * alpha + 127) / 255;
    return pixel;
}

cairo_surface_t *dn_surface_new(int width, int height, guint32 **pixels)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    if (cairo_surface_status(surface) != CAIRO_STATUS_SUCCESS) {
        cairo_surface_destroy(surface);
        return NULL;
    }
    *pixels = (guint32 *)cairo_image_surface_get_data(surface);
    return surface;
}

static void to_monitor(const DnScreen *screen, const void *pixels, size_t count, guint32 *shown)
{
    if (screen->transform)
        gimp_color_transform_process_pixels(screen->transform, screen->native, pixels,
                                            screen->monitor, shown, count);
    else
        babl_process(babl_fish(screen->native, screen->monitor), pixels, shown, (long)count);
}

static void to_monitor_brightened(const DnScreen *screen, const void *pixels, size_t count,
                                  guint32 *shown)
{
    const Babl *const native = screen->native;
    const int colours = babl_format_get_n_components(native) - babl_format_has_alpha(native);
    const Babl *const linear = dn_format_linear(native, colours);
    const size_t pixel_bytes = (size_t)babl_format_get_bytes_per_pixel(native);
    const float gain = exp2f(screen->stops);
    for (size_t start = 0; start < count; start += CHUNK) {
        const size_t length = MIN(CHUNK, count - start);
        float light[CHUNK * 4];
        double brightened[CHUNK * 4]; /* Room for any format. */
        babl_process(babl_fish(native, linear), (const uint8_t *)pixels + start * pixel_bytes,
                     light, (long)length);
        for (size_t i = 0; i < length; i++)
            for (int c = 0; c < colours; c++)
                light[i * (colours + 1) + c] *= gain;
        babl_process(babl_fish(linear, native), light, brightened, (long)length);
        to_monitor(screen, brightened, length, shown + start);
    }
}

cairo_surface_t *dn_screen_convert(const DnScreen *screen, const void *pixels, int width,
                                   int height)
{
    guint32 *shown = NULL;
    cairo_surface_t *surface = dn_surface_new(width, height, &shown);
    if (!surface)
        return NULL;
    const size_t count = (size_t)width * (size_t)height;
    (screen->stops != 0 ? to_monitor_brightened : to_monitor)(screen, pixels, count, shown);
    for (size_t i = 0; i < count; i++)
        shown[i] = premultiplied((const guint8 *)&shown[i]);
    cairo_surface_mark_dirty(surface);
    return surface;
}
