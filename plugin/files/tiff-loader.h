/* Opens a TIFF one page at a time.
 *
 * GIMP's loader makes one image of all pages, and drops or converts those that differ from the
 * first. So it is given a copy of the file whose only directory is one page's, without the tags
 * that it would misread. */
#ifndef DN_TIFF_LOADER_H
#define DN_TIFF_LOADER_H

#include "plugin/containers/container.h"
#include "plugin/files/page.h"

/* Makes that `copy` if it is NULL. The caller deletes it. */
bool dn_tiff_load(const DnContainer *container, DnPixelsState pixels, GFile **copy, int index,
                  DnPage *page, GError **error);

#endif
