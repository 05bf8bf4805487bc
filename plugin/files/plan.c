#include "plugin/files/plan.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/bursts.h"
#include "plugin/files/draft.h"
#include "plugin/files/records.h"

void dn_folder_rules_clear(DnFolderRules *rules)
{
    g_clear_object(&rules->folders.input);
    g_clear_object(&rules->folders.output);
    g_clear_pointer(&rules->settings, g_free);
}

DnGroup dn_group_of(const GPtrArray *listed, const DnBatchOutcome *outcome, guint index)
{
    const int burst = ((const DnListed *)listed->pdata[index])->burst;
    DnGroup group = {0};
    for (guint i = burst ? 0 : index; i < (burst ? listed->len : index + 1); i++)
        if (((const DnListed *)listed->pdata[i])->burst == burst) {
            group.pictures[group.count] = listed->pdata[i];
            group.items[group.count++] = outcome->items->pdata[i];
        }
    return group;
}

char *dn_group_settings(const DnFolderRules *rules, const DnGroup *group)
{
    GString *const text = g_string_new(rules->settings);
    for (int i = 0; group->count > 1 && i < group->count; i++) {
        g_autoptr(GBytes) bytes = dn_map_file(group->pictures[i]->original, NULL);
        g_autofree char *digest =
            bytes ? g_compute_checksum_for_bytes(G_CHECKSUM_MD5, bytes) : NULL;
        g_string_append_printf(text, " %s", digest ? digest : "-");
    }
    return g_string_free(text, FALSE);
}

void dn_decide(const DnFolderRules *rules, const char *settings, const DnListed *picture,
               DnBatchItem *item)
{
    const DnRecorded recorded = dn_record_check(picture->original, picture->result, settings);
    const bool stale =
        recorded.state == DN_RESULT_OUTDATED || recorded.state == DN_RESULT_OF_ANOTHER;
    if (recorded.state == DN_RESULT_TO_DO || (rules->redo && stale && !recorded.edited))
        dn_batch_item_set(item, DN_BATCH_TO_DO, NULL);
    else if (recorded.state == DN_RESULT_FOREIGN)
        dn_batch_item_set(item, DN_BATCH_FAILED,
                          _("Another file of this name is in the folder for the results."));
    else if (recorded.state == DN_RESULT_OF_ANOTHER)
        dn_batch_item_set(item, DN_BATCH_FAILED,
                          _("The result of this name was made from another picture, and is kept."));
    else if (!stale)
        dn_batch_item_set(item, DN_BATCH_ALREADY_DONE, NULL);
    else
        dn_batch_item_set(item, DN_BATCH_ALREADY_DONE,
                          rules->redo
                              ? _("The result was edited, and is kept.")
                              : _("Out of date: its settings or its original may have changed."));
    item->doubtful = item->state == DN_BATCH_ALREADY_DONE && stale;
}

void dn_group_follow(const DnGroup *group, int reference)
{
    g_autofree char *note =
        g_strdup_printf(_("A frame of the burst of %s."), group->items[reference]->name);
    for (int i = 0; i < group->count; i++)
        if (i != reference && group->items[i]->state == DN_BATCH_TO_DO)
            dn_batch_item_set(group->items[i], DN_BATCH_MERGED, note);
}

static DnResultState state_of(const DnListed *picture, const char *settings)
{
    return dn_record_check(picture->original, picture->result, settings).state;
}

/* Which frame is the reference shows only in merging, so any frame's result may be the burst's. But
 * one that was denoised alone with these settings is not, unless all were. */
static void decide_burst(const DnFolderRules *rules, const DnGroup *group)
{
    g_autofree char *settings = NULL;
    bool alone[DN_FRAMES_MAX] = {false}, all_alone = true;
    int reference = -1;
    for (int i = 0; i < group->count; i++) {
        const DnResultState state = state_of(group->pictures[i], rules->settings);
        alone[i] = state == DN_RESULT_FINISHED;
        all_alone = all_alone && alone[i];
        if (state != DN_RESULT_OUTDATED)
            continue;
        settings = settings ? settings : dn_group_settings(rules, group);
        if (reference < 0 || state_of(group->pictures[i], settings) == DN_RESULT_FINISHED)
            reference = i;
    }
    reference = all_alone ? 0 : reference;
    if (reference >= 0)
        dn_decide(rules, settings ? settings : "", group->pictures[reference],
                  group->items[reference]);
    const bool to_do = reference < 0 || group->items[reference]->state == DN_BATCH_TO_DO;
    g_autofree char *note =
        g_strdup_printf(_("One of a burst of %d frames, from %s to %s."), group->count,
                        group->items[0]->name, group->items[group->count - 1]->name);
    for (int i = 0; i < group->count; i++)
        if (to_do)
            dn_batch_item_set(group->items[i], DN_BATCH_TO_DO, note);
        else if (alone[i] && i != reference)
            dn_batch_item_set(group->items[i], DN_BATCH_ALREADY_DONE, NULL);
    if (!to_do)
        dn_group_follow(group, reference);
}

static bool check_folders(const DnFolders *folders, GError **error)
{
    if (!folders->input || !folders->output)
        return dn_fail(error, "%s",
                       _("Choose a folder of originals and a folder for the results."));
    if (!g_file_peek_path(folders->input) || !g_file_peek_path(folders->output))
        return dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    if (dn_same_file(folders->input, folders->output))
        return dn_fail(error, "%s", _("The results need another folder than the originals."));
    return !folders->cannot_export[folders->format] ||
           dn_fail(error, _("This GIMP cannot write %s."), dn_formats[folders->format].label);
}

static void add_items(const GPtrArray *listed, DnBatchOutcome *outcome)
{
    for (guint i = 0; i < listed->len; i++) {
        const DnListed *const picture = listed->pdata[i];
        DnBatchItem *const item = dn_batch_add(outcome, picture->name, picture->original);
        if (picture->error)
            dn_batch_item_set(item, DN_BATCH_FAILED, picture->error->message);
        else if (picture->left)
            dn_batch_item_set(item, DN_BATCH_LEFT, picture->left);
    }
}

GPtrArray *dn_plan_folder(const DnFolderRules *rules, GCancellable *cancellable,
                          DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error)
{
    if (!check_folders(&rules->folders, error))
        return NULL;
    GPtrArray *const listed =
        dn_list_pictures(&rules->folders, &outcome->other_files, cancellable, NULL);
    if (!listed) {
        g_autofree char *name = g_file_get_parse_name(rules->folders.input);
        dn_fail(error, "%s %s", _("The folder cannot be read:"), name);
        return NULL;
    }
    add_items(listed, outcome);
    if (rules->merge_bursts)
        dn_find_bursts(listed, monitor);
    for (guint i = 0; i < listed->len; i++) {
        const DnGroup group = dn_group_of(listed, outcome, i);
        if (!monitor.report(monitor.user, &(DnBatchProgress){.name = group.items[0]->name}))
            break;
        if (group.pictures[0] != listed->pdata[i] || group.items[0]->state != DN_BATCH_TO_DO)
            continue;
        if (group.count == 1)
            dn_decide(rules, rules->settings, group.pictures[0], group.items[0]);
        else
            decide_burst(rules, &group);
        outcome->bursts += group.count > 1;
    }
    return listed;
}
