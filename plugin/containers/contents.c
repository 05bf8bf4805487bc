#include "plugin/containers/contents.h"

void dn_assembly_exif_and_xmp(DnAssembly *assembly, GBytes **exif, GBytes **xmp)
{
    DnTags *const tags = assembly->tags;
    assembly->lost |= dn_tags_move_texts_to_xmp(tags, false) | (tags->iptc ? DN_PART_IPTC : 0);
    *exif = tags->exif ? dn_exif_bytes(tags->exif, G_MAXINT, &assembly->lost) : NULL;
    *xmp = tags->xmp ? g_bytes_new(tags->xmp, strlen(tags->xmp)) : NULL;
}

void dn_container_add_size(DnContainer *container, uint64_t width, uint64_t height)
{
    container->pixels = MAX(container->pixels, (double)width * (double)height);
}
