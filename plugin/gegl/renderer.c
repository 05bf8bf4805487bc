#include "plugin/gegl/renderer.h"

#include <string.h>

#include "bridge/params.h"
#include "core/denoise.h"
#include "core/noise/measure.h"
#include "plugin/gegl/blocks.h"
#include "plugin/gegl/buffers.h"

struct DnRenderer {
    DnSettings settings;
    DnTransform *transform; /* NULL for a bundled one. */
    GError *refusal;        /* Why the settings cannot be used. */
    bool has_profile;
    DnProfile given; /* From the settings; white unless they have a profile. */

    GeglRectangle area;
    DnBuffers buffers;
    DnMeasurement measured;
    bool measured_is_current;
    bool retouched; /* Since it was measured, which counts once all is computed again anyway. */
    DnBlocks *blocks;
};

/* GIMP copies the number in its preferences to GEGL. */
static int thread_count(void)
{
    int threads = 1;
    g_object_get(gegl_config(), "threads", &threads, NULL);
    return MAX(threads, 1);
}

static GeglRectangle with_margin(const DnRenderer *renderer, GeglRectangle rect)
{
    /* Clipping first keeps an infinite rectangle from overflowing. */
    if (!gegl_rectangle_intersect(&rect, &rect, &renderer->buffers.layer))
        return rect;
    rect = (GeglRectangle){rect.x - DN_MARGIN, rect.y - DN_MARGIN, rect.width + 2 * DN_MARGIN,
                           rect.height + 2 * DN_MARGIN};
    gegl_rectangle_intersect(&rect, &rect, &renderer->buffers.layer);
    return rect;
}

static void forget_blocks(DnRenderer *renderer, GeglRectangle rect)
{
    if (renderer->blocks)
        dn_blocks_mark(renderer->blocks, rect, false);
}

DnRenderer *dn_renderer_new(void)
{
    return g_new0(DnRenderer, 1);
}

void dn_renderer_free(DnRenderer *renderer)
{
    g_clear_pointer(&renderer->transform, dn_transform_free);
    g_clear_error(&renderer->refusal);
    g_clear_pointer(&renderer->blocks, dn_blocks_free);
    dn_buffers_clear(&renderer->buffers);
    g_free(renderer);
}

void dn_renderer_configure(DnRenderer *renderer, DnSettings settings, const char *profile,
                           const char *transform_path)
{
    forget_blocks(renderer, renderer->area);
    g_clear_pointer(&renderer->transform, dn_transform_free);
    g_clear_error(&renderer->refusal);
    renderer->settings = settings;
    renderer->measured_is_current &= !renderer->retouched;

    renderer->has_profile = profile && *profile;
    renderer->given = dn_profile_white(settings.sigma);
    if (renderer->has_profile &&
        !dn_status_ok(dn_profile_parse(profile, &renderer->given), &renderer->refusal))
        return;

    if (transform_path && *transform_path) {
        g_autoptr(GFile) file = g_file_new_for_path(transform_path);
        renderer->transform = dn_params_load_transform(file, &renderer->refusal);
    }
}

void dn_renderer_set_layer(DnRenderer *renderer, GeglRectangle layer, GeglRectangle area,
                           const Babl *format)
{
    if (gegl_rectangle_equal(&layer, &renderer->buffers.layer) &&
        gegl_rectangle_equal(&area, &renderer->area) && format == renderer->buffers.input_format)
        return;
    renderer->area = area;
    renderer->measured_is_current = false;
    g_clear_pointer(&renderer->blocks, dn_blocks_free);
    dn_buffers_clear(&renderer->buffers);
    renderer->blocks = dn_blocks_new(area, thread_count());
    dn_buffers_init(&renderer->buffers, layer, area, format);
}

static bool measures(const DnRenderer *renderer)
{
    return dn_needs_measuring(&renderer->settings, renderer->has_profile);
}

/* With a profile given only the map is measured, and retouching a tenth of the layer keeps that. */
static bool outdates_noise(const DnRenderer *renderer, GeglRectangle rect)
{
    const GeglRectangle layer = renderer->buffers.layer;
    return !renderer->has_profile || 10.0 * rect.width * rect.height > (double)layer.width * layer.height;
}

void dn_renderer_forget(DnRenderer *renderer, GeglRectangle rect)
{
    if (outdates_noise(renderer, rect))
        renderer->measured_is_current = false;
    else
        renderer->retouched = true;
    forget_blocks(renderer, with_margin(renderer, rect));
}

GeglRectangle dn_renderer_affected(const DnRenderer *renderer, GeglRectangle rect)
{
    return measures(renderer) && outdates_noise(renderer, rect) ? renderer->area : with_margin(renderer, rect);
}

static bool must_measure(const DnRenderer *renderer)
{
    return measures(renderer) && !renderer->measured_is_current;
}

GeglRectangle dn_renderer_needed(const DnRenderer *renderer, GeglRectangle rect)
{
    if (renderer->refusal)
        return rect;
    if (must_measure(renderer))
        return renderer->buffers.layer;
    const GeglRectangle missing = dn_blocks_next_missing(renderer->blocks, rect);
    if (gegl_rectangle_is_empty(&missing))
        return missing;
    return with_margin(renderer, dn_blocks_cover(renderer->blocks, rect));
}

static DnStatus measure(DnRenderer *renderer)
{
    const DnLayer layer = dn_buffers_layer(&renderer->buffers);
    g_debug("measuring %dx%d", layer.width, layer.height);
    DnMeasurement measured;
    const DnStatus status = dn_measure(&layer, (DnMonitor){0}, &measured);
    if (status != DN_OK)
        return status;

    /* A change that the measurement does not sample leaves the noise, and most blocks with it. */
    const DnMeasurement *const old = &renderer->measured;
    /* NOLINTBEGIN(bugprone-suspicious-memory-comparison,cert-*): the same bits are meant. */
    const bool same = memcmp(&measured.profile, &old->profile, sizeof old->profile) == 0 &&
                      memcmp(&measured.map, &old->map, sizeof old->map) == 0;
    /* NOLINTEND(bugprone-suspicious-memory-comparison,cert-*) */
    if (!same)
        forget_blocks(renderer, renderer->area);
    renderer->measured = measured;
    renderer->measured_is_current = true;
    renderer->retouched = false;
    return DN_OK;
}

static DnStatus denoise(DnRenderer *renderer, GeglRectangle rect)
{
    g_debug("denoising %dx%d", rect.width, rect.height);
    const GeglRectangle layer = renderer->buffers.layer;
    const DnJob job = {
        .layer = dn_buffers_layer(&renderer->buffers),
        .region = {rect.x - layer.x, rect.y - layer.y, rect.width, rect.height},
        .settings = renderer->settings,
        .profile = measures(renderer) && !renderer->has_profile ? renderer->measured.profile
                                                                : renderer->given,
        .map = renderer->measured.map,
        .transform = renderer->transform,
        .write = dn_buffers_write,
        .write_user = &renderer->buffers,
        .threads = thread_count(),
    };
    const DnStatus status = dn_denoise(&job);
    dn_blocks_mark(renderer->blocks, rect, status == DN_OK);
    return status;
}

GeglBuffer *dn_renderer_render(DnRenderer *renderer, GeglBuffer *input, GeglRectangle rect,
                               GError **error)
{
    if (renderer->refusal) {
        g_propagate_error(error, g_error_copy(renderer->refusal));
        return NULL;
    }
    renderer->buffers.input = input;
    DnStatus status = must_measure(renderer) ? measure(renderer) : DN_OK;
    while (status == DN_OK) {
        const GeglRectangle missing = dn_blocks_next_missing(renderer->blocks, rect);
        if (gegl_rectangle_is_empty(&missing))
            break;
        status = denoise(renderer, missing);
    }
    renderer->buffers.input = NULL;
    return dn_status_ok(status, error) ? renderer->buffers.result : NULL;
}
