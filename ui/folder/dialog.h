/* The folder command's dialog. It stays open through a run, and after it. */
#ifndef DN_FOLDER_DIALOG_H
#define DN_FOLDER_DIALOG_H

#include <libgimp/gimp.h>

#include "host/batch/batch.h"
#include "ui/folder/picture.h"

typedef struct DnFolderDialog DnFolderDialog;

/* Has the task return a DnBatchOutcome that says what a run would do, or an error. */
typedef void DnFolderSurvey(GimpProcedureConfig *config, GTask *task);

/* It edits `config`. Calls gimp_ui_init itself. */
DnFolderDialog *dn_folder_dialog_new(GimpProcedure *procedure, GimpProcedureConfig *config,
                                     DnFolderSurvey *survey, DnOpenPictureFn *open);
void dn_folder_dialog_free(DnFolderDialog *dialog);

/* Waits. True for Start, and false once the dialog is closed. */
bool dn_folder_dialog_ask(DnFolderDialog *dialog);

/* Around a run. The monitor shows its progress, and keeps the dialog alive. */
DnBatchMonitor dn_folder_dialog_start(DnFolderDialog *dialog);
void dn_folder_dialog_finish(DnFolderDialog *dialog, const DnBatchOutcome *outcome,
                             const GError *error);

#endif
