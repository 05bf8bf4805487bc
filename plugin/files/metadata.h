/* Carries Exif, IPTC and XMP from an original to its result.
 *
 * GIMP holds each tag as text, which garbles maker notes, and writes its own comment over the
 * description. So the result is exported bare, and gets its metadata from the original file. */
#ifndef DN_METADATA_H
#define DN_METADATA_H

#include <libgimp/gimp.h>
#include <stdbool.h>

#include "bridge/saved-profile.h"

/* The camera and the ISO, as far as Exif tells them. */
DnShot dn_metadata_shot(GimpImage *image);

/* Exif's, from 1 to 8. It is 1 without metadata. */
int dn_metadata_orientation(GimpMetadata *metadata);

/* Byte for byte, between two JPEGs whose pixels lie the same way. */
bool dn_metadata_graft(GMappedFile *original, GFile *result, GError **error);

/* Tag by tag, to a result that is upright. */
bool dn_metadata_copy(GimpMetadata *original, GFile *result, GError **error);

#endif
