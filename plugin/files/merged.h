/* Merges files that are the frames of a burst into one page. */
#ifndef DN_FILES_MERGED_H
#define DN_FILES_MERGED_H

#include "core/burst/job.h"
#include "plugin/files/original.h"
#include "plugin/filter/request.h"

typedef struct {
    GFile *const *files;
    int count;
    const DnRequest *request;
    bool deep;
    DnMonitor monitor;
} DnMergedFiles;

/* `original` and `page` become the reference's. Clear both whatever this returns. */
bool dn_merge_files(const DnMergedFiles *job, DnOriginal *original, DnPage *page,
                    DnBurstSummary *summary, GError **error);

#endif
