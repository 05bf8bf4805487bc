/* Pictures for a zoom of a half or less. They are denoised at full size, a part at a time, and then
 * averaged: a reduced layer would have other noise, and give another result. */
#ifndef DN_REDUCE_H
#define DN_REDUCE_H

#include "ui/preview/render.h"

/* As dn_render, at the picture's reduction. */
DnStatus dn_render_reduced(const DnDrawable *source, const DnScreen *screen, DnJob job,
                           DnPicture *picture);

#endif
