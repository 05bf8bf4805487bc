/* A picture file that is to be denoised, and its pages as GIMP's loaders open them. */
#ifndef DN_ORIGINAL_H
#define DN_ORIGINAL_H

#include "plugin/containers/container.h"
#include "plugin/files/page.h"

typedef struct {
    GFile *file; /* Borrowed. */
    DnContainer container;
    DnPixelsState pixels;
    GFile *copy; /* Of a TIFF, from which its pages are loaded. */
} DnOriginal;

/* Refuses what is damaged, and what GIMP would read wrongly. Close it whatever this returns. */
bool dn_original_open(DnOriginal *original, GFile *file, GError **error);
void dn_original_close(DnOriginal *original);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnOriginal, dn_original_close)

int dn_original_pages(const DnOriginal *original);

/* Clear the page whatever this returns. */
bool dn_original_load(DnOriginal *original, int index, DnPage *page, GError **error);

/* GIMP has the procedure, whose name ends in `action`: "load" or "export". */
GimpProcedure *dn_format_procedure(DnFormat format, const char *action);

#endif
