#include "plugin/files/formats.h"

#include <glib.h>
#include <string.h>

const DnFormatInfo dn_formats[DN_FORMAT_COUNT] = {
    [DN_FORMAT_UNLISTED] = {.layers = DN_LAYERS_DOCUMENT},
    [DN_FORMAT_JPEG] =
        {"jpeg", "JPEG", {".jpg", ".jpeg", ".jpe"}, "file-jpeg-export", DN_LAYERS_ONE, true},
    [DN_FORMAT_PNG] = {"png", "PNG", {".png"}, "file-png-export", DN_LAYERS_ONE, true},
    [DN_FORMAT_TIFF] =
        {"tiff", "TIFF", {".tif", ".tiff"}, "file-tiff-export", DN_LAYERS_PAGES, true},
    [DN_FORMAT_WEBP] = {"webp", "WebP", {".webp"}, "file-webp-export", DN_LAYERS_ONE, false},
};

DnFormat dn_format_of_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    for (DnFormat format = 0; dot && format < DN_FORMAT_COUNT; format++)
        for (const char *const *extension = dn_formats[format].extensions; *extension; extension++)
            if (g_ascii_strcasecmp(dot, *extension) == 0)
                return format;
    return DN_FORMAT_UNLISTED;
}
