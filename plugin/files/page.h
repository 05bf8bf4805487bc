/* One picture of a file, as an image in GIMP. */
#ifndef DN_PAGE_H
#define DN_PAGE_H

#include <libgimp/gimp.h>
#include <stdbool.h>

typedef struct {
    GimpImage *image; /* Without undo. */
    GimpLayer *extra; /* A hidden layer whose alpha is a TIFF's extra channel, or NULL. */
    int orientation;  /* The turn that is left to do, by Exif's numbers. */
    int bits;         /* Of a channel in the file. */
} DnPage;

void dn_page_clear(DnPage *page);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnPage, dn_page_clear)

/* The lowest, which is the only one in all but documents. */
GimpLayer *dn_page_layer(const DnPage *page);

/* Those of a document that show, hold plain pixels and are not locked, and then NULL. The caller
 * frees the array. */
GimpDrawable **dn_page_pixel_layers(const DnPage *page);

/* Of a channel in GIMP. */
int dn_page_bits(const DnPage *page);
bool dn_page_is_linear(const DnPage *page);
bool dn_page_is_transparent(const DnPage *page);

/* Without a profile, GIMP takes inks for shares of the light, and the picture is washed out. Other
 * programs take them for shares of the value. */
void dn_page_mend_cmyk(const DnPage *page);

/* To 16 bits, if it has fewer. */
void dn_page_deepen(const DnPage *page);

/* To the primaries of Display P3, or else of Rec. 2020, on the sRGB curve. */
void dn_page_widen(const DnPage *page, bool p3);

/* From floats to whole numbers on the sRGB curve, with room for the file's bits. */
void dn_page_round(const DnPage *page);

/* To the sRGB curve, under the same primaries. */
void dn_page_make_perceptual(const DnPage *page);

void dn_page_turn_upright(DnPage *page);

/* With GIMP's reason in the error. */
GimpImage *dn_load_image(GFile *file, GError **error);

#endif
