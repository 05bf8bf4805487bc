/* The pictures of a folder, and where their results go. */
#ifndef DN_LISTING_H
#define DN_LISTING_H

#include <gio/gio.h>

#include "plugin/files/formats.h"

typedef struct {
    GFile *input, *output;
    const DnFormatInfo *format; /* Of the results. NULL keeps each picture's own. */
    bool subfolders;
} DnFolders;

typedef struct {
    char *name; /* For display, from the input folder on. */
    GFile *original, *result;
    GError *error; /* Set for a subfolder that cannot be read, which has no result. */
} DnListed;

/* Of DnListed, by name. Adds the number of files that are not pictures to `ignored`. */
GPtrArray *dn_list_pictures(const DnFolders *folders, int *ignored, GError **error);

/* Under any name, and through links. False if either is missing. */
bool dn_same_file(GFile *a, GFile *b);

#endif
