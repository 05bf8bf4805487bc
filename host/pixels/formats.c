#include "host/pixels/formats.h"

#include <glib.h>

const Babl *dn_format_with_type(const Babl *format, const char *type)
{
    g_auto(GStrv) model_and_type = g_strsplit(babl_format_get_encoding(format), " ", 2);
    g_autofree char *encoding = g_strconcat(model_and_type[0], " ", type, NULL);
    return babl_format_with_space(encoding, babl_format_get_space(format));
}

const Babl *dn_format_perceptual(const Babl *format, int colours, bool alpha)
{
    static const char *const encodings[] = {"Y~ float", "Y~A float", "R~G~B~ float",
                                            "R~G~B~A float"};
    return babl_format_with_space(encodings[colours + alpha - 1],
                                  format ? babl_format_get_space(format) : NULL);
}

const Babl *dn_format_linear(const Babl *format, int colours)
{
    return babl_format_with_space(colours == 1 ? "YA float" : "RGBA float",
                                  babl_format_get_space(format));
}

const Babl *dn_format_plain(const Babl *format)
{
    static const char *const models[] = {
        "Y",    "YA",     "Y'",      "Y'A",    "Y~",      "Y~A", "RGB",
        "RGBA", "R'G'B'", "R'G'B'A", "R~G~B~", "R~G~B~A", NULL,
    };
    static const char *const types[] = {"u8", "u16", "u32", "half", "float", "double", NULL};
    if (!format)
        return dn_format_perceptual(NULL, 3, true);
    g_auto(GStrv) words = g_strsplit(babl_format_get_encoding(format), " ", 2);
    if (g_strv_length(words) == 2 && g_strv_contains(models, words[0]) &&
        g_strv_contains(types, words[1]))
        return format;
    const BablModelFlag flags = babl_get_model_flags(format);
    return dn_format_perceptual(flags & BABL_MODEL_FLAG_CMYK ? NULL : format,
                                flags & BABL_MODEL_FLAG_GRAY ? 1 : 3, true);
}

DnLayer dn_format_layer(const Babl *format, int width, int height, DnReadFn *read, void *user)
{
    const bool alpha = babl_format_has_alpha(format);
    return (DnLayer){width, height, babl_format_get_n_components(format) - alpha,
                     alpha, read,   user};
}
