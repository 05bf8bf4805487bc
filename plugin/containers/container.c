#include "plugin/containers/container.h"

#include <string.h>

#include "plugin/containers/readers.h"

/* Canon's raw files and videos are made of the same boxes, under other brands. */
static DnFormat format_of_boxes(DnBytes file)
{
    const DnBytes brands = dn_slice(file, 0, dn_number_at(file, 0, 4));
    if (dn_contains(brands, "avif") || dn_contains(brands, "avis"))
        return DN_FORMAT_AVIF;
    return dn_contains(brands, "mif1") || dn_contains(brands, "msf1") || dn_contains(brands, "hei")
               ? DN_FORMAT_HEIC
               : DN_FORMAT_UNLISTED;
}

static DnFormat format_of(DnBytes file)
{
    static const struct {
        DnFormat format;
        int at;
        const char *signature;
    } signatures[] = {
        {DN_FORMAT_JPEG, 0, "\xFF\xD8\xFF"}, {DN_FORMAT_PNG, 0, "\x89PNG"},
        {DN_FORMAT_WEBP, 8, "WEBP"},         {DN_FORMAT_JXL, 0, "\xFF\x0A"},
        {DN_FORMAT_JXL, 4, "JXL \r\n"},      {DN_FORMAT_EXR, 0, "v/1\x01"},
        {DN_FORMAT_FITS, 0, "SIMPLE  ="},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(signatures); i++)
        if (dn_has_text(file, signatures[i].at, signatures[i].signature))
            return signatures[i].format;
    return dn_tiff_header(file).word      ? DN_FORMAT_TIFF
           : dn_has_text(file, 4, "ftyp") ? format_of_boxes(file)
                                          : DN_FORMAT_UNLISTED;
}

DnContainer dn_container_inspect(GBytes *file)
{
    static DnInspect *const inspectors[DN_FORMAT_COUNT] = {
        [DN_FORMAT_JPEG] = dn_jpeg_inspect, [DN_FORMAT_PNG] = dn_png_inspect,
        [DN_FORMAT_TIFF] = dn_tiff_inspect, [DN_FORMAT_WEBP] = dn_webp_inspect,
        [DN_FORMAT_AVIF] = dn_heif_inspect, [DN_FORMAT_JXL] = dn_jxl_inspect,
        [DN_FORMAT_HEIC] = dn_heif_inspect, [DN_FORMAT_EXR] = dn_exr_inspect,
        [DN_FORMAT_FITS] = dn_fits_inspect,
    };
    const DnBytes bytes = dn_bytes_of(file);
    DnContainer container = {.file = g_bytes_ref(file),
                             .format = format_of(bytes),
                             .whole = true,
                             .coded = g_array_new(FALSE, FALSE, sizeof(DnBytes))};
    if (inspectors[container.format])
        inspectors[container.format](&container);
    if (dn_has_text(bytes, 0, "gimp xcf ") || dn_has_text(bytes, 0, "8BPS"))
        dn_container_add_size(&container, dn_number_at(bytes, 14, 4), dn_number_at(bytes, 18, 4));
    container.extras |= dn_has_text(bytes, 0, "%PDF-") ? DN_PART_PAGES : 0;
    if (container.coded->len == 0)
        g_array_append_val(container.coded, bytes);
    return container;
}

void dn_container_clear(DnContainer *container)
{
    dn_tags_clear(&container->tags);
    g_clear_pointer(&container->pages, g_ptr_array_unref);
    g_clear_pointer(&container->coded, g_array_unref);
    g_clear_pointer(&container->file, g_bytes_unref);
}

GBytes *dn_container_assemble(DnAssembly *assembly)
{
    static DnAssemble *const assemblers[DN_FORMAT_COUNT] = {
        [DN_FORMAT_JPEG] = dn_jpeg_assemble, [DN_FORMAT_PNG] = dn_png_assemble,
        [DN_FORMAT_WEBP] = dn_webp_assemble, [DN_FORMAT_AVIF] = dn_heif_assemble,
        [DN_FORMAT_JXL] = dn_jxl_assemble,   [DN_FORMAT_HEIC] = dn_heif_assemble,
    };
    DnAssemble *const assemble = assemblers[assembly->bare->format];
    const DnTags *const tags = assembly->tags;
    if (!assemble) {
        assembly->lost |= (tags->exif ? DN_PART_EXIF : 0) | (tags->xmp ? DN_PART_XMP : 0) |
                          (tags->iptc ? DN_PART_IPTC : 0) | (tags->texts ? DN_PART_TEXTS : 0);
        return g_bytes_ref(assembly->bare->file);
    }
    GByteArray *const file = g_byte_array_new();
    assemble(assembly, file);
    return g_byte_array_free_to_bytes(file);
}
