#include "plugin/files/tiff-writer.h"

#include <tiff.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/params.h"
#include "plugin/files/tiff-samples.h"

enum {
    STRIP_BYTES = 1 << 18,
    STRIPS_AT_ONCE = 16, /* They are compressed side by side. */
};

struct DnTiffWriter {
    GOutputStream *stream;
    DnTiffHeader header;
    uint64_t end;                  /* Of what has been written, but for the maker note. */
    uint64_t note_start, note_end; /* The bytes that are kept for that. */
    uint64_t link;                 /* The place of the pointer to the next page. */
    int pages;
};

static bool write_at(const DnTiffWriter *writer, uint64_t place, DnBytes bytes, GError **error)
{
    if (writer->header.word == 4 && place + bytes.length > G_MAXUINT32)
        return dn_fail(error, "%s", _("The result is too large for a TIFF."));
    const bool written =
        g_seekable_seek(G_SEEKABLE(writer->stream), (goffset)place, G_SEEK_SET, NULL, error) &&
        g_output_stream_write_all(writer->stream, bytes.data, bytes.length, NULL, NULL, error);
    if (!written)
        g_prefix_error(error, "%s ", _("The result cannot be written."));
    return written;
}

/* An even place for so many bytes. */
static uint64_t allocate(DnTiffWriter *writer, uint64_t length)
{
    if (writer->end < writer->note_end && writer->end + length + 1 > writer->note_start)
        writer->end = writer->note_end;
    const uint64_t place = writer->end + writer->end % 2;
    writer->end = place + length;
    return place;
}

DnTiffWriter *dn_tiff_writer_new(GFile *file, const DnIfd *first, bool big, GError **error)
{
    DnTiffWriter *const writer = g_new0(DnTiffWriter, 1);
    writer->header = (DnTiffHeader){first && first->big_endian, big ? 8 : 4, 0};
    writer->stream = G_OUTPUT_STREAM(g_file_create(file, G_FILE_CREATE_NONE, NULL, error));
    g_autoptr(GByteArray) header = g_byte_array_new();
    dn_tiff_append_header(header, writer->header);
    writer->end = header->len;
    writer->link = writer->header.word;
    const DnEntry *const note = dn_exif_fixed_note(first);
    if (note) {
        writer->note_start = note->origin;
        writer->note_end = note->origin + g_bytes_get_size(note->value);
    }
    if (writer->stream && write_at(writer, 0, dn_bytes_of_array(header), error) &&
        (!note || write_at(writer, note->origin, dn_bytes_of(note->value), error)))
        return writer;
    dn_tiff_writer_free(writer);
    return NULL;
}

bool dn_tiff_writer_finish(DnTiffWriter *writer, GError **error)
{
    return g_output_stream_close(writer->stream, NULL, error);
}

void dn_tiff_writer_free(DnTiffWriter *writer)
{
    g_clear_object(&writer->stream);
    g_free(writer);
}

typedef struct {
    int rows, count; /* Of a strip, and of strips. */
    uint64_t *starts, *sizes;
} Strips;

/* Up to STRIPS_AT_ONCE, from `first` on. */
static bool write_strips(DnTiffWriter *writer, const DnSamples *samples, const Strips *strips,
                         int first, GError **error)
{
    const int count = MIN(STRIPS_AT_ONCE, strips->count - first), top = first * strips->rows;
    const int rows = MIN(count * strips->rows, samples->height - top);
    const size_t row_bytes = dn_samples_row_bytes(samples);
    g_autofree uint8_t *plain = g_malloc(rows * row_bytes);
    dn_samples_read(samples, top, rows, plain);
    GBytes *packed[STRIPS_AT_ONCE];
#pragma omp parallel for schedule(dynamic) num_threads(MAX(gimp_get_num_processors(), 1))
    for (int i = 0; i < count; i++) {
        const int own = MIN(strips->rows, rows - i * strips->rows);
        uint8_t *const start = plain + (size_t)i * strips->rows * row_bytes;
        dn_samples_encode(samples, own, writer->header.big_endian, start);
        packed[i] = dn_deflate((DnBytes){start, own * row_bytes, false});
    }
    bool written = true;
    for (int i = 0; i < count; i++) {
        strips->sizes[first + i] = g_bytes_get_size(packed[i]);
        strips->starts[first + i] = allocate(writer, strips->sizes[first + i]);
        written =
            written && write_at(writer, strips->starts[first + i], dn_bytes_of(packed[i]), error);
        g_bytes_unref(packed[i]);
    }
    return written;
}

static void set_for_each(DnIfd *tags, DnTag tag, int count, uint64_t value)
{
    dn_ifd_set_numbers(tags, tag, DN_TYPE_SHORT, (const uint64_t[]){value, value, value, value},
                       count);
}

static void describe_pixels(DnIfd *tags, const DnSamples *samples, const Strips *strips, int word)
{
    dn_ifd_set_number(tags, DN_TAG_IMAGE_WIDTH, DN_TYPE_LONG, samples->width);
    dn_ifd_set_number(tags, DN_TAG_IMAGE_LENGTH, DN_TYPE_LONG, samples->height);
    dn_ifd_set_number(tags, DN_TAG_SAMPLES_PER_PIXEL, DN_TYPE_SHORT, samples->count);
    set_for_each(tags, DN_TAG_BITS_PER_SAMPLE, samples->count, 8 * (uint64_t)samples->bytes);
    set_for_each(tags, DN_TAG_SAMPLE_FORMAT, samples->count,
                 samples->floats ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    if (samples->count > samples->colours)
        dn_ifd_set_number(tags, DN_TAG_EXTRA_SAMPLES, DN_TYPE_SHORT,
                          samples->extra ? EXTRASAMPLE_UNSPECIFIED : EXTRASAMPLE_UNASSALPHA);
    dn_ifd_set_number(tags, DN_TAG_PHOTOMETRIC, DN_TYPE_SHORT,
                      samples->colours == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    dn_ifd_set_number(tags, DN_TAG_PLANAR_CONFIGURATION, DN_TYPE_SHORT, PLANARCONFIG_CONTIG);
    dn_ifd_set_number(tags, DN_TAG_COMPRESSION, DN_TYPE_SHORT, COMPRESSION_ADOBE_DEFLATE);
    if (!samples->floats)
        dn_ifd_set_number(tags, DN_TAG_PREDICTOR, DN_TYPE_SHORT, PREDICTOR_HORIZONTAL);
    const DnTagType place = word == 4 ? DN_TYPE_LONG : DN_TYPE_LONG8;
    dn_ifd_set_number(tags, DN_TAG_ROWS_PER_STRIP, DN_TYPE_LONG, strips->rows);
    dn_ifd_set_numbers(tags, DN_TAG_STRIP_OFFSETS, place, strips->starts, strips->count);
    dn_ifd_set_numbers(tags, DN_TAG_STRIP_BYTE_COUNTS, place, strips->sizes, strips->count);
}

static DnIfd *describe_photograph(const DnPage *page, const DnTags *tags, const DnIfd *source,
                                  bool big_endian)
{
    DnIfd *const own = tags->exif ? dn_ifd_copy(tags->exif) : dn_ifd_new(big_endian);
    if (tags->xmp)
        dn_ifd_set(own, DN_TAG_XMP, DN_TYPE_BYTE, dn_bytes_of_text(tags->xmp));
    if (tags->iptc)
        dn_ifd_set(own, DN_TAG_IPTC, DN_TYPE_UNDEFINED, dn_bytes_of(tags->iptc));
    if (dn_ifd_find(source, DN_TAG_PHOTOSHOP))
        dn_ifd_set(own, DN_TAG_PHOTOSHOP, DN_TYPE_BYTE, dn_ifd_bytes(source, DN_TAG_PHOTOSHOP));
    /* Floats without a profile are linear light to other programs, and so must stay without. */
    if (source && !dn_ifd_find(source, DN_TAG_ICC_PROFILE))
        return own;
    g_autoptr(GimpColorProfile) profile = gimp_image_get_effective_color_profile(page->image);
    DnBytes bytes = {0};
    bytes.data = gimp_color_profile_get_icc_profile(profile, &bytes.length);
    dn_ifd_set(own, DN_TAG_ICC_PROFILE, DN_TYPE_UNDEFINED, bytes);
    return own;
}

static bool write_ifd(DnTiffWriter *writer, const DnIfd *tags, GError **error)
{
    const DnEntry *const note = writer->pages++ == 0 ? dn_exif_fixed_note(tags) : NULL;
    const int word = writer->header.word;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    dn_ifd_append(bytes, 0, word, tags, note);
    const uint64_t place = allocate(writer, bytes->len), link = writer->link;
    g_byte_array_set_size(bytes, 0);
    writer->link = dn_ifd_append(bytes, place, word, tags, note);
    uint8_t pointer[8];
    dn_put_number(pointer, word, writer->header.big_endian, place);
    return write_at(writer, place, dn_bytes_of_array(bytes), error) &&
           write_at(writer, link, (DnBytes){pointer, word, false}, error);
}

bool dn_tiff_writer_add(DnTiffWriter *writer, const DnPage *page, const DnTags *tags,
                        const DnIfd *source, DnMonitor monitor, GError **error)
{
    g_auto(DnSamples) samples = dn_samples_of(page);
    const int rows =
        (int)CLAMP(STRIP_BYTES / dn_samples_row_bytes(&samples), 1, (size_t)samples.height);
    const int count = (samples.height + rows - 1) / rows;
    g_autoptr(GArray) table = g_array_new(FALSE, FALSE, sizeof(uint64_t));
    uint64_t *const places = &g_array_index(g_array_set_size(table, 2 * count), uint64_t, 0);
    const Strips strips = {rows, count, places, places + count};
    for (int first = 0; first < count; first += STRIPS_AT_ONCE) {
        if (!monitor.report(monitor.user, (double)first / count))
            return dn_status_ok(DN_CANCELLED, error);
        if (!write_strips(writer, &samples, &strips, first, error))
            return false;
    }
    g_autoptr(DnIfd) all = describe_photograph(page, tags, source, writer->header.big_endian);
    describe_pixels(all, &samples, &strips, writer->header.word);
    return write_ifd(writer, all, error);
}
