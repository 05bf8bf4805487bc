#include "plugin/files/tiff-loader.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/containers/tiff.h"

static uint64_t number_of(const DnDirectory *tags, DnTag tag, uint64_t absent)
{
    return dn_directory_number(tags, tag, 0, absent);
}

static bool is_inverted(const DnDirectory *tags)
{
    return number_of(tags, DN_TAG_PHOTOMETRIC, DN_PHOTOMETRIC_BLACK_IS_0) ==
           DN_PHOTOMETRIC_WHITE_IS_0;
}

static bool has_extra_channel(const DnDirectory *tags)
{
    return number_of(tags, DN_TAG_EXTRA_SAMPLES, DN_SAMPLE_ALPHA) == DN_SAMPLE_UNSPECIFIED;
}

/* GIMP leaves other colour models to a part of libtiff that gives 8 bits, and always alpha. */
static bool is_read_directly(const DnDirectory *tags)
{
    return number_of(tags, DN_TAG_PHOTOMETRIC, 0) <= DN_PHOTOMETRIC_CMYK &&
           number_of(tags, DN_TAG_COMPRESSION, 0) != DN_COMPRESSION_OLD_JPEG;
}

static bool can_be_read(const DnDirectory *tags)
{
    const uint64_t bits = number_of(tags, DN_TAG_BITS, 1);
    return is_read_directly(tags) ? bits <= 8 || bits == 16 || bits == 32 || bits == 64 : bits == 8;
}

/* The layout that GIMP would misread, or NULL. */
static const char *misread_layout(const DnDirectory *tags)
{
    const bool planar = number_of(tags, DN_TAG_PLANAR, 1) == DN_PLANES_APART &&
                        number_of(tags, DN_TAG_SAMPLES, 1) > 1;
    if (number_of(tags, DN_TAG_SAMPLE_FORMAT, 1) == DN_SIGNED_SAMPLES)
        return _("signed samples");
    if (planar && dn_directory_find(tags, DN_TAG_TILE_STARTS))
        return _("tiles in separate planes");
    if (planar && number_of(tags, DN_TAG_EXTRA_SAMPLES, 0) == DN_SAMPLE_PREMULTIPLIED)
        return _("premultiplied alpha in a separate plane");
    return number_of(tags, DN_TAG_PHOTOMETRIC, 0) > DN_PHOTOMETRIC_YCBCR ? _("Lab colours") : NULL;
}

static int64_t count_extra_samples(const DnDirectory *tags)
{
    const uint64_t photometric = number_of(tags, DN_TAG_PHOTOMETRIC, DN_PHOTOMETRIC_BLACK_IS_0);
    const int colours = photometric == DN_PHOTOMETRIC_CMYK ? 4
                        : photometric < DN_PHOTOMETRIC_RGB ? 1
                                                           : 3;
    return (int64_t)number_of(tags, DN_TAG_SAMPLES, 1) - colours;
}

static DnDirectory *as_gimp_needs_it(const DnDirectory *tags)
{
    static const DnTag misread[] = {
        DN_TAG_SUBFILE_TYPE, DN_TAG_ORIENTATION,      DN_TAG_X_POSITION,        DN_TAG_Y_POSITION,
        DN_TAG_SUB_PICTURES, DN_TAG_PHOTOSHOP_LAYERS, DN_TAG_SKETCHBOOK_LAYERS, DN_TAG_PHOTOSHOP,
    };
    DnDirectory *const plain = dn_directory_copy(tags);
    for (size_t i = 0; i < G_N_ELEMENTS(misread); i++)
        dn_directory_remove(plain, misread[i]);
    /* GIMP inverts only 8 bits. */
    if (is_inverted(tags))
        dn_directory_set_number(plain, DN_TAG_PHOTOMETRIC, DN_TYPE_SHORT,
                                DN_PHOTOMETRIC_BLACK_IS_0);
    if (has_extra_channel(tags))
        dn_directory_set_number(plain, DN_TAG_EXTRA_SAMPLES, DN_TYPE_SHORT, DN_SAMPLE_ALPHA);
    return plain;
}

static bool write_at(GFileIOStream *file, uint64_t place, DnBytes bytes, GError **error)
{
    return g_seekable_seek(G_SEEKABLE(file), (goffset)place, G_SEEK_SET, NULL, error) &&
           g_output_stream_write_all(g_io_stream_get_output_stream(G_IO_STREAM(file)), bytes.data,
                                     bytes.length, NULL, NULL, error);
}

/* The directory goes behind the file's own bytes, and the header points at it. */
static bool show_page(const DnContainer *container, GFile **copy, const DnDirectory *tags,
                      GError **error)
{
    const DnBytes bytes = dn_bytes_of(container->file);
    const bool begun = *copy != NULL;
    *copy = begun ? *copy : gimp_temp_file("tif");
    g_autoptr(GFileIOStream) file =
        begun ? g_file_open_readwrite(*copy, NULL, error)
              : g_file_replace_readwrite(*copy, NULL, FALSE, G_FILE_CREATE_PRIVATE, NULL, error);
    DnTiffHeader header = dn_tiff_header(bytes);
    header.first = bytes.length + bytes.length % 2;
    g_autoptr(GByteArray) start = g_byte_array_new();
    g_autoptr(GByteArray) end = g_byte_array_new();
    g_autoptr(DnDirectory) plain = as_gimp_needs_it(tags);
    dn_tiff_append_header(start, header);
    dn_directory_append(end, header.first, header.word, plain, NULL);
    return file && (begun || write_at(file, 0, bytes, error)) &&
           write_at(file, 0, dn_bytes_of_array(start), error) &&
           write_at(file, header.first, dn_bytes_of_array(end), error) &&
           g_io_stream_close(G_IO_STREAM(file), NULL, error);
}

/* Where libtiff gives up, GIMP leaves the rest at 0. */
static bool ends_blank(GimpLayer *layer)
{
    g_autoptr(GeglBuffer) buffer = gimp_drawable_get_buffer(GIMP_DRAWABLE(layer));
    const int width = gegl_buffer_get_width(buffer);
    g_autofree float *row = g_new(float, width);
    gegl_buffer_get(buffer, GEGL_RECTANGLE(0, gegl_buffer_get_height(buffer) - 1, width, 1), 1,
                    babl_format("Y float"), row, GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
    for (int x = 0; x < width; x++)
        if (row[x] != 0)
            return false;
    return true;
}

/* The colours under it stay, and flattening then loses nothing. */
static void remove_alpha(GimpLayer *layer)
{
    gimp_item_delete(GIMP_ITEM(gimp_layer_create_mask(layer, GIMP_ADD_MASK_ALPHA_TRANSFER)));
    gimp_layer_flatten(layer);
}

static void correct(const DnDirectory *tags, DnPage *page)
{
    GimpLayer *const layer = dn_page_layer(page);
    /* GIMP gives grey of under 8 bits a palette. */
    if (gimp_image_get_base_type(page->image) == GIMP_INDEXED &&
        number_of(tags, DN_TAG_PHOTOMETRIC, DN_PHOTOMETRIC_BLACK_IS_0) < DN_PHOTOMETRIC_RGB)
        gimp_image_convert_grayscale(page->image);
    if (has_extra_channel(tags) && is_read_directly(tags)) {
        page->extra = gimp_layer_copy(layer);
        gimp_image_insert_layer(page->image, page->extra, NULL, 0);
        gimp_item_set_visible(GIMP_ITEM(page->extra), FALSE);
    }
    if (page->extra || (!is_read_directly(tags) && !dn_directory_find(tags, DN_TAG_EXTRA_SAMPLES)))
        remove_alpha(layer);
    if (is_inverted(tags))
        gimp_drawable_invert(GIMP_DRAWABLE(layer), dn_page_is_linear(page));
    if (number_of(tags, DN_TAG_PHOTOMETRIC, 0) == DN_PHOTOMETRIC_CMYK &&
        !dn_directory_find(tags, DN_TAG_PROFILE))
        dn_page_mend_cmyk(page);
    const uint64_t orientation = number_of(tags, DN_TAG_ORIENTATION, 1);
    page->orientation = orientation >= 1 && orientation <= 8 ? (int)orientation : 1;
}

bool dn_tiff_load(const DnContainer *container, DnPixelsState pixels, GFile **copy, int index,
                  DnPage *page, GError **error)
{
    const DnDirectory *const tags = container->pages->pdata[index];
    if (!can_be_read(tags))
        return dn_fail(error, _("GIMP reads this kind of TIFF, with %d bits, wrongly."),
                       (int)number_of(tags, DN_TAG_BITS, 1));
    if (misread_layout(tags))
        return dn_fail(error, _("GIMP reads this kind of TIFF, with %s, wrongly."),
                       misread_layout(tags));
    if (count_extra_samples(tags) > 1)
        return dn_fail(
            error, "%s",
            _("The TIFF has more than one channel beside its colours, which GIMP reads wrongly."));
    if (!show_page(container, copy, tags, error))
        return false;
    page->image = dn_load_image(*copy, error);
    if (!page->image)
        return false;
    if (!dn_page_layer(page) || (pixels == DN_PIXELS_UNCHECKED && ends_blank(dn_page_layer(page))))
        return dn_fail(error, "%s", _("The file is cut short or damaged."));
    correct(tags, page);
    return true;
}
