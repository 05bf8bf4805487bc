/* A frame as alignment sees it: its luma, a little blurred, at ever smaller sizes. */
#ifndef DN_PYRAMID_H
#define DN_PYRAMID_H

#include "core/base/source.h"
#include "core/base/team.h"

enum {
    DN_LEVELS_MAX = 12,
    DN_PYRAMID_BORDER = 4, /* Pixels around each level, which repeat its outermost. */
    DN_TONE_CELL = 8,      /* Side, at the first level, of the cells whose mean colour is kept. */
};

/* On the sRGB curve, more light scales a value's distance from this far under 0. */
#define DN_SRGB_FOOT 0.08F

/* The same for all frames of a burst. */
typedef struct {
    int reduction; /* Of the first level. Each further one is half as large. */
    int levels;
    DnEncoding encoding;
} DnPyramidShape;

DnPyramidShape dn_pyramid_shape(const DnLayer *reference, DnEncoding encoding);

typedef struct {
    DnPlane levels[DN_LEVELS_MAX];
    DnPlane colours[DN_CHANNELS]; /* The layer's own values; NaN for a cell with a hole. */
} DnPyramid;

/* A level without its border. */
static inline DnRect dn_level_rect(const DnPlane *level)
{
    return dn_grow(level->rect, -DN_PYRAMID_BORDER);
}

/* `pyramid` is zeroed, or has been used before. Each pixel that is read is a unit of the work. */
DnStatus dn_pyramid_read(const DnLayer *layer, DnPyramidShape shape, DnTeam *team,
                         DnPyramid *pyramid);
void dn_pyramid_release(DnPyramid *pyramid);

#endif
