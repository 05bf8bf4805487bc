/* Gives the background threads what the view needs, and takes in what they have made. */
#include "bridge/params.h"
#include "ui/preview/internal.h"

static DnTask *new_task(const DnPreview *preview, DnPicture picture)
{
    DnTask *task = g_new0(DnTask, 1);
    task->source = preview->source;
    task->screen = dn_screen_copy(&preview->screen);
    task->screen.stops = (float)preview->state.stops;
    task->job.settings = preview->state.settings;
    task->findings = preview->findings ? dn_findings_ref(preview->findings) : NULL;
    task->picture = picture;
    return task;
}

void dn_preview_submit(DnPreview *preview, DnRole role, DnPicture picture)
{
    dn_worker_submit(preview->workers[role], new_task(preview, picture));
}

DnPictureKind dn_picture_kind_for(DnView view)
{
    if (view == DN_VIEW_TINTED_MASK || view == DN_VIEW_MASK)
        return DN_PICTURE_MASK;
    return view == DN_VIEW_NOISE ? DN_PICTURE_NOISE : DN_PICTURE_RESULT;
}

static bool same_place(const DnPicture *a, const DnPicture *b)
{
    return dn_same_rect(a->rect, b->rect) && a->reduction == b->reduction;
}

static void request_picture(DnPreview *preview, DnPicture wanted)
{
    const DnPreviewState *state = &preview->state;
    wanted.kind = dn_picture_kind_for(state->view);
    const bool same_picture =
        wanted.kind == preview->asked.kind && same_place(&wanted, &preview->asked);
    if (same_picture && preview->asked_generation == preview->generation)
        return;
    /* A mask is quick. Cancelled at each step of a moving slider, it would never be seen. */
    if (!same_picture || wanted.kind != DN_PICTURE_MASK || wanted.reduction > 1)
        dn_worker_cancel(preview->workers[DN_ROLE_RENDER]);
    /* A given profile still needs the layer's map. */
    if (!state->acceptable || !preview->findings ||
        preview->found_repairs != dn_repairs_switches(&state->settings))
        return;

    DnTask *task = new_task(preview, wanted);
    task->transform = preview->transform ? g_bytes_ref(preview->transform) : NULL;
    dn_job_take_findings(&task->job, task->findings);
    task->job.profile = state->profile;
    task->job.transform = task->transform ? g_bytes_get_data(task->transform, NULL) : NULL;
    task->job.cache = preview->cache;
    const double outside = dn_params_outside_strength(state->config);
    if (preview->source->selection && outside > 0)
        task->job.selection =
            (DnSelection){dn_drawable_selection_for_core, preview->source, outside};
    task->finished = preview->finished;
    task->generation = preview->asked_generation = preview->generation;
    task->job.threads = gimp_get_num_processors();
    preview->asked = wanted;
    dn_worker_submit(preview->workers[DN_ROLE_RENDER], task);
}

static void request_original(DnPreview *preview, DnPicture wanted)
{
    if (same_place(&wanted, &preview->asked_original))
        return;
    if (wanted.reduction != preview->asked_original.reduction) {
        dn_worker_cancel(preview->workers[DN_ROLE_ORIGINAL]);
        dn_worker_cancel(preview->workers[DN_ROLE_SELECTION]);
    }
    preview->asked_original = wanted;
    dn_preview_submit(preview, DN_ROLE_ORIGINAL, wanted);
    wanted.kind = DN_PICTURE_SELECTION;
    if (preview->source->selection)
        dn_preview_submit(preview, DN_ROLE_SELECTION, wanted);
}

static gboolean refresh(void *user)
{
    DnPreview *preview = user;
    const DnViewport *viewport = &preview->state.viewport;
    preview->refresh = 0;
    if (preview->state.placed && preview->screen.monitor && viewport->width > 0) {
        const DnPicture wanted = {.kind = DN_PICTURE_ORIGINAL,
                                  .rect = dn_viewport_visible(viewport),
                                  .reduction = dn_viewport_reduction(viewport)};
        request_original(preview, wanted);
        request_picture(preview, wanted);
    }
    dn_preview_announce(preview);
    return G_SOURCE_REMOVE;
}

void dn_preview_queue_refresh(DnPreview *preview)
{
    if (!preview->refresh)
        preview->refresh = g_idle_add_full(G_PRIORITY_HIGH_IDLE, refresh, preview, NULL);
    dn_preview_announce(preview);
}

static bool succeeded(DnPreview *preview, const DnTask *task)
{
    if (task->status != DN_OK && task->status != DN_CANCELLED)
        preview->failure = task->status;
    return task->status == DN_OK;
}

static void spot_found(void *data, void *user)
{
    const DnRect spot = ((const DnTask *)data)->picture.rect;
    DnPreview *preview = user;
    preview->state.viewport.centre_x = spot.x + spot.width / 2.0;
    preview->state.viewport.centre_y = spot.y + spot.height / 2.0;
    preview->state.placed = true;
    dn_preview_redraw(preview);
    dn_preview_queue_refresh(preview);
}

/* Only a picture that is far too dark to judge is brightened unasked. */
static double useful_stops(const DnProfile *profile)
{
    const double usual_highlights = 0.4, least = 4;
    const double highlights = fmax(dn_srgb_to_linear((float)profile->highlights), 1e-9);
    const double stops = round(2 * (profile->exposure + log2(usual_highlights / highlights))) / 2;
    return stops < least ? 0 : fmin(stops, DN_EXPOSURE_MAX);
}

static void layer_measured(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    if (!succeeded(preview, task)) {
        dn_preview_announce(preview);
        return;
    }
    g_clear_pointer(&preview->findings, dn_findings_unref);
    preview->findings = dn_findings_ref(task->findings);
    preview->found_repairs = dn_repairs_switches(&task->job.settings);
    preview->state.layer_measured = true;
    if (!preview->stops_chosen)
        dn_preview_set_stops(preview, useful_stops(&task->findings->noise.profile));
    dn_preview_read_arguments(preview);
    if (preview->state.box.width > 0 && preview->state.settings.sigma == 0)
        dn_preview_measure_box(preview);
}

static void area_measured(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    if (succeeded(preview, task) && preview->state.box.width > 0) {
        preview->area_certainty = task->noise.certainty;
        dn_profile_format(&task->noise.profile, preview->area_text);
        g_object_set(preview->state.config, "noise-profile", preview->area_text, "sigma", 0.0,
                     NULL);
    }
    dn_preview_announce(preview);
}

static void faults_found(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    preview->state.stuck_pixels = task->stuck_pixels;
    preview->state.stripes = task->stripes;
    dn_preview_announce(preview);
}

static DnPicture *place_for(DnPreviewState *state, DnPictureKind kind)
{
    if (kind == DN_PICTURE_ORIGINAL || kind == DN_PICTURE_SELECTION)
        return kind == DN_PICTURE_ORIGINAL ? &state->original : &state->selection;
    return &state->picture;
}

static void rendered(void *data, void *user)
{
    DnTask *task = data;
    DnPreview *preview = user;
    const bool done = succeeded(preview, task);
    DnPreviewState *state = &preview->state;
    DnPicture *shown = place_for(state, task->picture.kind);
    const bool wanted =
        shown != &state->picture ||
        (state->acceptable && task->picture.kind == dn_picture_kind_for(state->view));
    if (done && wanted) {
        cairo_surface_destroy(shown->surface);
        *shown = task->picture;
        task->picture.surface = NULL;
        dn_preview_redraw(preview);
    }
    /* Advice can wait for the first picture. */
    if (state->picture.surface && !preview->faults_sought) {
        preview->faults_sought = true;
        dn_preview_submit(preview, DN_ROLE_FIND_FAULTS, (DnPicture){0});
    }
    dn_preview_announce(preview);
}

void dn_preview_start_workers(DnPreview *preview)
{
    static const DnTaskKind kinds[DN_ROLE_COUNT] = {
        [DN_ROLE_FIND_SPOT] = {dn_task_find_spot, spot_found, dn_task_free},
        [DN_ROLE_ORIGINAL] = {dn_task_render, rendered, dn_task_free},
        [DN_ROLE_SELECTION] = {dn_task_render, rendered, dn_task_free},
        [DN_ROLE_MEASURE_LAYER] = {dn_task_measure_layer, layer_measured, dn_task_free},
        [DN_ROLE_MEASURE_AREA] = {dn_task_measure_box, area_measured, dn_task_free},
        [DN_ROLE_RENDER] = {dn_task_render, rendered, dn_task_free},
        [DN_ROLE_FIND_FAULTS] = {dn_task_find_faults, faults_found, dn_task_free},
    };
    for (DnRole role = 0; role < DN_ROLE_COUNT; role++)
        preview->workers[role] = dn_worker_new(&kinds[role], preview);
}
