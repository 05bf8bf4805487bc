/* Draws the preview's state. */
#ifndef DN_PAINT_H
#define DN_PAINT_H

#include "ui/preview/preview.h"

/* GIMP's chequerboard for transparency, as set in its preferences. */
cairo_pattern_t *dn_paint_checks_new(void);

/* `split` is the x, in the widget, where "before" ends and "after" begins. */
void dn_paint_preview(GtkWidget *widget, cairo_t *cr, const DnPreviewState *state,
                      cairo_pattern_t *checks, int split);

#endif
