/* What a file says about its photograph, in a form that any other format can take.
 *
 * GIMP holds each tag as text, which garbles maker notes, and writes its own comment over the
 * description. So a result is exported bare, and gets these from the original's bytes. */
#ifndef DN_TAGS_H
#define DN_TAGS_H

#include "plugin/containers/ifd.h"
#include "plugin/containers/parts.h"

/* A PNG's text, or a JPEG's comment under the keyword Comment. Both are UTF-8. */
typedef struct {
    char *keyword, *text;
} DnText;

/* Each is NULL if there is none. */
typedef struct {
    DnIfd *exif;
    char *xmp;
    GBytes *iptc;
    GArray *texts; /* Of DnText. */
} DnTags;

DnTags dn_tags_copy(const DnTags *tags);
void dn_tags_clear(DnTags *tags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnTags, dn_tags_clear)

/* For the readers. The first of each kind counts, and each returns what it could not take. */
DnParts dn_tags_read_exif(DnTags *tags, DnBytes exif);
DnParts dn_tags_read_xmp(DnTags *tags, DnBytes packet);
DnParts dn_tags_read_photoshop(DnTags *tags, DnBytes resources);
DnParts dn_tags_read_page(DnTags *tags, const DnIfd *page); /* Of a TIFF. */
void dn_tags_add_text(DnTags *tags, DnBytes keyword, DnBytes text);

/* Of a picture that has been turned upright, and now has this size. */
void dn_tags_set_upright(DnTags *tags, int width, int height);
/* In pixels to the inch. */
void dn_tags_set_resolution(DnTags *tags, double across, double down);

/* For formats without texts, or with a comment alone. Returns what XMP has no place for. */
DnParts dn_tags_move_texts_to_xmp(DnTags *tags, bool keeps_comment);

/* Most makers' notes count from the start of the Exif, and so cannot be moved. NULL for none, and
 * for one that can. */
const DnEntry *dn_exif_fixed_note(const DnIfd *exif);

/* As a TIFF without pixels, of at most `limit` bytes. Adds what did not fit to `lost`. */
GBytes *dn_exif_bytes(const DnIfd *exif, size_t limit, DnParts *lost);

/* IPTC, as one of Photoshop's resources. */
void dn_append_photoshop(GByteArray *to, GBytes *iptc);

#endif
