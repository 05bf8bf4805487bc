#include "plugin/files/records.h"

#include <string.h>

#include "host/base/small-files.h"
#include "plugin/containers/container.h"
#include "plugin/files/draft.h"

enum {
    HEAD_BYTES = 1024,
    RECORD_MAX = 512,
    /* A name may have 255 bytes, and that of a record gains 11 while it is written. */
    LONGEST_NAME = 244,
};

/* The words of a finished record. */
enum {
    VERSION,
    STAGE,
    ORIGINAL_SIZE,
    RESULT_SIZE,
    HEAD_CHECKSUM,
    RESULT_DIGEST,
    PIXELS_DIGEST,
    ORIGINAL_DIGEST,
    SETTINGS_DIGEST,
    WORDS,
};

#define WORDS_OF_VERSION_1 RESULT_DIGEST

static char *digest_of(DnBytes bytes)
{
    return g_compute_checksum_for_data(G_CHECKSUM_MD5, bytes.data, bytes.length);
}

/* Of the coded pixels alone, so that a new rating or keyword leaves it the same picture. */
static char *digest_of_pixels(GBytes *file)
{
    g_auto(DnContainer) container = dn_container_inspect(file);
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_MD5);
    for (guint i = 0; i < container.coded->len; i++) {
        const DnBytes part = g_array_index(container.coded, DnBytes, i);
        g_checksum_update(digest, part.data, (gssize)part.length);
    }
    return g_strdup(g_checksum_get_string(digest));
}

static gint64 head_checksum(DnBytes file)
{
    gint64 sum = 0;
    for (size_t i = 0; i < MIN(file.length, (size_t)HEAD_BYTES); i++)
        sum = (sum * 257 + file.data[i]) % 8000009;
    return sum;
}

GFile *dn_record_folder(GFile *result)
{
    g_autoptr(GFile) parent = g_file_get_parent(result);
    return g_file_get_child(parent, DN_RECORDS_FOLDER);
}

static GFile *record_of(GFile *result)
{
    g_autoptr(GFile) folder = dn_record_folder(result);
    g_autofree char *base = g_file_get_basename(result);
    g_autofree char *digest = digest_of(dn_bytes_of_text(base));
    g_autofree char *name = g_strconcat(strlen(base) <= LONGEST_NAME ? base : digest, ".txt", NULL);
    return g_file_get_child(folder, name);
}

bool dn_record_exists(GFile *result)
{
    g_autoptr(GFile) record = record_of(result);
    return g_file_query_exists(record, NULL);
}

/* A word counts once a space has ended it. NULL if there is no record. */
static char **read_words(GFile *result)
{
    g_autoptr(GFile) file = record_of(result);
    g_autoptr(GBytes) record = dn_read_small_file(file, RECORD_MAX, NULL);
    g_autofree char *text = record ? dn_text_of(record) : NULL;
    char **const words = text ? g_strsplit_set(text, " \n", -1) : NULL;
    if (words && words[0])
        g_clear_pointer(&words[g_strv_length(words) - 1], g_free);
    return words;
}

static gint64 number_in(char **words, int index)
{
    return g_ascii_strtoll(words[index], NULL, 10);
}

static bool is_digest(const char *word, DnBytes bytes)
{
    g_autofree char *digest = digest_of(bytes);
    return g_str_equal(word, digest);
}

/* An edit may leave a file shorter and its head as it was, but it leaves it whole. */
static bool is_cut_short(char **words, GBytes *result)
{
    const DnBytes bytes = dn_bytes_of(result);
    if ((gint64)bytes.length >= number_in(words, RESULT_SIZE) ||
        (bytes.length >= HEAD_BYTES && head_checksum(bytes) != number_in(words, HEAD_CHECKSUM)))
        return false;
    const size_t longest_signature = 32;
    g_auto(DnContainer) container = dn_container_inspect(result);
    return !container.whole || bytes.length < longest_signature;
}

/* It knew the original by its size alone, and nothing of the settings. */
static DnRecorded check_version_1(char **words, GBytes *original, GBytes *result)
{
    const bool same = number_in(words, ORIGINAL_SIZE) == (gint64)g_bytes_get_size(original);
    return (DnRecorded){same ? DN_RESULT_OUTDATED : DN_RESULT_OF_ANOTHER,
                        number_in(words, RESULT_SIZE) != (gint64)g_bytes_get_size(result) ||
                            number_in(words, HEAD_CHECKSUM) != head_checksum(dn_bytes_of(result))};
}

static DnRecorded check_version_2(char **words, GBytes *original, GBytes *result,
                                  const char *settings)
{
    DnRecorded recorded = {DN_RESULT_OUTDATED,
                           !is_digest(words[RESULT_DIGEST], dn_bytes_of(result))};
    if (!is_digest(words[ORIGINAL_DIGEST], dn_bytes_of(original))) {
        g_autofree char *pixels = digest_of_pixels(original);
        if (!g_str_equal(words[PIXELS_DIGEST], pixels))
            recorded.state = DN_RESULT_OF_ANOTHER;
    } else if (is_digest(words[SETTINGS_DIGEST], dn_bytes_of_text(settings))) {
        recorded.state = DN_RESULT_FINISHED;
    }
    return recorded;
}

DnRecorded dn_record_check(GFile *original, GFile *result, const char *settings)
{
    const DnRecorded to_do = {DN_RESULT_TO_DO, false}, foreign = {DN_RESULT_FOREIGN, true};
    const GFileType type =
        g_file_query_file_type(result, G_FILE_QUERY_INFO_NOFOLLOW_SYMLINKS, NULL);
    g_autoptr(GBytes) made = type == G_FILE_TYPE_REGULAR ? dn_map_file(result, NULL) : NULL;
    if (type == G_FILE_TYPE_UNKNOWN || (made && g_bytes_get_size(made) == 0))
        return to_do;
    g_auto(GStrv) words = made ? read_words(result) : NULL;
    g_autoptr(GBytes) source = dn_map_file(original, NULL);
    if (!words || !words[VERSION] || !source)
        return foreign;
    /* Version 1.0 wrote its results in place, and its records in steps. */
    const bool first = g_str_equal(words[VERSION], "1");
    if (first && g_strv_length(words) < WORDS_OF_VERSION_1)
        return to_do;
    if (!first && (!g_str_equal(words[VERSION], "2") || g_strv_length(words) < WORDS))
        return foreign;
    const DnRecorded recorded = first ? check_version_1(words, source, made)
                                      : check_version_2(words, source, made, settings);
    return recorded.state != DN_RESULT_OF_ANOTHER && is_cut_short(words, made) ? to_do : recorded;
}

bool dn_record_finish(GFile *original, GFile *draft, GFile *result, const char *settings,
                      GError **error)
{
    g_autoptr(GBytes) source = dn_map_file(original, error);
    g_autoptr(GBytes) made = source ? dn_map_file(draft, error) : NULL;
    if (!made)
        return false;
    const DnBytes original_bytes = dn_bytes_of(source), result_bytes = dn_bytes_of(made);
    g_autofree char *of_result = digest_of(result_bytes), *of_pixels = digest_of_pixels(source);
    g_autofree char *of_original = digest_of(original_bytes);
    g_autofree char *of_settings = digest_of(dn_bytes_of_text(settings));
    g_autofree char *text = g_strdup_printf(
        "2 finished %" G_GSIZE_FORMAT " %" G_GSIZE_FORMAT " %" G_GINT64_FORMAT " %s %s %s %s ",
        original_bytes.length, result_bytes.length, head_checksum(result_bytes), of_result,
        of_pixels, of_original, of_settings);
    g_autoptr(GFile) file = record_of(result);
    return dn_write_small_file(file, text, error);
}
