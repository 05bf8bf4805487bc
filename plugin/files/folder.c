#include "plugin/files/folder.h"

#include <errno.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/draft.h"
#include "plugin/files/records.h"

typedef struct {
    const DnFolderRules *rules;
    const DnConversion *conversion;
    DnBatchMonitor monitor;
    DnBatchProgress progress;
    int frames; /* Of the group in hand. */
    bool stopped;
} Run;

static bool pass_on(void *user, const DnBatchProgress *progress)
{
    Run *const run = user;
    run->stopped = run->stopped || !run->monitor.report(run->monitor.user, progress);
    return !run->stopped;
}

static bool report(void *user, double share_of_group)
{
    Run *const run = user;
    const double done = (run->progress.index + run->frames * share_of_group) / run->progress.count;
    run->progress.done = MAX(run->progress.done, done);
    return pass_on(run, &run->progress);
}

static char *names_of_frames(const DnGroup *group, const DnBurstSummary *burst)
{
    GString *const names = g_string_new(NULL);
    for (int i = 0; i < group->count; i++)
        if (burst->shares[i] > 0)
            g_string_append_printf(names, "%s%s", names->len ? ", " : "", group->items[i]->name);
    return g_string_free(names, FALSE);
}

static char *describe(const DnGroup *group, const DnFolders *folders, const DnConverted *converted)
{
    const DnListed *const picture = group->pictures[converted->burst.reference];
    g_autofree char *frames = names_of_frames(group, &converted->burst);
    GString *const text = g_string_new(NULL);
    if (group->count > 1)
        g_string_printf(text, _("Merged from %s."), frames);
    else if (converted->copied)
        g_string_append(text, _("Copied, since there is no noise to remove."));
    else
        g_string_printf(text, _("Noise level %.1f."), converted->profile.sigma);
    if (converted->profile.unsure > 0)
        g_string_append_printf(text, " %s", _("Unsure of the noise, so worth a look."));
    const DnFormat own = dn_format_of_name(g_file_peek_path(picture->original));
    const DnFormat written = dn_format_of_name(g_file_peek_path(picture->result));
    if (folders->format == DN_FORMAT_UNLISTED && written != own) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("This GIMP cannot write it as %s, so the result is a %s."),
                               dn_formats[own].label, dn_formats[written].label);
    }
    if (converted->lost) {
        g_autofree char *names = dn_parts_names(converted->lost);
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("Left out: %s."), names);
    }
    return g_string_free(text, FALSE);
}

/* A group's result before it has its place. It is deleted with this, unless it got one. */
typedef struct {
    GFile *records, *file;
    gint64 started;
    DnConverted converted;
} Draft;

static void clear_draft(Draft *draft)
{
    if (draft->file)
        g_file_delete(draft->file, NULL, NULL);
    g_clear_object(&draft->file);
    g_clear_object(&draft->records);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, clear_draft)

static bool make_draft(Run *run, const DnGroup *group, Draft *draft, GError **error)
{
    draft->records = dn_record_folder(group->pictures[0]->result);
    draft->file = dn_draft_for(group->pictures[0]->result, draft->records);
    draft->started = g_get_real_time();
    DnConversion conversion = *run->conversion;
    conversion.monitor = (DnMonitor){report, run};
    GFile *originals[DN_FRAMES_MAX];
    for (int i = 0; i < group->count; i++)
        originals[i] = group->pictures[i]->original;
    run->progress.name = group->items[0]->name;
    if (g_mkdir_with_parents(g_file_peek_path(draft->records), 0777) != 0)
        return dn_fail(error, "%s %s", _("The result cannot be written."), g_strerror(errno));
    return dn_status_ok(report(run, 0) ? DN_OK : DN_CANCELLED, error) &&
           dn_convert(&conversion, originals, group->count, draft->file, &draft->converted, error);
}

/* If something else has taken the result's place meanwhile, the item says so. */
static void put_in_place(const Run *run, const DnGroup *group, const Draft *draft)
{
    const DnListed *const picture = group->pictures[draft->converted.burst.reference];
    DnBatchItem *const item = group->items[draft->converted.burst.reference];
    g_autofree char *settings = dn_group_settings(run->rules, group);
    dn_decide(run->rules, settings, picture, item);
    if (item->state != DN_BATCH_TO_DO)
        return;
    /* An old result must not outlast its record. */
    g_file_delete(picture->result, NULL, NULL);
    g_autoptr(GError) error = NULL;
    if (!dn_record_finish(picture->original, draft->file, picture->result, settings, &error) ||
        !dn_draft_move(draft->file, picture->result, &error)) {
        dn_batch_item_set(item, DN_BATCH_FAILED, error->message);
        return;
    }
    dn_drafts_remove(group->pictures[0]->result, draft->records, draft->started);
    g_autofree char *note = describe(group, &run->rules->folders, &draft->converted);
    dn_batch_item_set(item, DN_BATCH_DENOISED, note);
    item->doubtful = draft->converted.profile.unsure > 0;
}

static void denoise_alone(Run *run, const DnListed *picture, DnBatchItem *item)
{
    const DnGroup group = {1, {picture}, {item}};
    g_auto(Draft) draft = {0};
    g_autoptr(GError) error = NULL;
    /* Another GIMP may be at work on the same folders. */
    dn_decide(run->rules, run->rules->settings, picture, item);
    if (item->state == DN_BATCH_TO_DO && make_draft(run, &group, &draft, &error))
        put_in_place(run, &group, &draft);
    else if (error && !run->stopped)
        dn_batch_item_set(item, DN_BATCH_FAILED, error->message);
}

/* The frames that could not be merged are denoised alone. They come first, since the burst's result
 * tells a later run that all is done. */
static void merge_burst(Run *run, const DnGroup *group)
{
    g_auto(Draft) draft = {0};
    const bool merged = make_draft(run, group, &draft, NULL);
    for (int i = 0; i < group->count && !run->stopped; i++)
        if (!merged || draft.converted.burst.shares[i] == 0)
            denoise_alone(run, group->pictures[i], group->items[i]);
    if (merged && !run->stopped) {
        put_in_place(run, group, &draft);
        dn_group_follow(group, draft.converted.burst.reference);
    }
}

bool dn_denoise_folder(const DnFolderRules *rules, const DnConversion *conversion,
                       DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error)
{
    Run run = {rules, conversion, monitor, {0}, 0, false};
    g_autoptr(GPtrArray) listed =
        dn_plan_folder(rules, NULL, (DnBatchMonitor){pass_on, &run}, outcome, error);
    if (!listed)
        return false;
    GFile *const output = rules->folders.output;
    g_file_make_directory(output, NULL, NULL);
    if (g_file_query_file_type(output, 0, NULL) != G_FILE_TYPE_DIRECTORY) {
        g_autofree char *name = g_file_get_parse_name(output);
        return dn_fail(error, "%s %s", _("The folder cannot be made:"), name);
    }
    run.progress.count = dn_batch_count(outcome, DN_BATCH_TO_DO);
    for (guint i = 0; i < listed->len && !run.stopped; i++) {
        const DnGroup group = dn_group_of(listed, outcome, i);
        if (group.pictures[0] != listed->pdata[i] || group.items[0]->state != DN_BATCH_TO_DO)
            continue;
        run.frames = group.count;
        if (group.count == 1)
            denoise_alone(&run, group.pictures[0], group.items[0]);
        else
            merge_burst(&run, &group);
        run.progress.index += group.count;
    }
    return true;
}
