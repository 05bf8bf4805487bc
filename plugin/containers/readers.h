/* Each format's part in container.h. */
#ifndef DN_READERS_H
#define DN_READERS_H

#include "plugin/containers/contents.h"

/* Each is given a new container whose file has its signature. */
typedef void DnInspect(DnContainer *container);
DnInspect dn_jpeg_inspect, dn_png_inspect, dn_tiff_inspect, dn_webp_inspect, dn_heif_inspect,
    dn_jxl_inspect, dn_exr_inspect, dn_fits_inspect;

/* Each appends the finished file. */
typedef void DnAssemble(DnAssembly *assembly, GByteArray *to);
DnAssemble dn_jpeg_assemble, dn_png_assemble, dn_webp_assemble, dn_heif_assemble, dn_jxl_assemble;

#endif
