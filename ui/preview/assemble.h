/* Puts a view's picture together from what is finished and what is new. At a zoom of a half or less
 * it is denoised at full size, a part at a time, and then averaged: a reduced layer would have
 * other noise, and give another result. */
#ifndef DN_ASSEMBLE_H
#define DN_ASSEMBLE_H

#include "ui/preview/render.h"

/* As dn_render, at the picture's reduction. A mask becomes a stencil, and is counted. */
DnStatus dn_assemble(const DnPictureJob *job, DnPicture *picture);

#endif
