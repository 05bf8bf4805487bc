#include "plugin/files/merged.h"

#include "plugin/burst/merge.h"

#define LOADING_SHARE 0.3 /* Of the time. */

typedef struct {
    DnOriginal originals[DN_FRAMES_MAX];
    DnPage pages[DN_FRAMES_MAX];
} Loaded;

static bool load(const DnMergedFiles *job, Loaded *loaded, GPtrArray *layers, GError **error)
{
    for (int i = 0; i < job->count; i++) {
        const bool goes_on = job->monitor.report(job->monitor.user, LOADING_SHARE * i / job->count);
        if (!dn_status_ok(goes_on ? DN_OK : DN_CANCELLED, error) ||
            !dn_original_open(&loaded->originals[i], job->files[i], error) ||
            !dn_original_load(&loaded->originals[i], 0, &loaded->pages[i], error))
            return false;
        g_ptr_array_add(layers, dn_page_layer(&loaded->pages[i]));
        if (gimp_drawable_is_rgb(layers->pdata[i]) != gimp_drawable_is_rgb(layers->pdata[0]))
            return dn_status_ok(DN_ERROR_NO_MATCH, error);
    }
    return true;
}

/* The merged layer takes the place of the reference's. */
static bool merge(const DnMergedFiles *job, const GPtrArray *layers, DnBurstSummary *summary,
                  GError **error)
{
    const char *const profile = job->request->profile_text;
    DnBurstRequest request = {.reference = DN_SHARPEST,
                              .align = true,
                              .denoise = true,
                              .settings = job->request->settings};
    request.has_profile = profile && dn_profile_parse(profile, &request.profile) == DN_OK;
    request.settings.banding = 0; /* Each frame has stripes of its own. */
    DnMonitorPart merging = {job->monitor, LOADING_SHARE, 1 - LOADING_SHARE};
    g_autoptr(DnFrames) frames = dn_frames_new(layers);
    g_auto(DnBurstResult) result = {0};
    return dn_merge_frames(frames, &request, job->deep, dn_monitor_of_part(&merging), &result,
                           summary, error) &&
           dn_result_commit(&result, layers->pdata[summary->reference], error);
}

bool dn_merge_files(const DnMergedFiles *job, DnOriginal *original, DnPage *page,
                    DnBurstSummary *summary, GError **error)
{
    g_autofree Loaded *loaded = g_new0(Loaded, 1);
    g_autoptr(GPtrArray) layers = g_ptr_array_new();
    const bool merged = load(job, loaded, layers, error) && merge(job, layers, summary, error);
    for (int i = 0; i < job->count; i++) {
        if (merged && i == summary->reference) {
            *original = loaded->originals[i];
            *page = loaded->pages[i];
            gimp_image_remove_layer(page->image, layers->pdata[i]);
        } else {
            dn_page_clear(&loaded->pages[i]);
            dn_original_close(&loaded->originals[i]);
        }
    }
    return merged;
}
