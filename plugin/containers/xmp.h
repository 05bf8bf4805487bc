/* Small changes to an XMP packet, which leave the rest of its text as it is. Each function replaces
 * the text that `xmp` points to, which may be NULL. */
#ifndef DN_XMP_H
#define DN_XMP_H

#include <stdbool.h>

void dn_xmp_set_upright(char **xmp);

/* Takes out what tells of a gain map, a video or other files behind the picture. */
void dn_xmp_remove_attachments(char **xmp);

/* Takes out the places of faces and other regions, and returns whether there were any. */
bool dn_xmp_remove_regions(char **xmp);

/* Joins the part that a JPEG keeps apart for its size. */
void dn_xmp_join(char **xmp, const char *extension);

/* A packet that only points at such a part, by its MD5 digest. The caller frees it. */
char *dn_xmp_pointing_at(const char *digest);

/* One of PNG's keywords. False if XMP has no place for it, or holds another text there. */
bool dn_xmp_add_text(char **xmp, const char *keyword, const char *text);

/* Takes off the wrapper, with its padding. */
void dn_xmp_unwrap(char **xmp);

#endif
