/* The small things in a scene that a denoiser is tempted to erase. All are drawn on RGB. */
#ifndef TOOLS_MARKS_H
#define TOOLS_MARKS_H

#include "tools/common/picture.h"

/* Lines of something like writing. */
void marks_print(Picture *picture, DnRect rect, const float ink[3], Random *random);

/* Scatters `count` of one random sort, from dots to long strokes. They are hard or soft, of one
 * colour or many, and are added to the picture or cover it. */
void marks_scatter(Picture *picture, int count, Random *random);

/* A few regular waves on part of the picture: in its own colours or in others, and rounded or
 * squared. */
void marks_pattern(Picture *picture, Random *random);

#endif
