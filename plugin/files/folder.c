#include "plugin/files/folder.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/draft.h"
#include "plugin/files/records.h"

typedef struct {
    const DnFolderJob *job;
    const char *settings; /* As the records take them. */
    DnBatchMonitor monitor;
    DnBatchProgress progress;
    bool stopped;
} Run;

static bool report(void *user, double share_of_picture)
{
    Run *const run = user;
    run->progress.done = (run->progress.index + share_of_picture) / run->progress.count;
    run->stopped = run->stopped || !run->monitor.report(run->monitor.user, &run->progress);
    return !run->stopped;
}

/* Sets what is to become of a picture, by what is in the place of its result. */
static void decide(const Run *run, const DnListed *picture, DnBatchItem *item)
{
    const DnRecorded recorded = dn_record_check(picture->original, picture->result, run->settings);
    const bool stale =
        recorded.state == DN_RESULT_OUTDATED || recorded.state == DN_RESULT_OF_ANOTHER;
    if (recorded.state == DN_RESULT_TO_DO || (run->job->redo && stale && !recorded.edited))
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
                          run->job->redo
                              ? _("The result was edited, and is kept.")
                              : _("Out of date: its settings or its original may have changed."));
    item->doubtful = item->state == DN_BATCH_ALREADY_DONE && stale;
}

static char *describe(const DnListed *picture, const DnFolders *folders,
                      const DnConverted *converted)
{
    GString *const text = g_string_new(NULL);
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

/* If something else has taken the result's place meanwhile, the item says so. */
static bool denoise_picture(Run *run, const DnListed *picture, DnBatchItem *item, GError **error)
{
    g_autoptr(GFile) records = dn_record_folder(picture->result);
    g_autoptr(GFile) draft = dn_draft_for(picture->result, records);
    DnConversion conversion = run->job->conversion;
    conversion.monitor = (DnMonitor){report, run};
    DnConverted converted;
    if (!(g_file_query_exists(records, NULL) ||
          g_file_make_directory_with_parents(records, NULL, error)) ||
        !dn_convert(&conversion, picture->original, draft, &converted, error))
        return false;
    decide(run, picture, item);
    if (item->state != DN_BATCH_TO_DO)
        return g_file_delete(draft, NULL, error);
    /* An old result must not outlast its record. */
    g_file_delete(picture->result, NULL, NULL);
    if (!dn_record_finish(picture->original, draft, picture->result, run->settings, error)) {
        g_file_delete(draft, NULL, NULL);
        return false;
    }
    g_autofree char *note = describe(picture, &run->job->folders, &converted);
    dn_batch_item_set(item, DN_BATCH_DENOISED, note);
    item->doubtful = converted.profile.unsure > 0;
    return dn_draft_move(draft, picture->result, error);
}

static void fail_with_folder(GError **error, const char *message, GFile *folder)
{
    g_autofree char *name = g_file_get_parse_name(folder);
    dn_fail(error, "%s %s", message, name);
}

/* Gives the outcome an item for each that it returns. */
static GPtrArray *list(const DnFolders *folders, GCancellable *cancellable, DnBatchOutcome *outcome,
                       GError **error)
{
    GPtrArray *const listed = dn_list_pictures(folders, &outcome->other_files, cancellable, NULL);
    if (!listed)
        fail_with_folder(error, _("The folder cannot be read:"), folders->input);
    for (guint i = 0; listed && i < listed->len; i++) {
        const DnListed *const picture = listed->pdata[i];
        DnBatchItem *const item = dn_batch_add(outcome, picture->name);
        if (picture->error)
            dn_batch_item_set(item, DN_BATCH_FAILED, picture->error->message);
        else if (picture->left)
            dn_batch_item_set(item, DN_BATCH_LEFT, picture->left);
    }
    return listed;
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

bool dn_survey_folder(const DnFolders *folders, GCancellable *cancellable, DnBatchOutcome *outcome,
                      GError **error)
{
    g_autoptr(GPtrArray) listed =
        check_folders(folders, error) ? list(folders, cancellable, outcome, error) : NULL;
    for (guint i = 0; listed && i < listed->len; i++) {
        GFile *const result = ((const DnListed *)listed->pdata[i])->result;
        DnBatchItem *const item = outcome->items->pdata[i];
        if (item->state == DN_BATCH_TO_DO && g_file_query_exists(result, NULL) &&
            dn_record_exists(result))
            dn_batch_item_set(item, DN_BATCH_ALREADY_DONE, NULL);
    }
    return listed != NULL;
}

/* Reading the results that are there takes a while too, and can be stopped. */
static void decide_all(Run *run, const GPtrArray *listed, const DnBatchOutcome *outcome)
{
    for (guint i = 0; i < listed->len && !run->stopped; i++) {
        const DnListed *const picture = listed->pdata[i];
        if (((DnBatchItem *)outcome->items->pdata[i])->state == DN_BATCH_TO_DO)
            decide(run, picture, outcome->items->pdata[i]);
        run->stopped =
            !run->monitor.report(run->monitor.user, &(DnBatchProgress){.name = picture->name});
    }
}

bool dn_denoise_folder(const DnFolderJob *job, DnBatchMonitor monitor, DnBatchOutcome *outcome,
                       GError **error)
{
    const DnFolders *const folders = &job->folders;
    g_autoptr(GPtrArray) listed =
        check_folders(folders, error) ? list(folders, NULL, outcome, error) : NULL;
    if (!listed)
        return false;
    if (g_file_query_file_type(folders->output, 0, NULL) != G_FILE_TYPE_DIRECTORY &&
        !g_file_make_directory(folders->output, NULL, NULL)) {
        fail_with_folder(error, _("The folder cannot be made:"), folders->output);
        return false;
    }
    g_autofree char *asked = dn_request_describe(job->conversion.request);
    g_autofree char *settings =
        g_strdup_printf("%s%d %d", asked, job->conversion.quality, job->conversion.deep);
    Run run = {job, settings, monitor, {0}, false};
    decide_all(&run, listed, outcome);
    run.progress.count = dn_batch_count(outcome, DN_BATCH_TO_DO);
    for (guint i = 0; i < listed->len && !run.stopped; i++) {
        DnBatchItem *const item = outcome->items->pdata[i];
        if (item->state != DN_BATCH_TO_DO)
            continue;
        g_autoptr(GError) failure = NULL;
        run.progress.name = item->name;
        if (report(&run, 0) && !denoise_picture(&run, listed->pdata[i], item, &failure) &&
            !g_error_matches(failure, DN_STATUS_ERROR, DN_CANCELLED))
            dn_batch_item_set(item, DN_BATCH_FAILED, failure->message);
        run.progress.index++;
    }
    return true;
}
