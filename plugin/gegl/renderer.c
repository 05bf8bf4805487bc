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
    bool measures;          /* False if the settings give the noise in full. */
    DnProfile profile;      /* The one in use, with which the blocks were computed. */

    GeglRectangle area;
    DnBuffers buffers;
    DnProfile measured;
    bool measured_is_current;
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

    const bool has_profile = profile && *profile;
    renderer->measures =
        !has_profile && (settings.sigma == 0 || settings.noise_model != DN_NOISE_WHITE);
    DnProfile given = dn_profile_white(settings.sigma);
    if (has_profile && !dn_status_ok(dn_profile_parse(profile, &given), &renderer->refusal))
        return;
    renderer->profile = dn_profile_in_use(
        renderer->measures && renderer->measured_is_current ? &renderer->measured : &given,
        &settings);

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

void dn_renderer_forget(DnRenderer *renderer, GeglRectangle rect)
{
    renderer->measured_is_current = false;
    forget_blocks(renderer, with_margin(renderer, rect));
}

GeglRectangle dn_renderer_affected(const DnRenderer *renderer, GeglRectangle rect)
{
    return renderer->measures ? renderer->area : with_margin(renderer, rect);
}

static bool must_measure(const DnRenderer *renderer)
{
    return renderer->measures && !renderer->measured_is_current;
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
    const DnStatus status = dn_measure(&layer, (DnRect){0, 0, layer.width, layer.height},
                                       (DnMonitor){0}, &renderer->measured);
    if (status != DN_OK)
        return status;
    renderer->measured_is_current = true;

    /* A small change to the layer often leaves the noise as it was, and most blocks with it. */
    const DnProfile profile = dn_profile_in_use(&renderer->measured, &renderer->settings);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-*): the same bits are meant. */
    if (memcmp(&profile, &renderer->profile, sizeof profile) != 0)
        forget_blocks(renderer, renderer->area);
    renderer->profile = profile;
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
        .profile = renderer->profile,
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
