#include "ui/burst/merging.h"

#include "core/base/plane.h"
#include "host/base/i18n.h"
#include "host/settings/params.h"

typedef struct {
    DnPreview *preview;
    GObject *config;
    const DnFrames *frames;
    DnWorker *aligner;
    DnBurstRequest request;
    uint64_t skipped;
    GError *error;
    GBytes *burst;    /* Counts references to a DnBurst, which a render may still be using. */
    guint generation; /* Counts the times that aligning was started. */
} Merging;

/* What aligning needs and gives, and what rendering needs. */
typedef struct {
    const DnFrames *frames;
    DnBurstRequest request;
    GBytes *burst;
    guint generation;
    DnStatus status;
} Snapshot;

static Snapshot *snapshot_of(const Merging *merging)
{
    return g_memdup2(&(Snapshot){merging->frames, merging->request,
                                 merging->burst ? g_bytes_ref(merging->burst) : NULL,
                                 merging->generation, DN_OK},
                     sizeof(Snapshot));
}

static void free_snapshot(void *data)
{
    g_bytes_unref(((Snapshot *)data)->burst);
    g_free(data);
}

/* Black where the reference stands alone, and white where all frames counted. */
static DnStatus write_counts(const Snapshot *snapshot, const DnNoiseFactors *factors,
                             const DnRendering *rendering)
{
    const DnBurst *const burst = g_bytes_get_data(snapshot->burst, NULL);
    const DnBurstSummary *const summary = dn_burst_summary(burst);
    const DnLayer *const layer = &snapshot->frames->frames[summary->reference].layer;
    const DnRect rect = rendering->rect;
    int others = -1;
    for (int i = 0; i < snapshot->frames->count; i++)
        others += summary->shares[i] > 0;
    const size_t length = (size_t)rect.width * (layer->colours + layer->alpha);
    float *const row = g_try_new(float, length);
    if (!row)
        return DN_ERROR_MEMORY;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        float *value = row;
        for (int x = rect.x; x < dn_right(rect); x++) {
            const float count = dn_burst_frames_at(burst, dn_factor_at(factors, x, y)) - 1;
            for (int c = 0; c < layer->colours + layer->alpha; c++)
                *value++ = c < layer->colours ? count / (float)MAX(others, 1) : 1;
        }
        rendering->write(rendering->write_user, (DnRect){rect.x, y, rect.width, 1}, row);
    }
    g_free(row);
    return DN_OK;
}

static DnStatus render(const void *data, const DnRendering *rendering)
{
    const Snapshot *const snapshot = data;
    const bool counts = rendering->kind == DN_PICTURE_MASK;
    const DnRenderJob job = {
        .region = rendering->rect,
        .settings = snapshot->request.denoise && !counts ? &snapshot->request.settings : NULL,
        .write = rendering->write,
        .write_user = rendering->write_user,
        .monitor = rendering->monitor,
        .threads = rendering->threads,
    };
    DnNoiseFactors factors = {0};
    DnStatus status = dn_burst_render(g_bytes_get_data(snapshot->burst, NULL), &job, &factors);
    if (status == DN_OK && counts)
        status = write_counts(snapshot, &factors, rendering);
    dn_factors_release(&factors);
    return status;
}

static void show(const Merging *merging)
{
    DnPreviewSource source = {0};
    if (merging->burst && !merging->error) {
        Snapshot *const snapshot = snapshot_of(merging);
        source = (DnPreviewSource){
            render, g_bytes_new_with_free_func(snapshot, sizeof *snapshot, free_snapshot, snapshot),
            true};
    }
    dn_preview_set_source(merging->preview, source, !merging->error);
}

static void free_burst(void *burst)
{
    dn_burst_free(burst);
}

static void align(void *data, DnMonitor monitor)
{
    Snapshot *const task = data;
    DnBurstJob job = dn_burst_job(task->frames, &task->request);
    job.monitor = monitor;
    DnBurst *burst = NULL;
    task->status = dn_burst_new(&job, &burst);
    if (task->status == DN_OK)
        task->burst = g_bytes_new_with_free_func(burst, 1, free_burst, burst);
}

static void aligned(void *data, void *user)
{
    Snapshot *const task = data;
    Merging *const merging = user;
    if (task->generation == merging->generation && !merging->error &&
        dn_status_ok(task->status, &merging->error)) {
        merging->burst = g_steal_pointer(&task->burst);
        const int reference = dn_burst_summary(g_bytes_get_data(merging->burst, NULL))->reference;
        dn_preview_set_drawable(merging->preview, merging->frames->sources[reference]);
        dn_preview_suit_exposure(merging->preview,
                                 &dn_merging_status(merging->preview).summary->left.profile);
    }
    show(merging);
}

static void show_progress(void *user)
{
    dn_preview_announce(((Merging *)user)->preview);
}

static void read_arguments(DnPreview *preview, const GParamSpec *changed)
{
    static const char *const for_aligning[] = {"reference", "align", "sigma", "noise-profile",
                                               NULL};
    Merging *const merging = g_object_get_data(G_OBJECT(preview), "merging");
    const bool realigns =
        !changed || merging->error || g_strv_contains(for_aligning, changed->name);
    g_clear_error(&merging->error);
    const bool sound =
        dn_burst_request_read(merging->config, merging->frames, &merging->request, &merging->error);
    merging->request.skipped = merging->skipped;
    if (realigns) {
        g_clear_pointer(&merging->burst, g_bytes_unref);
        merging->generation++;
        dn_worker_cancel(merging->aligner);
    }
    if (realigns && sound)
        dn_worker_submit(merging->aligner, snapshot_of(merging));
    show(merging);
}

static void free_merging(void *data)
{
    Merging *const merging = data;
    g_bytes_unref(merging->burst);
    g_clear_error(&merging->error);
    g_free(merging);
}

DnPreview *dn_merging_preview_new(GObject *config, const DnFrames *frames)
{
    static const DnTaskKind kind = {align, aligned, free_snapshot, show_progress};
    DnPreview *const preview = dn_preview_new(frames->sources[0]);
    Merging *const merging = g_new(Merging, 1);
    *merging = (Merging){preview, config, frames,
                         .aligner = dn_preview_add_worker(preview, &kind, merging, true)};
    g_object_set_data_full(G_OBJECT(preview), "merging", merging, free_merging);
    g_signal_connect_object(config, "notify", G_CALLBACK(read_arguments), preview,
                            G_CONNECT_SWAPPED);
    read_arguments(preview, NULL);
    return preview;
}

void dn_merging_skip(DnPreview *preview, uint64_t frames)
{
    ((Merging *)g_object_get_data(G_OBJECT(preview), "merging"))->skipped = frames;
    read_arguments(preview, NULL);
}

DnMergingStatus dn_merging_status(DnPreview *preview)
{
    const Merging *const merging = g_object_get_data(G_OBJECT(preview), "merging");
    const DnStatus failure = dn_preview_state(preview)->failure;
    return (DnMergingStatus){
        merging->burst ? dn_burst_summary(g_bytes_get_data(merging->burst, NULL)) : NULL,
        merging->error     ? merging->error->message
        : failure == DN_OK ? NULL
                           : _(dn_status_message(failure)),
        dn_worker_progress(merging->aligner), merging->skipped};
}
