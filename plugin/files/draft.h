/* A result is written as a draft, which takes its place only once it is known to be whole. */
#ifndef DN_DRAFT_H
#define DN_DRAFT_H

#include <gio/gio.h>
#include <stdbool.h>

/* In `folder`, with the result's extension and a short name that no other run has. */
GFile *dn_draft_for(GFile *result, GFile *folder);

/* Deletes what killed runs have left for the result: the drafts that were last written `before` a
 * time of g_get_real_time. */
void dn_drafts_remove(GFile *result, GFile *folder, gint64 before);

bool dn_draft_write(GFile *draft, GBytes *bytes, GError **error);

/* Flushes it to the disk. It also fails if there is no room for one more byte, since GIMP's
 * exporters then leave a file unfinished and report success. */
bool dn_draft_flush(GFile *draft, GError **error);

/* In one step. A file that is replaced passes on its owner and its permissions. The draft is gone
 * afterwards, whatever happens. */
bool dn_draft_move(GFile *draft, GFile *result, GError **error);

/* A file's bytes, without reading them yet. On Windows it cannot be replaced while they live. */
GBytes *dn_map_file(GFile *file, GError **error);

#endif
