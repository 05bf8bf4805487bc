#include "plugin/containers/formats.h"

#include <glib.h>
#include <string.h>

const DnFormatInfo dn_formats[DN_FORMAT_COUNT] = {
    [DN_FORMAT_UNLISTED] = {.bits = 64, .has_alpha = true},
    [DN_FORMAT_JPEG] = {"jpeg", "JPEG", {".jpg", ".jpeg", ".jpe", ".jfif"}, "file-jpeg", 8, false},
    [DN_FORMAT_PNG] = {"png", "PNG", {".png"}, "file-png", 16, true},
    [DN_FORMAT_TIFF] = {"tiff", "TIFF", {".tif", ".tiff"}, "file-tiff", 64, true},
    [DN_FORMAT_WEBP] = {"webp", "WebP", {".webp"}, "file-webp", 8, true},
    [DN_FORMAT_AVIF] = {"avif", "AVIF", {".avif"}, "file-heif-av1", 12, true},
    [DN_FORMAT_JXL] = {"jxl", "JPEG XL", {".jxl"}, "file-jpegxl", 16, true},
    [DN_FORMAT_HEIC] = {"heic", "HEIC", {".heic", ".heif", ".hif"}, "file-heif", 12, true},
    [DN_FORMAT_EXR] = {"exr", "OpenEXR", {".exr"}, "file-exr", 32, true},
    [DN_FORMAT_FITS] = {"fits", "FITS", {".fits", ".fit", ".fts"}, "file-fits", 64, false},
};

bool dn_format_is_common(DnFormat format)
{
    return format >= DN_FORMAT_JPEG && format <= DN_FORMAT_WEBP;
}

static bool has_extension(const char *name, const char *const *extensions)
{
    const char *const dot = strrchr(name, '.');
    for (; dot && *extensions; extensions++)
        if (g_ascii_strcasecmp(dot, *extensions) == 0)
            return true;
    return false;
}

DnFormat dn_format_of_name(const char *name)
{
    for (DnFormat format = 0; format < DN_FORMAT_COUNT; format++)
        if (has_extension(name, dn_formats[format].extensions))
            return format;
    return DN_FORMAT_UNLISTED;
}

DnNameKind dn_kind_of_name(const char *name)
{
    static const char *const raw[] = {".3fr", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".dng",
                                      ".erf", ".fff", ".gpr", ".iiq", ".kdc", ".mef", ".mos",
                                      ".mrw", ".nef", ".nrw", ".orf", ".pef", ".raf", ".raw",
                                      ".rw2", ".rwl", ".sr2", ".srf", ".srw", ".x3f", NULL};
    static const char *const others[] = {".bmp", ".gif", ".hdr", ".j2k", ".jp2",
                                         ".mpo", ".ora", ".pgm", ".pnm", ".ppm",
                                         ".psb", ".psd", ".tga", ".xcf", NULL};
    const DnFormat format = dn_format_of_name(name);
    if (format != DN_FORMAT_UNLISTED)
        return dn_format_is_common(format) && !has_extension(name, (const char *[]){".jfif", NULL})
                   ? DN_NAME_COMMON
                   : DN_NAME_LISTED;
    return has_extension(name, raw)      ? DN_NAME_RAW
           : has_extension(name, others) ? DN_NAME_OTHER_PICTURE
                                         : DN_NAME_NO_PICTURE;
}
