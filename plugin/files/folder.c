#include "plugin/files/folder.h"

#include "bridge/i18n.h"
#include "bridge/small-files.h"
#include "plugin/files/convert.h"
#include "plugin/files/records.h"

typedef struct {
    DnBatchMonitor monitor;
    DnBatchProgress progress;
    bool stopped;
} Run;

static bool report(Run *run, double share_of_picture)
{
    run->progress.done = (run->progress.index + share_of_picture) / run->progress.count;
    run->stopped = run->stopped || !run->monitor.report(run->monitor.user, &run->progress);
    return !run->stopped;
}

static bool report_denoising(void *user, double done)
{
    /* Of a JPEG's time. The rest goes on writing. */
    const double reading = 0.15, denoising = 0.65;
    /* A picture that is as good as finished is not thrown away. */
    return report(user, reading + denoising * done) || done >= 1;
}

static bool check_state(const DnListed *picture, GError **error)
{
    return dn_record_state(picture->original, picture->result) == DN_RESULT_TO_DO ||
           dn_fail(error, "%s", _("Another file of this name is in the folder for the results."));
}

static bool denoise_picture(const DnConversion *conversion, const DnListed *picture,
                            DnProfile *profile, GError **error)
{
    g_autoptr(GFile) draft = dn_record_draft(picture->result);
    g_autoptr(GFile) records = g_file_get_parent(draft);
    if (!check_state(picture, error) ||
        !(g_file_query_exists(records, NULL) ||
          g_file_make_directory_with_parents(records, NULL, error)) ||
        !dn_convert(conversion, picture->original, draft, profile, error))
        return false;
    /* Minutes may have passed. And a half-written result must go before its record is replaced. */
    const bool vacant = check_state(picture, error);
    if (vacant)
        g_file_delete(picture->result, NULL, NULL);
    if (vacant && dn_record_finish(picture->original, draft, picture->result, error))
        return dn_move_into_place(draft, picture->result, error);
    g_file_delete(draft, NULL, NULL);
    return false;
}

static bool fail_with_folder(GError **error, const char *message, GFile *folder)
{
    g_autofree char *name = g_file_get_parse_name(folder);
    return dn_fail(error, "%s %s", message, name);
}

static GPtrArray *prepare(const DnFolders *folders, int *ignored, GError **error)
{
    if (!folders->input || !folders->output)
        dn_fail(error, "%s", _("Choose a folder of originals and a folder for the results."));
    else if (!g_file_peek_path(folders->input) || !g_file_peek_path(folders->output))
        dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    else if (dn_same_file(folders->input, folders->output))
        dn_fail(error, "%s", _("The results need another folder than the originals."));
    else {
        g_autoptr(GPtrArray) listed = dn_list_pictures(folders, ignored, NULL);
        if (!listed)
            fail_with_folder(error, _("The folder cannot be read:"), folders->input);
        else if (g_file_query_file_type(folders->output, G_FILE_QUERY_INFO_NONE, NULL) !=
                     G_FILE_TYPE_DIRECTORY &&
                 !g_file_make_directory(folders->output, NULL, NULL))
            fail_with_folder(error, _("The folder cannot be made:"), folders->output);
        else
            return g_steal_pointer(&listed);
    }
    return NULL;
}

bool dn_denoise_folder(const DnFolders *folders, const DnRequest *request, int quality,
                       DnBatchMonitor monitor, DnBatchOutcome *outcome, GError **error)
{
    g_autoptr(GPtrArray) listed = prepare(folders, &outcome->ignored, error);
    if (!listed)
        return false;
    g_autoptr(GPtrArray) to_do = g_ptr_array_new();
    for (guint i = 0; i < listed->len; i++) {
        DnListed *picture = listed->pdata[i];
        if (!picture->error &&
            dn_record_state(picture->original, picture->result) == DN_RESULT_FINISHED)
            outcome->already_done++;
        else
            g_ptr_array_add(to_do, picture);
    }

    Run run = {monitor, {.count = (int)to_do->len}, false};
    const DnConversion conversion = {request, quality, {report_denoising, &run}};
    for (; run.progress.index < run.progress.count; run.progress.index++) {
        DnListed *picture = to_do->pdata[run.progress.index];
        run.progress.name = picture->name;
        DnProfile profile = {0};
        if (report(&run, 0) && !picture->error &&
            denoise_picture(&conversion, picture, &profile, &picture->error)) {
            outcome->denoised++;
            if (profile.unsure > 0)
                g_ptr_array_add(outcome->unsure, g_strdup(picture->name));
        } else if (run.stopped) {
            break;
        } else {
            g_ptr_array_add(outcome->failures, g_strdup(picture->name));
            g_ptr_array_add(outcome->causes, g_strdup(picture->error->message));
        }
    }
    outcome->left = run.progress.count - run.progress.index;
    return true;
}
