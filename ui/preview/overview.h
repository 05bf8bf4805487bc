/* A small picture of the whole layer, with a frame round the part in view. A click moves there. */
#ifndef DN_OVERVIEW_H
#define DN_OVERVIEW_H

#include "ui/preview/preview.h"

GtkWidget *dn_overview_new(DnPreview *preview);

#endif
