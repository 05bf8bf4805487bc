/* A WebP's chunks. */
#include "plugin/containers/readers.h"

enum {
    HEADING = 8, /* A chunk's name and length. */
    FIRST_CHUNK = 12,
    /* The flags of the chunk VP8X. */
    HAS_XMP = 1 << 2,
    HAS_EXIF = 1 << 3,
    HAS_ALPHA = 1 << 4,
    HAS_PROFILE = 1 << 5,
};

typedef struct {
    DnBytes whole, data;
    size_t end;
} Chunk;

static DnBytes little_endian(GBytes *file)
{
    return (DnBytes){g_bytes_get_data(file, NULL), g_bytes_get_size(file), false};
}

/* Moves on from a chunk, or from a zeroed one to the first. */
static bool next_chunk(DnBytes file, Chunk *chunk)
{
    const size_t at = MAX(chunk->end, (size_t)FIRST_CHUNK), length = dn_number_at(file, at + 4, 4);
    if (!dn_holds(file, at, (uint64_t)length + HEADING))
        return false;
    *chunk = (Chunk){dn_slice(file, at, length + HEADING), dn_slice(file, at + HEADING, length),
                     at + HEADING + length + length % 2};
    return true;
}

static bool is_named(const Chunk *chunk, const char *name)
{
    return dn_has_text(chunk->whole, 0, name);
}

static bool holds_pixels(const Chunk *chunk)
{
    return is_named(chunk, "VP8 ") || is_named(chunk, "VP8L") || is_named(chunk, "ALPH");
}

void dn_webp_inspect(DnContainer *container)
{
    const DnBytes all = little_endian(container->file);
    const DnBytes file = dn_slice(all, 0, HEADING + dn_number_at(all, 4, 4));
    container->whole = file.length > 0;
    container->extras |= dn_is_padding(dn_rest(all, file.length)) ? 0 : DN_PART_PRIVATE;
    for (Chunk chunk = {0}; next_chunk(file, &chunk);) {
        container->lossless |= is_named(&chunk, "VP8L");
        container->animated |= is_named(&chunk, "ANIM");
        if (holds_pixels(&chunk))
            g_array_append_val(container->coded, chunk.data);
        else if (is_named(&chunk, "EXIF"))
            container->extras |= dn_tags_read_exif(&container->tags, chunk.data);
        else if (is_named(&chunk, "XMP "))
            container->extras |= dn_tags_read_xmp(&container->tags, chunk.data);
        else if (!is_named(&chunk, "VP8X") && !is_named(&chunk, "ICCP"))
            container->extras |= is_named(&chunk, "C2PA") ? DN_PART_CREDENTIALS : DN_PART_PRIVATE;
    }
}

static void append_chunk(GByteArray *to, const char *name, DnBytes data)
{
    dn_append_text(to, name);
    dn_append_number(to, 4, false, data.length);
    dn_append(to, data);
    dn_append_number(to, (int)(data.length % 2), false, 0);
}

void dn_webp_assemble(DnAssembly *assembly, GByteArray *to)
{
    g_autoptr(GBytes) exif = NULL;
    g_autoptr(GBytes) xmp = NULL;
    dn_assembly_exif_and_xmp(assembly, &exif, &xmp);
    dn_append_text(to, "RIFF....WEBPVP8X");
    dn_append_number(to, 4, false, 10);
    const size_t flags = to->len;
    dn_append_number(to, 4, false, (exif ? HAS_EXIF : 0) | (xmp ? HAS_XMP : 0));
    dn_append_number(to, 3, false, assembly->width - 1);
    dn_append_number(to, 3, false, assembly->height - 1);
    for (Chunk chunk = {0}; next_chunk(little_endian(assembly->bare->file), &chunk);) {
        if (!holds_pixels(&chunk) && !is_named(&chunk, "ICCP"))
            continue;
        const bool alpha = is_named(&chunk, "ALPH") ||
                           (is_named(&chunk, "VP8L") && dn_number_at(chunk.data, 1, 4) >> 28 & 1);
        to->data[flags] |= (alpha ? HAS_ALPHA : 0) | (is_named(&chunk, "ICCP") ? HAS_PROFILE : 0);
        dn_append(to, chunk.whole);
        dn_append_number(to, (int)(chunk.data.length % 2), false, 0);
    }
    if (exif)
        append_chunk(to, "EXIF", dn_bytes_of(exif));
    if (xmp)
        append_chunk(to, "XMP ", dn_bytes_of(xmp));
    dn_put_number(to->data + 4, 4, false, to->len - HEADING);
}
