/* The list of a folder's pictures, with what is to become of each, or has. */
#ifndef DN_FOLDER_LIST_H
#define DN_FOLDER_LIST_H

#include "host/batch/batch.h"
#include "ui/widgets/widgets.h"

/* A GtkTreeView. */
GtkWidget *dn_folder_list_new(void);

/* The chosen picture stays chosen. If it is gone, the first that would be denoised is. NULL empties
 * the list. */
void dn_folder_list_show(GtkWidget *list, const DnBatchOutcome *outcome);

/* NULL if none is chosen. The caller releases it. */
GFile *dn_folder_list_chosen(GtkWidget *list);

#endif
