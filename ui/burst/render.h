/* Makes the pictures that the burst's preview shows, on a background thread. */
#ifndef DN_BURST_RENDER_H
#define DN_BURST_RENDER_H

#include "ui/burst/frames.h"
#include "ui/preview/render.h"

/* All are of one rectangle. */
typedef struct {
    DnPicture reference, result;
    DnPicture counts; /* Black where the reference stands alone, and white where all counted. */
} DnBurstPictures;

DnStatus dn_burst_pictures_render(const DnFrames *frames, const DnBurst *burst, DnRenderJob job,
                                  const DnScreen *screen, DnBurstPictures *pictures);
void dn_burst_pictures_clear(DnBurstPictures *pictures);

#endif
