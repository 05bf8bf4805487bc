/* Finds damage in the middle of a JPEG, of which libjpeg only warns, and GIMP tells no script.
 *
 * It follows the Huffman codes of each scan, without computing a pixel. After damage they go out of
 * step, and the scan ends with too few blocks or with data left over. */
#ifndef DN_JPEG_SCANS_H
#define DN_JPEG_SCANS_H

#include "plugin/containers/contents.h"

/* `tables` is a JPEG without scans, as a TIFF keeps for all its strips, or is empty. */
DnPixelsState dn_jpeg_check_scans(DnBytes tables, DnBytes file);

#endif
