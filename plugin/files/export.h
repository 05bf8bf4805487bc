/* Writes a page through GIMP's own exporters. */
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

#endif
