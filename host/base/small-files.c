#include "host/base/small-files.h"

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

char *dn_text_of(GBytes *bytes)
{
    const size_t length = g_bytes_get_size(bytes);
    return g_utf8_make_valid(length > 0 ? g_bytes_get_data(bytes, NULL) : "", (gssize)length);
}

bool dn_fail(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(G_IO_ERROR, G_IO_ERROR_FAILED, format, arguments));
    va_end(arguments);
    return false;
}
