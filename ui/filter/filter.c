#include "ui/filter/filter.h"

#include <string.h>

#include "host/base/i18n.h"
#include "host/settings/params.h"
#include "ui/filter/measuring.h"

typedef struct {
    DnFilterState state;
    DnPreview *preview;
    DnDrawable *drawable;
    DnWorker *layer_worker, *box_worker, *faults_worker;
    DnCache *cache;

    GBytes *findings;                 /* NULL before the first measurement. */
    int found_repairs, asked_repairs; /* Under which they were made, and are being made. */
    bool faults_sought;
    DnCertainty area_certainty;
    char area_text[DN_PROFILE_TEXT_MAX + 1]; /* What "Measure in this area" last gave. */
    GFile *transform_file;
    GBytes *transform; /* Counts references to a DnTransform, which a render may still be using. */
    GError *transform_error;
    DnStatus refusal; /* Of the arguments. */
    DnStatus failure; /* Of measuring. */
} Filter;

static Filter *filter_of(DnPreview *preview)
{
    return g_object_get_data(G_OBJECT(preview), "filter");
}

/* A job, with what it borrows. */
typedef struct {
    DnJob job;
    GBytes *findings, *transform;
} Snapshot;

static void free_snapshot(void *data)
{
    Snapshot *const snapshot = data;
    g_bytes_unref(snapshot->findings);
    g_bytes_unref(snapshot->transform);
    g_free(snapshot);
}

static DnStatus render(const void *data, const DnRendering *rendering)
{
    DnJob job = ((const Snapshot *)data)->job;
    job.region = rendering->rect;
    job.write = rendering->write;
    job.write_user = rendering->write_user;
    job.monitor = rendering->monitor;
    job.threads = rendering->threads;
    job.cache = rendering->recurs ? job.cache : NULL;
    if (rendering->kind != DN_PICTURE_RESULT)
        job.settings.output = rendering->kind == DN_PICTURE_MASK ? DN_OUTPUT_MASK : DN_OUTPUT_NOISE;
    return dn_denoise(&job);
}

static DnPreviewSource source_of(const Filter *filter)
{
    const DnFilterState *const state = &filter->state;
    /* A given profile still needs the layer's map. */
    if (!state->acceptable || !filter->findings || filter->found_repairs != filter->asked_repairs)
        return (DnPreviewSource){0};
    Snapshot *const snapshot = g_new(Snapshot, 1);
    *snapshot = (Snapshot){
        {.layer = filter->drawable->layer,
         .settings = state->settings,
         .transform = filter->transform ? g_bytes_get_data(filter->transform, NULL) : NULL,
         .selection =
             dn_drawable_both_sides(filter->drawable, dn_params_outside_strength(state->config)),
         .cache = filter->cache},
        g_bytes_ref(filter->findings),
        filter->transform ? g_bytes_ref(filter->transform) : NULL};
    dn_job_take_findings(&snapshot->job, g_bytes_get_data(filter->findings, NULL));
    snapshot->job.profile = state->profile;
    return (DnPreviewSource){
        render, g_bytes_new_with_free_func(snapshot, sizeof *snapshot, free_snapshot, snapshot),
        snapshot->job.selection.read != NULL};
}

static void start_measuring(const Filter *filter, DnWorker *worker)
{
    DnMeasuring *const task = g_new(DnMeasuring, 1);
    *task = (DnMeasuring){&filter->drawable->layer, filter->state.settings,
                          filter->findings ? g_bytes_ref(filter->findings) : NULL,
                          .box = dn_preview_state(filter->preview)->box};
    dn_worker_cancel(worker);
    dn_worker_submit(worker, task);
}

static void free_transform(void *transform)
{
    dn_transform_free(transform);
}

static void read_transform(Filter *filter)
{
    g_autoptr(GFile) file = dn_params_file(filter->state.config, "transform-file");
    if (!g_set_object(&filter->transform_file, file))
        return;
    g_clear_pointer(&filter->transform, g_bytes_unref);
    g_clear_error(&filter->transform_error);
    DnTransform *loaded = file ? dn_params_load_transform(file, &filter->transform_error) : NULL;
    if (loaded)
        filter->transform =
            g_bytes_new_with_free_func(loaded, sizeof *loaded, free_transform, loaded);
}

static DnStatus read_profile(Filter *filter)
{
    DnFilterState *state = &filter->state;
    g_autofree char *text = NULL;
    g_object_get(state->config, "noise-profile", &text, NULL);
    if (!text || !*text) {
        const DnFindings *findings =
            filter->findings ? g_bytes_get_data(filter->findings, NULL) : &(DnFindings){0};
        state->profile = findings->noise.profile;
        state->certainty = findings->noise.certainty;
        state->profile_origin = filter->findings ? DN_PROFILE_LAYER : DN_PROFILE_NONE;
        return DN_OK;
    }
    const DnStatus status = dn_profile_parse(text, &state->profile);
    state->profile_origin = status != DN_OK                        ? DN_PROFILE_NONE
                            : strcmp(text, filter->area_text) == 0 ? DN_PROFILE_AREA
                                                                   : DN_PROFILE_STORED;
    state->certainty = state->profile_origin == DN_PROFILE_AREA ? filter->area_certainty : DN_SURE;
    return status;
}

static void read_arguments(Filter *filter)
{
    DnFilterState *state = &filter->state;
    state->settings = dn_params_settings(state->config);
    if (dn_repairs_switches(&state->settings) != filter->asked_repairs) {
        filter->asked_repairs = dn_repairs_switches(&state->settings);
        start_measuring(filter, filter->layer_worker);
    }
    read_transform(filter);
    const bool was_area = state->profile_origin == DN_PROFILE_AREA;
    filter->refusal = read_profile(filter);
    if (was_area && state->profile_origin != DN_PROFILE_AREA)
        dn_preview_set_box(filter->preview, (DnRect){0});
    if (filter->refusal == DN_OK)
        filter->refusal = dn_settings_check(&state->settings);
    state->acceptable = filter->refusal == DN_OK && !filter->transform_error;
    if (state->profile_origin != DN_PROFILE_NONE)
        filter->failure = DN_OK;
    dn_preview_set_source(filter->preview, source_of(filter), state->acceptable);
}

static void on_argument(DnPreview *preview, const GParamSpec *spec)
{
    /* Where the result goes does not change it. */
    if (!g_str_equal(spec->name, "new-layer") && !g_str_equal(spec->name, dn_param_as_effect.name))
        read_arguments(filter_of(preview));
}

static bool succeeded(Filter *filter, const DnMeasuring *task)
{
    if (task->status != DN_OK && task->status != DN_CANCELLED)
        filter->failure = task->status;
    dn_preview_announce(filter->preview);
    return task->status == DN_OK;
}

static void layer_measured(void *data, void *user)
{
    DnMeasuring *task = data;
    Filter *filter = user;
    if (task->status != DN_OK) {
        succeeded(filter, task);
        return;
    }
    g_bytes_unref(filter->findings);
    filter->findings = g_steal_pointer(&task->findings);
    filter->found_repairs = dn_repairs_switches(&task->settings);
    filter->state.layer_measured = true;
    read_arguments(filter);
    dn_preview_suit_exposure(
        filter->preview,
        &((const DnFindings *)g_bytes_get_data(filter->findings, NULL))->noise.profile);
    if (dn_preview_state(filter->preview)->box.width > 0 && filter->state.settings.sigma == 0)
        dn_filter_measure_box(filter->preview);
}

static void box_measured(void *data, void *user)
{
    const DnMeasuring *task = data;
    Filter *filter = user;
    if (!succeeded(filter, task) || dn_preview_state(filter->preview)->box.width == 0)
        return;
    filter->area_certainty = task->noise.certainty;
    dn_profile_format(&task->noise.profile, filter->area_text);
    g_object_set(filter->state.config, "noise-profile", filter->area_text, "sigma", 0.0, NULL);
}

static void faults_found(void *data, void *user)
{
    const DnMeasuring *task = data;
    Filter *filter = user;
    filter->state.stuck_pixels = task->stuck_pixels;
    filter->state.stripes = task->stripes;
    dn_preview_announce(filter->preview);
}

/* Advice can wait for the first picture. */
static void seek_faults(DnPreview *preview, Filter *filter)
{
    if (!dn_preview_state(preview)->picture.surface || filter->faults_sought)
        return;
    filter->faults_sought = true;
    start_measuring(filter, filter->faults_worker);
}

static void free_filter(void *data)
{
    Filter *const filter = data;
    g_bytes_unref(filter->findings);
    g_clear_pointer(&filter->cache, dn_cache_free);
    g_clear_object(&filter->transform_file);
    g_bytes_unref(filter->transform);
    g_clear_error(&filter->transform_error);
    dn_drawable_free(filter->drawable);
    g_free(filter);
}

DnPreview *dn_filter_preview_new(GObject *config, GimpDrawable *drawable)
{
    static const DnTaskKind layer = {dn_measuring_layer, layer_measured, dn_measuring_free, NULL};
    static const DnTaskKind box = {dn_measuring_box, box_measured, dn_measuring_free, NULL};
    static const DnTaskKind faults = {dn_measuring_faults, faults_found, dn_measuring_free, NULL};
    Filter *const filter = g_new0(Filter, 1);
    filter->state.config = config;
    filter->drawable = dn_drawable_new(drawable, NULL);
    dn_drawable_take_selection(filter->drawable);
    filter->cache = dn_cache_new();
    filter->asked_repairs = -1;
    DnPreview *const preview = filter->preview = dn_preview_new(filter->drawable);
    filter->layer_worker = dn_preview_add_worker(preview, &layer, filter, true);
    filter->box_worker = dn_preview_add_worker(preview, &box, filter, true);
    filter->faults_worker = dn_preview_add_worker(preview, &faults, filter, false);
    /* An object's data is freed last, when the threads have ended. */
    g_object_set_data_full(G_OBJECT(preview), "filter", filter, free_filter);
    g_signal_connect(preview, "redraw", G_CALLBACK(seek_faults), filter);
    g_signal_connect(preview, "box-placed", G_CALLBACK(dn_filter_measure_box), NULL);
    g_signal_connect_object(config, "notify", G_CALLBACK(on_argument), preview, G_CONNECT_SWAPPED);
    read_arguments(filter);
    return preview;
}

const DnFilterState *dn_filter_state(DnPreview *preview)
{
    return &filter_of(preview)->state;
}

DnSituation dn_filter_situation(DnPreview *preview)
{
    const Filter *const filter = filter_of(preview);
    return (DnSituation){filter->state.settings, filter->drawable->layer.colours == 3,
                         filter->transform_file != NULL, !filter->state.acceptable};
}

const char *dn_filter_error(DnPreview *preview)
{
    const Filter *const filter = filter_of(preview);
    const DnStatus status = filter->refusal != DN_OK   ? filter->refusal
                            : filter->failure != DN_OK ? filter->failure
                                                       : dn_preview_state(preview)->failure;
    return filter->transform_error ? filter->transform_error->message
           : status == DN_OK       ? NULL
                                   : _(dn_status_message(status));
}

void dn_filter_measure_box(DnPreview *preview)
{
    start_measuring(filter_of(preview), filter_of(preview)->box_worker);
    dn_preview_announce(preview);
}
