/* Leaves a page with what a file's format can hold. */
#ifndef DN_FIT_H
#define DN_FIT_H

#include "plugin/containers/contents.h"
#include "plugin/files/page.h"

/* It keeps layers, as GIMP's own files do. */
bool dn_is_document(GFile *file);

/* Returns the rest. */
DnParts dn_fit_to_format(DnPage *page, const DnContainer *original, GFile *file);

#endif
