/* Opens a TIFF one page at a time.
 *
 * GIMP's loader makes one image of all pages, and drops or converts those that differ from the
 * first. So it is given a copy of the file whose only directory is one page's, without the tags
 * that it would misread. */
#ifndef DN_TIFF_LOADER_H
#define DN_TIFF_LOADER_H

#include "plugin/files/original.h"

bool dn_tiff_load(DnOriginal *original, int index, DnPage *page, GError **error);

#endif
