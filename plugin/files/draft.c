#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier,cert-dcl*): for fsync. */
#include "plugin/files/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"

/* What the names of all drafts for the result begin with. */
static char *prefix_for(GFile *result)
{
    g_autofree char *name = g_file_get_basename(result);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_MD5, name, -1);
    return g_strdup_printf(".draft-%.16s", digest);
}

GFile *dn_draft_for(GFile *result, GFile *folder)
{
    const size_t longest_ending = 12; /* It may be two, as in .xcf.bz2. */
    g_autofree char *name = g_file_get_basename(result), *prefix = prefix_for(result);
    const char *const ending = strchr(name + strlen(name) - MIN(strlen(name), longest_ending), '.');
    g_autofree char *own =
        g_strdup_printf("%s-%08x%s", prefix, g_random_int(), ending ? ending : "");
    return g_file_get_child(folder, own);
}

void dn_drafts_remove(GFile *result, GFile *folder, gint64 before)
{
    g_autofree char *prefix = prefix_for(result);
    g_autoptr(GDir) names = g_dir_open(g_file_peek_path(folder), 0, NULL);
    for (const char *name; names && (name = g_dir_read_name(names));) {
        g_autoptr(GFile) draft =
            g_str_has_prefix(name, prefix) ? g_file_get_child(folder, name) : NULL;
        g_autoptr(GFileInfo) info =
            draft ? g_file_query_info(draft, "time::*", 0, NULL, NULL) : NULL;
        g_autoptr(GDateTime) written = info ? g_file_info_get_modification_date_time(info) : NULL;
        if (written &&
            G_USEC_PER_SEC * g_date_time_to_unix(written) + g_date_time_get_microsecond(written) <
                before)
            g_file_delete(draft, NULL, NULL);
    }
}

bool dn_draft_write(GFile *draft, GBytes *bytes, GError **error)
{
    /* Before 2.78, GLib does not truncate a file that it writes in this way. */
    g_file_delete(draft, NULL, NULL);
    const bool written = g_file_set_contents_full(
        g_file_peek_path(draft), g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes),
        G_FILE_SET_CONTENTS_NONE, 0666, error);
    if (!written)
        g_prefix_error(error, "%s ", _("The result cannot be written."));
    return written;
}

/* On Windows, GLib cannot truncate a file of 2 GiB. Such a one is tested only by being read. */
static bool has_room(GFile *draft, GError **error)
{
    g_autoptr(GFileIOStream) file = g_file_open_readwrite(draft, NULL, error);
    if (!file || !g_seekable_seek(G_SEEKABLE(file), 0, G_SEEK_END, NULL, error))
        return false;
    const goffset length = g_seekable_tell(G_SEEKABLE(file));
    GOutputStream *const stream = g_io_stream_get_output_stream(G_IO_STREAM(file));
    return length >= G_MAXINT32 || (g_output_stream_write_all(stream, "", 1, NULL, NULL, error) &&
                                    g_seekable_truncate(G_SEEKABLE(file), length, NULL, error) &&
                                    g_io_stream_close(G_IO_STREAM(file), NULL, error));
}

static bool synchronise(GFile *draft, GError **error)
{
    const int descriptor = g_open(g_file_peek_path(draft), O_RDWR, 0);
    /* Some network and card file systems have nothing to flush, and say so. */
    const bool done = descriptor >= 0 && (g_fsync(descriptor) == 0 || errno == EINVAL);
    const int cause = errno;
    if (descriptor >= 0)
        g_close(descriptor, NULL);
    return done || dn_fail(error, "%s", g_strerror(cause));
}

bool dn_draft_flush(GFile *draft, GError **error)
{
    const bool flushed = has_room(draft, error) && synchronise(draft, error);
    if (!flushed)
        g_prefix_error(error, "%s ", _("The result cannot be written."));
    return flushed;
}

/* As far as this user may. The mode comes last, since a change of owner clears part of it. */
static void pass_on_rights(GFile *from, GFile *to)
{
    static const char *const kinds[] = {"xattr::*", "xattr-sys::*", G_FILE_ATTRIBUTE_UNIX_GID,
                                        G_FILE_ATTRIBUTE_UNIX_UID, G_FILE_ATTRIBUTE_UNIX_MODE};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_autoptr(GFileInfo) info = g_file_query_info(from, kinds[i], 0, NULL, NULL);
        if (info)
            g_file_set_attributes_from_info(to, info, 0, NULL, NULL);
    }
}

bool dn_draft_move(GFile *draft, GFile *result, GError **error)
{
    if (g_file_query_file_type(result, 0, NULL) == G_FILE_TYPE_REGULAR)
        pass_on_rights(result, draft);
    const bool moved = g_file_move(draft, result, G_FILE_COPY_OVERWRITE, NULL, NULL, NULL, error);
    if (!moved)
        g_file_delete(draft, NULL, NULL);
    return moved;
}

GBytes *dn_map_file(GFile *file, GError **error)
{
    if (g_file_query_file_type(file, 0, NULL) != G_FILE_TYPE_REGULAR) {
        dn_fail(error, "%s", _("There is no such file."));
        return NULL;
    }
    g_autoptr(GMappedFile) mapped = g_mapped_file_new(g_file_peek_path(file), FALSE, error);
    return mapped ? g_mapped_file_get_bytes(mapped) : NULL;
}
