#include "plugin/gegl/renderer.h"

#include "core/examine.h"
#include "host/settings/params.h"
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
    DnFindings findings;
    bool measured_is_current;
    cairo_region_t *retouched; /* Since it was measured. */
    DnBlocks *blocks;
};

/* GIMP copies the number in its preferences to GEGL. */
static int thread_count(void)
{
    int threads = 1;
    g_object_get(gegl_config(), "threads", &threads, NULL);
    return MAX(threads, 1);
}

static GeglRectangle grown_within(GeglRectangle rect, int margin, GeglRectangle layer)
{
    /* Clipping first keeps an infinite rectangle from overflowing. */
    if (!gegl_rectangle_intersect(&rect, &rect, &layer))
        return rect;
    rect = (GeglRectangle){rect.x - margin, rect.y - margin, rect.width + 2 * margin,
                           rect.height + 2 * margin};
    gegl_rectangle_intersect(&rect, &rect, &layer);
    return rect;
}

static GeglRectangle with_margin(const DnRenderer *renderer, GeglRectangle rect)
{
    return grown_within(rect, dn_margin(&renderer->settings), renderer->buffers.layer);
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
    dn_stripes_release(&renderer->findings.stripes);
    cairo_region_destroy(renderer->retouched);
    g_free(renderer);
}

static double share_retouched(const DnRenderer *renderer)
{
    double share = 0;
    for (int i = 0; renderer->retouched && i < cairo_region_num_rectangles(renderer->retouched);
         i++) {
        cairo_rectangle_int_t part;
        cairo_region_get_rectangle(renderer->retouched, i, &part);
        share += (double)part.width * part.height / renderer->buffers.layer.width /
                 renderer->buffers.layer.height;
    }
    return share;
}

void dn_renderer_configure(DnRenderer *renderer, DnSettings settings, const char *profile,
                           const char *transform_path)
{
    forget_blocks(renderer, renderer->area);
    g_clear_pointer(&renderer->transform, dn_transform_free);
    g_clear_error(&renderer->refusal);
    /* All is computed again anyway, so now the retouching may count. */
    if (share_retouched(renderer) > 0 ||
        dn_repairs_switches(&settings) != dn_repairs_switches(&renderer->settings))
        renderer->measured_is_current = false;
    renderer->settings = settings;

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
    cairo_region_destroy(renderer->retouched);
    renderer->retouched = cairo_region_create();
    renderer->blocks = dn_blocks_new(area, thread_count());
    dn_buffers_init(&renderer->buffers, layer, area, format);
}

static bool measures(const DnRenderer *renderer)
{
    return dn_needs_measuring(&renderer->settings, renderer->has_profile) ||
           renderer->settings.banding > 0;
}

/* Painting must not change the rest of the picture, but a new picture has other noise. */
static double outdating_pixels(const DnRenderer *renderer)
{
    const double new_picture = 0.25;
    const GeglRectangle layer = renderer->buffers.layer;
    return (new_picture - share_retouched(renderer)) * layer.width * layer.height;
}

void dn_renderer_forget(DnRenderer *renderer, GeglRectangle rect)
{
    if ((double)rect.width * rect.height >= outdating_pixels(renderer))
        renderer->measured_is_current = false;
    forget_blocks(renderer, with_margin(renderer, rect));
    const cairo_rectangle_int_t cells = dn_cells_of(rect, renderer->buffers.layer);
    cairo_region_union_rectangle(renderer->retouched, &cells);
}

DnDependence dn_renderer_dependence(const DnRenderer *renderer)
{
    return (DnDependence){renderer->buffers.layer, renderer->area, dn_margin(&renderer->settings),
                          measures(renderer) ? outdating_pixels(renderer) : INFINITY};
}

GeglRectangle dn_dependence_affected(const DnDependence *dependence, GeglRectangle rect)
{
    return (double)rect.width * rect.height >= dependence->outdating_pixels
               ? dependence->area
               : grown_within(rect, dependence->margin, dependence->layer);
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
    return with_margin(renderer, dn_blocks_all_missing(renderer->blocks, rect));
}

static DnStatus measure(DnRenderer *renderer)
{
    const DnLayer layer = dn_buffers_layer(&renderer->buffers);
    g_debug("measuring %dx%d", layer.width, layer.height);
    dn_stripes_release(&renderer->findings.stripes);
    const DnStatus status =
        dn_examine_for_any(&layer, &renderer->settings, (DnMonitor){0}, &renderer->findings);
    forget_blocks(renderer, renderer->area);
    cairo_region_intersect_rectangle(renderer->retouched, &(cairo_rectangle_int_t){0});
    renderer->measured_is_current = status == DN_OK;
    return status;
}

static DnStatus denoise(DnRenderer *renderer, GeglRectangle rect)
{
    g_debug("denoising %dx%d", rect.width, rect.height);
    const GeglRectangle layer = renderer->buffers.layer;
    const DnJob job = {
        .layer = dn_buffers_layer(&renderer->buffers),
        .region = {rect.x - layer.x, rect.y - layer.y, rect.width, rect.height},
        .settings = renderer->settings,
        .profile = measures(renderer) && !renderer->has_profile ? renderer->findings.noise.profile
                                                                : renderer->given,
        .map = renderer->findings.noise.map,
        .stripes = renderer->findings.stripes,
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
