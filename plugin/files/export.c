#include "plugin/files/export.h"

#include <math.h>

#include "plugin/files/metadata.h"
#include "plugin/filter/targets.h"

/* Whether its primaries are sRGB's, to within what profiles of that name differ by. */
static bool fits_srgb(const DnPage *page)
{
    const Babl *const own = gimp_drawable_get_format(GIMP_DRAWABLE(dn_page_layer(page)));
    const float primaries[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    float converted[9];
    babl_process(babl_fish(babl_format_with_space("RGB float", own), "RGB float"), primaries,
                 converted, 3);
    for (int i = 0; i < 9; i++)
        if (fabsf(converted[i] - primaries[i]) > 0.01F)
            return false;
    return true;
}

/* As libjxl's own tools map it, so that a quality looks about as JPEG's does. */
static double jxl_distance(int quality)
{
    return fmin(0.1 + (100 - quality) * 0.09, 15);
}

static void choose_options(const DnPage *page, const DnContainer *original, DnExport how,
                           GObject *config)
{
    const gboolean lossless = original->format == how.format && original->lossless;
    switch (how.format) {
    case DN_FORMAT_JPEG:
        g_object_set(config, "quality", how.quality / 100.0, "sub-sampling", "sub-sampling-1x1",
                     NULL);
        break;
    case DN_FORMAT_PNG:
        g_object_set(config, "format", "auto", "compression", 6, "save-transparent", TRUE, NULL);
        break;
    case DN_FORMAT_WEBP:
        g_object_set(config, "quality", (double)how.quality, "lossless", lossless, "use-sharp-yuv",
                     TRUE, NULL);
        break;
    case DN_FORMAT_AVIF:
    case DN_FORMAT_HEIC:
        /* Many of HEIC's decoders need the colour halved. */
        g_object_set(config, "quality", how.quality, "save-bit-depth",
                     CLAMP(how.bits + how.bits % 2, 8, 12), "pixel-format",
                     how.format == DN_FORMAT_AVIF ? "yuv444" : "yuv420", NULL);
        break;
    case DN_FORMAT_JXL:
        /* The exporter turns what is not lossless into sRGB. */
        g_object_set(config, "compression", jxl_distance(how.quality), "save-bit-depth",
                     how.bits > 8 ? 16 : 8, "lossless",
                     (gboolean)(lossless || how.quality == 100 || !fits_srgb(page)), NULL);
        break;
    default:
        break;
    }
}

static void set_if_there(GObject *config, const char *name, gboolean value)
{
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(config), name))
        g_object_set(config, name, value, NULL);
}

/* The JPEG exporter cuts the fraction off, in the image's unit, and a PNG's 600 is 599.999. */
static void round_resolution(GimpImage *image)
{
    double across = 0, down = 0;
    gimp_image_set_unit(image, gimp_unit_inch());
    if (gimp_image_get_resolution(image, &across, &down) && fabs(across - round(across)) < 0.02 &&
        fabs(down - round(down)) < 0.02)
        gimp_image_set_resolution(image, round(across), round(down));
}

static bool export_listed(const DnPage *page, const DnContainer *original, DnExport how,
                          GFile *draft, GError **error)
{
    GimpProcedure *const exporter = dn_format_procedure(how.format, "export");
    g_autoptr(GimpProcedureConfig) config = gimp_procedure_create_config(exporter);
    g_object_set(config, "run-mode", GIMP_RUN_NONINTERACTIVE, "image", page->image, "file", draft,
                 NULL);
    /* plugin/containers/heif.c says why. */
    const bool tokens = how.format == DN_FORMAT_AVIF || how.format == DN_FORMAT_HEIC;
    if (tokens)
        dn_metadata_set_tokens(page->image);
    round_resolution(page->image);
    GObject *const options = G_OBJECT(config);
    set_if_there(options, "include-exif", tokens);
    set_if_there(options, "include-xmp", tokens && (original->tags.xmp || original->tags.texts));
    set_if_there(options, "include-iptc", FALSE);
    set_if_there(options, "include-comment", FALSE);
    set_if_there(options, "include-thumbnail", FALSE);
    set_if_there(options, "include-color-profile", TRUE);
    choose_options(page, original, how, options);
    gimp_value_array_unref(gimp_procedure_run_config(exporter, config));
    return dn_gimp_agreed(error);
}

bool dn_export(const DnPage *page, const DnContainer *original, DnExport how, GFile *draft,
               GError **error)
{
    if (how.format != DN_FORMAT_UNLISTED)
        return export_listed(page, original, how, draft, error);
    gimp_file_save(GIMP_RUN_NONINTERACTIVE, page->image, draft, NULL);
    return dn_gimp_agreed(error);
}
