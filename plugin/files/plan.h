/* What is to become of each picture of a folder, by what is in the place of its result. */
#ifndef DN_FILES_PLAN_H
#define DN_FILES_PLAN_H

#include "core/burst/job.h"
#include "host/batch/batch.h"
#include "plugin/files/listing.h"

typedef struct {
    DnFolders folders;
    char *settings; /* As the records take them. */
    bool redo, merge_bursts;
} DnFolderRules;

void dn_folder_rules_clear(DnFolderRules *rules);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnFolderRules, dn_folder_rules_clear)

/* Returns the DnListed, and gives the outcome an item for each. NULL if the folders themselves are
 * wrong. It changes no file, any thread may call it, and `cancellable` may be NULL. */
GPtrArray *dn_plan_folder(const DnFolderRules *rules, GCancellable *cancellable,
                          DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error);

/* A picture, or the frames of a burst, that give one result. */
typedef struct {
    int count;
    const DnListed *pictures[DN_FRAMES_MAX];
    DnBatchItem *items[DN_FRAMES_MAX];
} DnGroup;

/* The one that the picture at `index` is in. */
DnGroup dn_group_of(const GPtrArray *listed, const DnBatchOutcome *outcome, guint index);

/* For its record: the rules' settings, and which files it is made of. */
char *dn_group_settings(const DnFolderRules *rules, const DnGroup *group);

/* Sets the item by the picture's result and its record. */
void dn_decide(const DnFolderRules *rules, const char *settings, const DnListed *picture,
               DnBatchItem *item);

/* Says of the frames that are still to do that the one at `reference` stands for them. */
void dn_group_follow(const DnGroup *group, int reference);

#endif
