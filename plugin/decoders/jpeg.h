/* Finds damage in a JPEG's scans, of which libjpeg only warns, and GIMP tells no script. */
#ifndef DN_DECODERS_JPEG_H
#define DN_DECODERS_JPEG_H

#include "plugin/containers/contents.h"

/* False too for a kind that libjpeg cannot decode, which GIMP's loader then names. */
bool dn_jpeg_is_damaged(const DnContainer *jpeg);

#endif
