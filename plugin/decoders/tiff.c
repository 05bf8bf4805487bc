#include "plugin/decoders/tiff.h"

#include <string.h>
#include <tiffio.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/params.h"
#include "plugin/containers/parts.h"

struct DnTiffDecoder {
    TIFF *tiff;
    DnTiffLayout layout;
    int bits, samples;
    bool through_rgba; /* Only libtiff's RGBA interface converts YCbCr. */
    bool warned;       /* Of damage. */
};

/* These decoders go on after damage. libtiff's other messages come with a failure, or do no harm.
 */
static int on_message(G_GNUC_UNUSED TIFF *tiff, void *user, const char *module,
                      G_GNUC_UNUSED const char *format, G_GNUC_UNUSED va_list arguments)
{
    ((DnTiffDecoder *)user)->warned |=
        g_strcmp0(module, "JPEGLib") == 0 || g_strcmp0(module, "PackBitsDecode") == 0;
    return 1;
}

static int short_field(TIFF *tiff, uint32_t tag, uint16_t absent)
{
    uint16_t value = absent;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static int long_field(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return (int)MIN(value, (uint32_t)G_MAXINT);
}

static double pixels_to_the_inch(TIFF *tiff, uint32_t tag)
{
    const int unit = short_field(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    float value = 0;
    TIFFGetField(tiff, tag, &value);
    return unit == RESUNIT_NONE ? 0 : unit == RESUNIT_CENTIMETER ? 2.54 * value : value;
}

static DnExtraSample extra_sample(TIFF *tiff)
{
    uint16_t count = 0, *kinds = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return count == 0 || kinds[0] == EXTRASAMPLE_UNASSALPHA ? DN_EXTRA_UNASSOCIATED
           : kinds[0] == EXTRASAMPLE_ASSOCALPHA             ? DN_EXTRA_ASSOCIATED
                                                            : DN_EXTRA_UNSPECIFIED;
}

/* What it has that a photograph's page may not, or NULL. */
static const char *objection(const DnTiffDecoder *decoder, int photometric)
{
    const DnTiffLayout *const layout = &decoder->layout;
    const int format = short_field(decoder->tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    const int bits = decoder->bits, extras = decoder->samples - layout->colours;
    if (photometric > PHOTOMETRIC_YCBCR || photometric == PHOTOMETRIC_MASK || extras < 0)
        /* TRANSLATORS: these complete "A TIFF with %s cannot be denoised." */
        return _("Lab or other unusual colours");
    if (format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID && !layout->floats)
        return _("signed samples");
    if (extras > !decoder->through_rgba)
        return _("more than one channel beside its colours");
    const bool usual = layout->floats ? bits == 16 || bits == 32 || bits == 64
                                      : (bits >= 1 && bits <= 16) || bits == 32;
    return usual ? NULL : _("this number of bits");
}

static bool describe(DnTiffDecoder *decoder, GError **error)
{
    TIFF *const tiff = decoder->tiff;
    const int photometric = short_field(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    const int colours = photometric < PHOTOMETRIC_RGB          ? 1
                        : photometric == PHOTOMETRIC_SEPARATED ? 4
                                                               : 3;
    decoder->bits = short_field(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    decoder->samples = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    decoder->through_rgba = photometric == PHOTOMETRIC_YCBCR && decoder->samples >= 3;
    decoder->layout = (DnTiffLayout){
        .width = long_field(tiff, TIFFTAG_IMAGEWIDTH),
        .height = long_field(tiff, TIFFTAG_IMAGELENGTH),
        .colours = colours,
        .extra = decoder->samples > colours ? extra_sample(tiff) : DN_EXTRA_NONE,
        .bytes = decoder->through_rgba ? 1 : (decoder->bits + 7) / 8,
        .floats = short_field(tiff, TIFFTAG_SAMPLEFORMAT, 0) == SAMPLEFORMAT_IEEEFP,
        .white_is_zero = photometric == PHOTOMETRIC_MINISWHITE,
        .across = pixels_to_the_inch(tiff, TIFFTAG_XRESOLUTION),
        .down = pixels_to_the_inch(tiff, TIFFTAG_YRESOLUTION),
    };
    if (photometric == PHOTOMETRIC_PALETTE)
        return dn_fail(error, "%s", dn_palette_advice());
    const char *const reason =
        TIFFIsCODECConfigured((uint16_t)short_field(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE))
            ? objection(decoder, photometric)
            : _("this compression");
    return !reason || dn_fail(error, _("A TIFF with %s cannot be denoised."), reason);
}

DnTiffDecoder *dn_tiff_decoder_new(GFile *file, uint64_t offset, DnTiffLayout *layout,
                                   GError **error)
{
    g_autoptr(DnTiffDecoder) decoder = g_new0(DnTiffDecoder, 1);
    TIFFOpenOptions *const options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, decoder);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, decoder);
    decoder->tiff = TIFFOpenExt(g_file_peek_path(file), "r", options);
    TIFFOpenOptionsFree(options);
    if (!decoder->tiff || !TIFFSetSubDirectory(decoder->tiff, offset)) {
        dn_fail(error, "%s", dn_damage_message());
        return NULL;
    }
    if (!describe(decoder, error))
        return NULL;
    *layout = decoder->layout;
    return g_steal_pointer(&decoder);
}

void dn_tiff_decoder_free(DnTiffDecoder *decoder)
{
    g_clear_pointer(&decoder->tiff, TIFFClose);
    g_free(decoder);
}

/* Puts a row's `count` samples `step` bytes apart. */
static void unpack_row(const DnTiffDecoder *decoder, const uint8_t *in, size_t count, uint8_t *out,
                       size_t step)
{
    const size_t bytes = (size_t)decoder->layout.bytes, bits = (size_t)decoder->bits;
    for (size_t i = 0; i < count; i++, out += step) {
        if (bits == 8 * bytes) {
            memcpy(out, in + i * bytes, bytes);
            continue;
        }
        uint32_t value = 0;
        for (size_t bit = i * bits; bit < (i + 1) * bits; bit++)
            value = value << 1 | (in[bit / 8] >> (7 - bit % 8) & 1);
        const uint32_t most = (1U << bits) - 1;
        const uint16_t scaled = (uint16_t)((value * ((1U << 8 * bytes) - 1) + most / 2) / most);
        if (bytes == 1)
            *out = (uint8_t)scaled;
        else
            memcpy(out, &scaled, sizeof scaled);
    }
}

/* The strips or tiles of a page, and room for one. */
typedef struct {
    bool tiled;
    int width, height, planes;
    size_t packed_stride, stride;
    uint8_t *packed, *pixels;
} Blocks;

static bool read_block(const DnTiffDecoder *decoder, const Blocks *blocks, DnRect block)
{
    TIFF *const tiff = decoder->tiff;
    const size_t bytes = (size_t)decoder->layout.bytes;
    /* Most files have the samples as they are wanted. */
    uint8_t *const packed =
        blocks->planes == 1 && decoder->bits % 8 == 0 ? blocks->pixels : blocks->packed;
    const tmsize_t size =
        (tmsize_t)blocks->packed_stride * (blocks->tiled ? blocks->height : block.height);
    for (int plane = 0; plane < blocks->planes; plane++) {
        const tmsize_t read =
            blocks->tiled
                ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, block.x, block.y, 0, plane),
                                      packed, size)
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, block.y, plane), packed, size);
        if (read != size || decoder->warned)
            return false;
        for (int y = 0; packed != blocks->pixels && y < block.height; y++)
            unpack_row(decoder, packed + y * blocks->packed_stride,
                       (size_t)block.width * decoder->samples / blocks->planes,
                       blocks->pixels + y * blocks->stride + plane * bytes, blocks->planes * bytes);
    }
    return true;
}

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): g_autofree frees the buffers. */
static bool decode_blocks(DnTiffDecoder *decoder, DnTakeBlockFn *take, void *user, GError **error)
{
    TIFF *const tiff = decoder->tiff;
    const DnTiffLayout *const layout = &decoder->layout;
    const bool tiled = TIFFIsTiled(tiff);
    Blocks blocks = {.tiled = tiled,
                     .width = tiled ? long_field(tiff, TIFFTAG_TILEWIDTH) : layout->width,
                     .height = tiled ? long_field(tiff, TIFFTAG_TILELENGTH)
                                     : MIN(long_field(tiff, TIFFTAG_ROWSPERSTRIP), layout->height),
                     .planes = short_field(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE
                                   ? decoder->samples
                                   : 1};
    blocks.stride = (size_t)blocks.width * decoder->samples * layout->bytes;
    blocks.packed_stride =
        ((size_t)blocks.width * decoder->samples / blocks.planes * decoder->bits + 7) / 8;
    g_autofree uint8_t *packed = blocks.packed =
        g_try_malloc_n(blocks.height, blocks.packed_stride);
    g_autofree uint8_t *pixels = blocks.pixels = g_try_malloc_n(blocks.height, blocks.stride);
    if (!packed || !pixels)
        return dn_status_ok(DN_ERROR_MEMORY, error);
    for (int64_t y = 0; y < layout->height; y += blocks.height)
        for (int64_t x = 0; x < layout->width; x += blocks.width) {
            const DnRect block = {(int)x, (int)y, (int)MIN(blocks.width, layout->width - x),
                                  (int)MIN(blocks.height, layout->height - y)};
            if (!read_block(decoder, &blocks, block))
                return dn_fail(error, "%s", dn_damage_message());
            take(user, block, pixels, blocks.stride);
        }
    return true;
}

static bool decode_rgba(DnTiffDecoder *decoder, DnTakeBlockFn *take, void *user, GError **error)
{
    const DnRect all = {0, 0, decoder->layout.width, decoder->layout.height};
    const size_t count = (size_t)all.width * all.height;
    g_autofree uint32_t *raster = g_try_new(uint32_t, count);
    if (!raster)
        return dn_status_ok(DN_ERROR_MEMORY, error);
    /* In the page's own orientation, so that nothing is flipped. */
    const int orientation = short_field(decoder->tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    if (!TIFFReadRGBAImageOriented(decoder->tiff, all.width, all.height, raster, orientation, 1) ||
        decoder->warned)
        return dn_fail(error, "%s", dn_damage_message());
    for (size_t i = 0; i < count; i++)
        memcpy((uint8_t *)raster + 3 * i, &(uint32_t){GUINT32_TO_LE(raster[i])}, 3);
    take(user, all, raster, (size_t)3 * all.width);
    return true;
}
/* NOLINTEND(clang-analyzer-unix.Malloc) */

bool dn_tiff_decode(DnTiffDecoder *decoder, DnTakeBlockFn *take, void *user, GError **error)
{
    return (decoder->through_rgba ? decode_rgba : decode_blocks)(decoder, take, user, error);
}
