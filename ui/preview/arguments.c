/* Keeps the preview's settings, transform and noise profile in step with the arguments. */
#include <string.h>

#include "bridge/i18n.h"
#include "bridge/params.h"
#include "ui/preview/internal.h"

static void free_transform(void *transform)
{
    dn_transform_free(transform);
}

static void read_transform(DnPreview *preview)
{
    g_autoptr(GFile) file = dn_params_file(preview->state.config, "transform-file");
    if (!g_set_object(&preview->transform_file, file))
        return;
    g_clear_pointer(&preview->transform, g_bytes_unref);
    g_clear_error(&preview->transform_error);
    DnTransform *loaded = file ? dn_params_load_transform(file, &preview->transform_error) : NULL;
    if (loaded)
        preview->transform =
            g_bytes_new_with_free_func(loaded, sizeof *loaded, free_transform, loaded);
    preview->state.own_transform = file != NULL;
}

static DnStatus read_profile(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    g_autofree char *text = NULL;
    g_object_get(state->config, "noise-profile", &text, NULL);
    if (!text || !*text) {
        const DnMeasurement *noise =
            preview->findings ? &preview->findings->noise : &(DnMeasurement){0};
        state->profile = noise->profile;
        state->certainty = noise->certainty;
        state->profile_origin = preview->findings ? DN_PROFILE_LAYER : DN_PROFILE_NONE;
        return DN_OK;
    }
    const DnStatus status = dn_profile_parse(text, &state->profile);
    if (status != DN_OK)
        state->profile_origin = DN_PROFILE_NONE;
    else if (strcmp(text, preview->area_text) == 0)
        state->profile_origin = DN_PROFILE_AREA;
    else
        state->profile_origin = DN_PROFILE_STORED;
    state->certainty = state->profile_origin == DN_PROFILE_AREA ? preview->area_certainty : DN_SURE;
    return status;
}

static void follow_repairs(DnPreview *preview)
{
    const int repairs = dn_repairs_switches(&preview->state.settings);
    if (repairs == preview->asked_repairs)
        return;
    preview->asked_repairs = repairs;
    dn_worker_cancel(preview->workers[DN_ROLE_MEASURE_LAYER]);
    dn_preview_submit(preview, DN_ROLE_MEASURE_LAYER, (DnPicture){0});
}

void dn_preview_read_arguments(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->settings = dn_params_settings(state->config);
    follow_repairs(preview);
    read_transform(preview);
    const bool was_area = state->profile_origin == DN_PROFILE_AREA;
    DnStatus status = read_profile(preview);
    if (was_area && state->profile_origin != DN_PROFILE_AREA)
        dn_preview_set_box(preview, (DnRect){0});
    if (status == DN_OK)
        status = dn_settings_check(&state->settings);

    state->acceptable = status == DN_OK && !preview->transform_error;
    if (!state->acceptable) {
        state->error = preview->transform_error ? preview->transform_error->message
                                                : _(dn_status_message(status));
        g_clear_pointer(&state->picture.surface, cairo_surface_destroy);
        dn_preview_redraw(preview);
    }
    if (state->profile_origin != DN_PROFILE_NONE)
        preview->failure = DN_OK;
    preview->generation++;
    dn_preview_queue_refresh(preview);
}

void dn_preview_on_argument(DnPreview *preview, const GParamSpec *spec)
{
    /* Where the result goes does not change it. */
    if (!g_str_equal(spec->name, "new-layer") && !g_str_equal(spec->name, dn_param_as_effect.name))
        dn_preview_read_arguments(preview);
}
