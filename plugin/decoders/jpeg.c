#include "plugin/decoders/jpeg.h"

#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

enum {
    /* Some cameras leave a few bytes behind a scan. Damage leaves whole MCUs, which are longer. */
    MOST_STRAY_BYTES = 16,
};

typedef struct {
    struct jpeg_error_mgr manager;
    struct jpeg_decompress_struct decoder;
    jmp_buf exit;
    bool decoding, damaged;
} Check;

static void on_error(j_common_ptr decoder)
{
    Check *const check = (Check *)decoder->err;
    check->damaged = check->decoding;
    longjmp(check->exit, 1);
}

static bool is_damage(const Check *check)
{
    const int stray = check->manager.msg_parm.i[0];
    switch (check->manager.msg_code) {
    case JWRN_EXTRANEOUS_DATA:
        return stray > MOST_STRAY_BYTES &&
               !dn_is_padding((DnBytes){check->decoder.src->next_input_byte - stray, stray, true});
    case JWRN_HIT_MARKER:
    case JWRN_HUFF_BAD_CODE:
    case JWRN_JPEG_EOF:
    case JWRN_MUST_RESYNC:
        return true;
    default:
        return false;
    }
}

static void on_message(j_common_ptr decoder, int level)
{
    const Check *const check = (Check *)decoder->err;
    if (level < 0 && check->decoding && is_damage(check))
        on_error(decoder);
}

/* At an eighth of the size, which still takes every Huffman code. */
static void decode(Check *check, const DnContainer *jpeg)
{
    struct jpeg_decompress_struct *const decoder = &check->decoder;
    const DnBytes file = dn_bytes_of(jpeg->file);
    jpeg_create_decompress(decoder);
    jpeg_mem_src(decoder, file.data, file.length);
    jpeg_read_header(decoder, TRUE);
    decoder->scale_num = 1;
    decoder->scale_denom = DCTSIZE;
    check->decoding = decoder->data_precision == BITS_IN_JSAMPLE;
    jpeg_start_decompress(decoder);
    JSAMPARRAY row = decoder->mem->alloc_sarray(
        (j_common_ptr)decoder, JPOOL_IMAGE, decoder->output_width * decoder->output_components, 1);
    while (decoder->output_scanline < decoder->output_height)
        jpeg_read_scanlines(decoder, row, 1);
    if (!jpeg->lacks_eoi)
        jpeg_finish_decompress(decoder);
}

bool dn_jpeg_is_damaged(const DnContainer *jpeg)
{
    g_autofree Check *check = g_new0(Check, 1);
    check->decoder.err = jpeg_std_error(&check->manager);
    check->manager.error_exit = on_error;
    check->manager.emit_message = on_message;
    if (setjmp(check->exit) == 0)
        decode(check, jpeg);
    jpeg_destroy_decompress(&check->decoder);
    return check->damaged;
}
