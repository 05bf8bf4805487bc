/* Denoises the pictures of one folder into another, and goes on past those that fail. */
#ifndef DN_FOLDER_H
#define DN_FOLDER_H

#include "host/batch/batch.h"
#include "plugin/files/convert.h"
#include "plugin/files/listing.h"

typedef struct {
    DnFolders folders;
    DnConversion conversion; /* But for its monitor. */
    bool redo;
} DnFolderJob;

/* False if the folders themselves are wrong. Nothing has been made then. */
bool dn_denoise_folder(const DnFolderJob *job, DnBatchMonitor monitor, DnBatchOutcome *outcome,
                       GError **error);

/* What a run would find, from names alone. Any thread may call it. */
bool dn_survey_folder(const DnFolders *folders, GCancellable *cancellable, DnBatchOutcome *outcome,
                      GError **error);

#endif
