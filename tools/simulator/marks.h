/* The small things in a scene that a denoiser is tempted to erase. All are drawn on RGB. */
#ifndef TOOLS_MARKS_H
#define TOOLS_MARKS_H

#include "tools/common/picture.h"

/* Lines of something like writing. */
void marks_print(Picture *picture, DnRect rect, const float ink[3], Random *random);

/* Each of these scatters `count` over the picture. */
void marks_stars(Picture *picture, int count, Random *random);
void marks_berries(Picture *picture, int count, Random *random);
void marks_hairs(Picture *picture, int count, Random *random);

#endif
