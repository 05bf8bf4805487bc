/* Denoises a layer piece by piece, and remembers the noise and the pixels that it has computed. */
#ifndef DN_GEGL_RENDERER_H
#define DN_GEGL_RENDERER_H

#include <gegl.h>
#include <stdbool.h>

#include "core/base/settings.h"

typedef struct DnRenderer DnRenderer;

DnRenderer *dn_renderer_new(void);
void dn_renderer_free(DnRenderer *renderer);

/* Keeps the measured noise. `profile` and `transform_path` may be NULL or empty. Settings that
 * cannot be used make every later dn_renderer_render() fail. */
void dn_renderer_configure(DnRenderer *renderer, DnSettings settings, const char *profile,
                           const char *transform_path);

/* `area`, which is not empty, is the part of `layer` that may be asked for. A change in any of the
 * three forgets everything. */
void dn_renderer_set_layer(DnRenderer *renderer, GeglRectangle layer, GeglRectangle area,
                           const Babl *format);

/* Tells it that the layer's pixels in `rect` have changed. */
void dn_renderer_forget(DnRenderer *renderer, GeglRectangle rect);

/* How the result depends on the layer, as things stand. A value, so that another thread can use it
 * while the renderer changes. */
typedef struct {
    GeglRectangle layer, area;
    int margin;
    double outdating_pixels; /* A change of so many has the noise measured again. */
} DnDependence;

DnDependence dn_renderer_dependence(const DnRenderer *renderer);

/* The part of the result that depends on the layer's pixels in `rect`. */
GeglRectangle dn_dependence_affected(const DnDependence *dependence, GeglRectangle rect);

/* The part of the layer that rendering `rect` needs now. It is empty if all is remembered. */
GeglRectangle dn_renderer_needed(const DnRenderer *renderer, GeglRectangle rect);

/* `input` holds the needed part. The result is the renderer's own buffer, valid in `rect`. */
GeglBuffer *dn_renderer_render(DnRenderer *renderer, GeglBuffer *input, GeglRectangle rect,
                               GError **error);

#endif
