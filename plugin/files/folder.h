/* Denoises the pictures of one folder into another, and goes on past those that fail. */
#ifndef DN_FOLDER_H
#define DN_FOLDER_H

#include "bridge/batch.h"
#include "plugin/drawables/request.h"
#include "plugin/files/listing.h"

/* False if the folders themselves are wrong. Nothing has been made then. */
bool dn_denoise_folder(const DnFolders *folders, const DnRequest *request, int quality,
                       DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error);

#endif
