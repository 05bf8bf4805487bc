/* A picture file, and its pages as images in GIMP. */
#ifndef DN_ORIGINAL_H
#define DN_ORIGINAL_H

#include "plugin/containers/container.h"
#include "plugin/files/page.h"

typedef struct {
    GFile *file; /* Borrowed. */
    DnContainer container;
} DnOriginal;

/* Refuses what is damaged, and what GIMP would read wrongly. Close it whatever this returns. */
bool dn_original_open(DnOriginal *original, GFile *file, GError **error);
void dn_original_close(DnOriginal *original);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnOriginal, dn_original_close)

int dn_original_pages(const DnOriginal *original);

/* Only the page's pixels. Clear it whatever this returns. */
bool dn_original_decode(const DnOriginal *original, int index, DnPage *page, GError **error);

/* The same, made ready to be denoised. */
bool dn_original_load(DnOriginal *original, int index, DnPage *page, GError **error);

/* GIMP has the procedure, whose name ends in `action`: "load" or "export". */
GimpProcedure *dn_format_procedure(DnFormat format, const char *action);

#endif
