#include "plugin/files/records.h"

#include <stdint.h>

#include "bridge/small-files.h"

enum {
    HEAD_BYTES = 1024,
    RECORD_MAX = 256,
};

/* The words of a finished record. */
enum {
    VERSION,
    STAGE,
    ORIGINAL_SIZE,
    RESULT_SIZE,
    HEAD_CHECKSUM,
    WORDS,
};

static GFile *beside_records(GFile *result, const char *before, const char *after)
{
    g_autoptr(GFile) parent = g_file_get_parent(result);
    g_autoptr(GFile) folder = g_file_get_child(parent, DN_RECORDS_FOLDER);
    g_autofree char *base = g_file_get_basename(result);
    g_autofree char *name = g_strconcat(before, base, after, NULL);
    return g_file_get_child(folder, name);
}

GFile *dn_record_draft(GFile *result)
{
    return beside_records(result, "draft-", "");
}

/* -1 if there is no such file. */
static gint64 size_of(GFile *file)
{
    g_autoptr(GFileInfo) info =
        g_file_query_info(file, G_FILE_ATTRIBUTE_STANDARD_SIZE, G_FILE_QUERY_INFO_NONE, NULL, NULL);
    return info ? g_file_info_get_size(info) : -1;
}

static gint64 head_checksum(GFile *file)
{
    g_autoptr(GBytes) head = dn_read_small_file(file, HEAD_BYTES - 1, NULL);
    size_t length = 0;
    const uint8_t *bytes = head ? g_bytes_get_data(head, &length) : NULL;
    gint64 sum = 0;
    for (size_t i = 0; i < length; i++)
        sum = (sum * 257 + bytes[i]) % 8000009;
    return sum;
}

static gint64 number_in(char **words, int index)
{
    return g_ascii_strtoll(words[index], NULL, 10);
}

DnResultState dn_record_state(GFile *original, GFile *result)
{
    const GFileType type =
        g_file_query_file_type(result, G_FILE_QUERY_INFO_NOFOLLOW_SYMLINKS, NULL);
    const gint64 size = size_of(result);
    if (type == G_FILE_TYPE_UNKNOWN || (type == G_FILE_TYPE_REGULAR && size == 0))
        return DN_RESULT_TO_DO;
    g_autoptr(GFile) file = beside_records(result, "", ".txt");
    g_autoptr(GBytes) record =
        type == G_FILE_TYPE_REGULAR ? dn_read_small_file(file, RECORD_MAX, NULL) : NULL;
    g_autofree char *text =
        record ? dn_decode_text(g_bytes_get_data(record, NULL), g_bytes_get_size(record)) : NULL;
    if (!text)
        return DN_RESULT_FOREIGN;
    /* A word counts once a space has ended it. */
    g_auto(GStrv) words = g_strsplit_set(text, " \n", -1);
    const guint ended = MAX(g_strv_length(words), 1) - 1;
    if (ended > VERSION && !g_str_equal(words[VERSION], "1"))
        return DN_RESULT_FOREIGN;
    if (ended < WORDS)
        return DN_RESULT_TO_DO;
    if (number_in(words, ORIGINAL_SIZE) != size_of(original))
        return DN_RESULT_FOREIGN;
    /* A result that the user has edited since begins differently; one that was cut short does not.
     */
    const bool cut_short =
        size < number_in(words, RESULT_SIZE) &&
        (size < HEAD_BYTES || head_checksum(result) == number_in(words, HEAD_CHECKSUM));
    return cut_short ? DN_RESULT_TO_DO : DN_RESULT_FINISHED;
}

bool dn_record_finish(GFile *original, GFile *draft, GFile *result, GError **error)
{
    g_autoptr(GFile) file = beside_records(result, "", ".txt");
    g_autofree char *text = g_strdup_printf(
        "1 finished %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " %" G_GINT64_FORMAT " ",
        size_of(original), size_of(draft), head_checksum(draft));
    return dn_write_small_file(file, text, error);
}
