/* Writes a page through GIMP's own exporters, and checks what they leave. */
#ifndef DN_EXPORT_H
#define DN_EXPORT_H

#include "plugin/files/original.h"

typedef struct {
    DnFormat format; /* Not TIFF. */
    int quality;
    int bits; /* Of a channel, that are wanted. */
} DnExport;

/* Without tags, but into an unlisted format, which gets those that GIMP holds. */
bool dn_export(const DnPage *page, const DnContainer *original, DnExport how, GFile *draft,
               GError **error);

/* Flushes the draft and reads it back. It has to be whole, with so many pages. */
bool dn_verify(GFile *draft, int pages, GError **error);

#endif
