/* Reads a draft back, and proves that it holds what was meant. */
#ifndef DN_VERIFY_H
#define DN_VERIFY_H

#include "plugin/containers/parts.h"
#include "plugin/files/block-means.h"

/* `meant` has a DnBlockMeans for each page. A colour profile that did not arrive is added to
 * `lost`. */
bool dn_verify(GFile *draft, const GArray *meant, int quality, DnParts *lost, GError **error);

#endif
