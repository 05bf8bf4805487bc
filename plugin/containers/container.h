/* What a picture file's own structure says, which GIMP's loaders do not pass on: they open a file
 * that is damaged, and drop what is not its main picture. */
#ifndef DN_CONTAINER_H
#define DN_CONTAINER_H

#include "plugin/containers/contents.h"

/* Reads only its structure, which is quick. */
DnContainer dn_container_inspect(GBytes *file);
void dn_container_clear(DnContainer *container);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnContainer, dn_container_clear)

/* The finished file, and in `lost` what it lacks. It is not for a TIFF. */
GBytes *dn_container_assemble(DnAssembly *assembly);

#endif
