/* How the core reaches pixels and reports progress. */
#ifndef DN_LAYER_H
#define DN_LAYER_H

#include <math.h>
#include <stdbool.h>

/* In the layer's own coordinates: its top-left pixel is (0, 0). */
typedef struct {
    int x, y, width, height;
} DnRect;

static inline DnRect dn_grow(DnRect rect, int by)
{
    return (DnRect){rect.x - by, rect.y - by, rect.width + 2 * by, rect.height + 2 * by};
}

static inline bool dn_same_rect(DnRect a, DnRect b)
{
    return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

/* Pixels travel as packed rows of interleaved floats: grey or R, G, B on the sRGB curve with white
 * at 1, then straight alpha if the layer has it. `rect` always lies inside the layer. Returning
 * false ends the call with DN_ERROR_PIXELS. */
typedef bool DnReadFn(void *user, DnRect rect, float *pixels);
typedef bool DnWriteFn(void *user, DnRect rect, const float *pixels);

/* A pixel that is transparent or not finite is a hole: it has no effect on other pixels or on the
 * measured noise, and comes out as it went in. Huge values count as infinite, since their squares,
 * summed over a patch, must stay finite. */
static inline bool dn_is_hole(const float *pixel, int colours, bool alpha)
{
    const float size = fabsf(pixel[0]) + fabsf(pixel[colours / 2]) + fabsf(pixel[colours - 1]);
    const float opacity = alpha ? pixel[colours] : 1;
    return !((size < 1e6F) & (opacity > 0));
}

typedef struct {
    int width, height;
    int colours; /* 1 or 3. */
    bool alpha;
    DnReadFn *read;
    void *user;
} DnLayer;

static inline DnRect dn_layer_rect(const DnLayer *layer)
{
    return (DnRect){0, 0, layer->width, layer->height};
}

/* `report` may be NULL. It is given the share of the call that is done, and returns false to
 * cancel. dn_denoise calls it from any of its threads, but from one at a time. */
typedef struct {
    bool (*report)(void *user, double done);
    void *user;
} DnMonitor;

/* A part of a monitor's range. */
typedef struct {
    DnMonitor whole;
    double start, share;
} DnMonitorPart;

static inline bool dn_monitor_report_part(void *user, double done)
{
    const DnMonitorPart *const part = user;
    return !part->whole.report ||
           part->whole.report(part->whole.user, part->start + part->share * done);
}

static inline DnMonitor dn_monitor_of_part(DnMonitorPart *part)
{
    return (DnMonitor){dn_monitor_report_part, part};
}

#endif
