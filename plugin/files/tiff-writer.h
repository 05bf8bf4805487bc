/* Writes a TIFF page by page.
 *
 * GIMP's exporter gives all pages one depth and one colour model, has no extra channels, and leaves
 * the tags to Exiv2, which cannot keep them all. */
#ifndef DN_TIFF_WRITER_H
#define DN_TIFF_WRITER_H

#include "core/base/layer.h"
#include "plugin/containers/tags.h"
#include "plugin/files/page.h"

typedef struct DnTiffWriter DnTiffWriter;

/* `first` is the first page's Exif, or NULL: its byte order is the file's, and its maker note keeps
 * its place. `big` makes a BigTIFF. */
DnTiffWriter *dn_tiff_writer_new(GFile *file, const DnIfd *first, bool big, GError **error);

/* `source` is the page's IFD if it came from a TIFF, and else NULL. The monitor may stop it.
 */
bool dn_tiff_writer_add(DnTiffWriter *writer, const DnPage *page, const DnTags *tags,
                        const DnIfd *source, DnMonitor monitor, GError **error);

bool dn_tiff_writer_finish(DnTiffWriter *writer, GError **error);
void dn_tiff_writer_free(DnTiffWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnTiffWriter, dn_tiff_writer_free)

#endif
