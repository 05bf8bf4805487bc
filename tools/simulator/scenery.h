/* Clean RGB scenes for the simulated camera to point at. */
#ifndef TOOLS_SCENERY_H
#define TOOLS_SCENERY_H

#include "tools/common/picture.h"

/* Overlapping objects of all sizes: plain, rough, woven or dotted, and some out of focus. */
Picture *scenery_generate(int width, int height, Random *random);

/* Small things with no room between them, as in gravel, grass or foliage. */
Picture *scenery_foliage(int width, int height, Random *random);

/* A random view of `source`, which is grey or RGB: turned, nearer or further, and in other light.
 * Without a source, of generated objects. Some views get small marks, or a pattern. `softness`,
 * from 0 to 1, is the chance of the blur that a lens and many megapixels give. */
Picture *scenery_view(const Picture *source, int width, int height, float softness, Random *random);

#endif
