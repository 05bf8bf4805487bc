/* Denoises the pictures of one folder into another, and goes on past those that fail. */
#ifndef DN_FOLDER_H
#define DN_FOLDER_H

#include "plugin/files/convert.h"
#include "plugin/files/plan.h"

/* The conversion's own monitor is not used. False if the folders themselves are wrong. Nothing has
 * been made then. */
bool dn_denoise_folder(const DnFolderRules *rules, const DnConversion *conversion,
                       DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error);

#endif
