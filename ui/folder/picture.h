/* The preview of the settings on one picture of a folder. */
#ifndef DN_FOLDER_PICTURE_H
#define DN_FOLDER_PICTURE_H

#include "ui/widgets/widgets.h"

/* Opens a file as an image without a display, and returns the layer to preview; or else NULL. */
typedef GimpDrawable *DnOpenPictureFn(GFile *file, GError **error);

GtkWidget *dn_folder_picture_new(GObject *config, DnOpenPictureFn *open);

/* NULL closes the picture, which has to be done before the widget is destroyed. It runs the main
 * loop until the last picture's threads have ended. */
void dn_folder_picture_show(GtkWidget *box, GFile *file);

#endif
