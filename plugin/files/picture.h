/* Opening a picture file, and writing its result, through GIMP's own loaders and exporters. */
#ifndef DN_PICTURE_H
#define DN_PICTURE_H

#include <libgimp/gimp.h>

#include "plugin/files/container.h"

typedef struct {
    GFile *file; /* Borrowed. */
    GMappedFile *bytes;
    DnContainer container;
    GimpImage *image; /* Without thumbnails, and without undo. */
} DnPictureFile;

/* Close it whatever this returns. */
bool dn_picture_open(DnPictureFile *picture, GFile *file, GError **error);

/* Whether that format would hold all of it. */
bool dn_picture_fits(const DnPictureFile *picture, DnFormat format, GError **error);

/* In the format that the name of `target` says. It may leave part of a file behind if it fails. */
bool dn_picture_write(const DnPictureFile *picture, GFile *target, int quality, GError **error);

void dn_picture_close(DnPictureFile *picture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnPictureFile, dn_picture_close)

#endif
