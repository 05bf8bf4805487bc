/* The boxes that HEIC, AVIF and JPEG XL files are made of. */
#ifndef DN_BOXES_H
#define DN_BOXES_H

#include "plugin/containers/bytes.h"

typedef struct {
    char type[5];
    DnBytes content;
    size_t end;
} DnBox;

/* Moves on from a box, or from a zeroed one to the first. False if no whole one follows. */
bool dn_box_next(DnBytes within, DnBox *box);

/* The content of the first of that type; empty if there is none. */
DnBytes dn_box_find(DnBytes within, const char *type);

bool dn_box_is(const DnBox *box, const char *type);
void dn_box_append(GByteArray *to, const char *type, DnBytes content);

/* Both formats put the place of Exif's header before it. */
DnBytes dn_box_exif(DnBytes content);
GBytes *dn_box_exif_content(GBytes *exif);

#endif
