/* The tags that GIMP holds for an open image.
 *
 * Only libgimp is asked. The library behind it, gexiv2, has another name from one system to the
 * next, so a plug-in that linked to it would not load on all of them. */
#ifndef DN_METADATA_H
#define DN_METADATA_H

#include <libgimp/gimp.h>

#include "host/settings/saved-profile.h"
#include "plugin/containers/tags.h"

/* The camera and the ISO, as far as Exif tells them. */
DnShot dn_metadata_shot(GimpImage *image);

/* The turn that is left to do, by Exif's numbers from 1 to 8. `absent` stands in for the tag. */
int dn_metadata_orientation(GimpImage *image, gint64 absent);
void dn_metadata_set_upright(GimpImage *image);

/* For an image that GIMP's loaders did not make. */
void dn_metadata_load(GimpImage *image, GFile *file);

/* For a file whose own bytes cannot be read here. Maker notes may be garbled. */
DnTags dn_metadata_tags(GimpImage *image);

/* Replaces the image's tags by one of Exif and one of XMP. */
void dn_metadata_set_tokens(GimpImage *image);

#endif
