/* The pictures of a folder, and where their results go. */
#ifndef DN_LISTING_H
#define DN_LISTING_H

#include <gio/gio.h>

#include "plugin/containers/formats.h"

typedef struct {
    GFile *input, *output;
    DnFormat format; /* Of the results. DN_FORMAT_UNLISTED keeps each picture's own. */
    bool subfolders;
    bool all_formats;
    /* What this GIMP has no loader for, and no exporter. */
    bool cannot_load[DN_FORMAT_COUNT], cannot_export[DN_FORMAT_COUNT];
} DnFolders;

typedef struct {
    char *name; /* For display, from the input folder on. */
    GFile *original, *result;
    char *left;    /* Why it is not to be denoised, or NULL. */
    GError *error; /* Set for a subfolder that cannot be read, which has no result. */
    int burst;     /* The number of the one that it is a frame of, or 0. */
} DnListed;

/* Of DnListed, by name. Adds the number of files that are not pictures to `other_files`. Any thread
 * may call it, and `cancellable` may be NULL. */
GPtrArray *dn_list_pictures(const DnFolders *folders, int *other_files, GCancellable *cancellable,
                            GError **error);

/* Under any name, and through links. False if either is missing. */
bool dn_same_file(GFile *a, GFile *b);

#endif
