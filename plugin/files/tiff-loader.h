/* Makes an image of one page of a TIFF. */
#ifndef DN_TIFF_LOADER_H
#define DN_TIFF_LOADER_H

#include "plugin/containers/ifd.h"
#include "plugin/files/page.h"

bool dn_tiff_load(GFile *file, const DnIfd *ifd, DnPage *page, GError **error);

#endif
