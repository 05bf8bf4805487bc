#include "tools/simulator/processing.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"
#include "tools/simulator/smoothing.h"

static Picture *luma_of(const Picture *ycc)
{
    Picture *const luma = picture_new(ycc->width, ycc->height, 1);
    for (size_t i = 0; i < picture_length(luma); i++)
        luma->pixels[i] = ycc->pixels[3 * i];
    return luma;
}

/* From 0 in plain areas to 1 at edges, which a camera does not dare to smooth. */
static Picture *find_edges(const Picture *luma, const Picture *smooth, float level)
{
    Picture *edges = picture_copy(luma);
    for (size_t i = 0; i < picture_length(edges); i++) {
        const float detail = (luma->pixels[i] - smooth->pixels[i]) / level;
        edges->pixels[i] = detail * detail;
    }
    imaging_replace(&edges, imaging_blur(edges, 1.5F));
    for (size_t i = 0; i < picture_length(edges); i++)
        edges->pixels[i] = 1 - 1 / (1 + edges->pixels[i] * edges->pixels[i]);
    return edges;
}

static void sharpen(const Camera *camera, float noise, Picture *luma)
{
    if (camera->coring == 0) {
        imaging_sharpen(luma, camera->sharpening, camera->sharpening_radius);
        return;
    }
    Picture *const blurred = imaging_blur(luma, camera->sharpening_radius);
    const float core = camera->coring * noise;
    for (size_t i = 0; i < picture_length(luma); i++) {
        const float detail = luma->pixels[i] - blurred->pixels[i];
        luma->pixels[i] += camera->sharpening * (detail - dn_clamp(detail, -core, core));
    }
    free(blurred);
}

void processing_apply(const Camera *camera, float noise, Picture *picture)
{
    imaging_to_ycc(picture);
    Picture *luma = luma_of(picture);
    const LumaFilter filter = (LumaFilter)camera->luma_filter;
    Picture *smooth = imaging_blur(luma, camera->luma_radius);
    Picture *const edges = find_edges(luma, smooth, camera->edge_level * noise + 1e-6F);
    if (filter != LUMA_BLUR)
        imaging_replace(&smooth, smoothing_apply(filter, luma, camera->luma_radius,
                                                 camera->edge_level * noise + 1e-6F));
    Picture *const wide = imaging_blur(picture, camera->chroma_radius);
    Picture *const narrow = imaging_blur(picture, fminf(camera->chroma_radius, 1));
    for (size_t i = 0; i < picture_length(luma); i++) {
        const float edge = edges->pixels[i];
        luma->pixels[i] += camera->luma_smoothing * (filter == LUMA_BLUR ? 1 - edge : 1) *
                           (smooth->pixels[i] - luma->pixels[i]);
        const float kept = camera->chroma_kept + (1 - camera->chroma_kept) * edge;
        for (size_t at = 3 * i + 1; at < 3 * i + 3; at++)
            picture->pixels[at] = wide->pixels[at] + kept * (narrow->pixels[at] - wide->pixels[at]);
    }
    imaging_replace(&luma, imaging_blur(luma, camera->softness));
    sharpen(camera, noise, luma);
    for (size_t i = 0; i < picture_length(luma); i++)
        picture->pixels[3 * i] = luma->pixels[i];
    imaging_to_rgb(picture);
    picture_clip(picture);
    free(luma);
    free(smooth);
    free(edges);
    free(wide);
    free(narrow);
}
