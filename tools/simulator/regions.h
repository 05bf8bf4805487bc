/* Random parts of a frame, for whatever acts on only one. */
#ifndef TOOLS_REGIONS_H
#define TOOLS_REGIONS_H

#include "tools/common/picture.h"

/* One channel of deviation about 1, that changes over `radius` pixels. */
Picture *regions_field(int width, int height, float radius, Random *random);

/* One channel, which is 1 on about `share` of the picture and 0 on the rest, with a hard or a soft
 * outline. It is a side, a blob, the middle or the rim, or the picture's lighter or darker parts.
 */
Picture *regions_draw(const Picture *picture, float share, Random *random);

/* picture += region * (other - picture) */
void regions_mix(Picture *picture, const Picture *other, const Picture *region);

#endif
