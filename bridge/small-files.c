#include "bridge/small-files.h"

#include <stdint.h>
#include <string.h>

GBytes *dn_read_small_file(GFile *file, size_t limit, GError **error)
{
    if (g_file_query_file_type(file, G_FILE_QUERY_INFO_NONE, NULL) == G_FILE_TYPE_SPECIAL) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_REGULAR_FILE,
                            g_dgettext("glib20", "Not a regular file"));
        return NULL;
    }
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, error);
    if (!stream)
        return NULL;
    uint8_t *const bytes = g_malloc(limit + 1);
    size_t length = 0;
    if (g_input_stream_read_all(G_INPUT_STREAM(stream), bytes, limit + 1, &length, NULL, error))
        return g_bytes_new_take(bytes, length);
    g_free(bytes);
    return NULL;
}

bool dn_write_small_file(GFile *file, const char *text, GError **error)
{
    const char *path = g_file_peek_path(file);
    return path ? g_file_set_contents(path, text, -1, error)
                : g_file_replace_contents(file, text, strlen(text), NULL, FALSE, G_FILE_CREATE_NONE,
                                          NULL, NULL, error);
}

static const char *encoding_of(const uint8_t *bytes, size_t length)
{
    if (length >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (length >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return g_utf8_validate_len((const char *)bytes, length, NULL) ? "UTF-8" : "WINDOWS-1252";
}

char *dn_decode_text(const void *bytes, size_t length)
{
    if (length == 0)
        return g_strdup("");
    size_t written = 0;
    g_autofree char *decoded =
        g_convert(bytes, (gssize)length, "UTF-8", encoding_of(bytes, length), NULL, &written, NULL);
    /* Five of that encoding's bytes mean nothing. Others, such as Shift-JIS, use them. */
    if (!decoded && g_str_equal(encoding_of(bytes, length), "WINDOWS-1252"))
        decoded = g_convert(bytes, (gssize)length, "UTF-8", "ISO-8859-1", NULL, &written, NULL);
    if (!decoded || !g_utf8_validate_len(decoded, written, NULL))
        return NULL;
    GString *text = g_string_new(decoded);
    g_string_replace(text, u8"\uFEFF", "", 0);
    g_string_replace(text, u8"\u00A0", " ", 0);
    g_string_replace(text, "\r\n", "\n", 0);
    return g_strdelimit(g_string_free(text, FALSE), "\r", '\n');
}

bool dn_fail(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(G_IO_ERROR, G_IO_ERROR_FAILED, format, arguments));
    va_end(arguments);
    return false;
}
