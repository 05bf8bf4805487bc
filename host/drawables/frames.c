#include "host/drawables/frames.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/drawables/memory.h"
#include "host/settings/params.h"

DnFrames *dn_frames_new(const GPtrArray *layers)
{
    dn_transfer_limit_cache(32 * DN_MEBIBYTE);
    DnFrames *const frames = g_new0(DnFrames, 1);
    frames->count = (int)layers->len;
    for (int i = 0; i < frames->count; i++) {
        DnDrawable *const source = frames->sources[i] = dn_drawable_new(layers->pdata[i], NULL);
        frames->frames[i] = (DnFrame){source->layer, source->offset_x, source->offset_y};
    }
    return frames;
}

void dn_frames_free(DnFrames *frames)
{
    for (int i = 0; i < frames->count; i++)
        dn_drawable_free(frames->sources[i]);
    g_free(frames);
}

bool dn_burst_request_read(GObject *config, const DnFrames *frames, DnBurstRequest *request,
                           GError **error)
{
    g_autoptr(GObject) reference = NULL;
    g_autofree char *align = NULL, *profile = NULL;
    gboolean denoise = FALSE;
    g_object_get(config, "reference", &reference, "align", &align, "denoise", &denoise,
                 "noise-profile", &profile, NULL);
    *request = (DnBurstRequest){.reference = DN_SHARPEST,
                                .align = g_str_equal(align, "local"),
                                .denoise = denoise,
                                .has_profile = profile && *profile,
                                .settings = dn_params_settings(config),
                                .threads = gimp_get_num_processors()};
    for (int i = 0; i < frames->count; i++)
        if (G_OBJECT(frames->sources[i]->drawable) == reference)
            request->reference = i;
    if (reference && request->reference == DN_SHARPEST)
        return dn_fail(error, "%s", _("The reference is not one of the frames."));
    return dn_status_ok(dn_settings_check(&request->settings), error) &&
           (!request->has_profile ||
            dn_status_ok(dn_profile_parse(profile, &request->profile), error));
}

DnBurstJob dn_burst_job(const DnFrames *frames, const DnBurstRequest *request)
{
    return (DnBurstJob){.frames = frames->frames,
                        .count = frames->count,
                        .reference = request->reference,
                        .skipped = request->skipped,
                        .align = request->align,
                        .profile = request->has_profile ? &request->profile : NULL,
                        .sigma = request->settings.sigma,
                        .threads = request->threads};
}
