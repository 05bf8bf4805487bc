/* A PNG's chunks. */
#include <string.h>

#include "core/models/bytes.h"
#include "plugin/containers/readers.h"

enum {
    SIGNATURE = 8,
    FRAME = 12, /* A chunk's length, name and checksum. */
    LONGEST_TEXT = 64 << 20,
};

static const char xmp_keyword[] = "XML:com.adobe.xmp";
/* ImageMagick's and Exiv2's way to keep tags: a name, a length, and the bytes in hexadecimal. */
static const char raw_keyword[] = "Raw profile type ";

typedef struct {
    char name[5];
    DnBytes whole, data;
    size_t end;
} Chunk;

/* Moves on from a chunk, or from a zeroed one to the first. */
static bool next_chunk(DnBytes file, Chunk *chunk)
{
    const size_t at = MAX(chunk->end, (size_t)SIGNATURE), length = dn_number_at(file, at, 4);
    if (g_str_equal(chunk->name, "IEND") || !dn_holds(file, at, (uint64_t)length + FRAME))
        return false;
    *chunk = (Chunk){"", dn_slice(file, at, length + FRAME), dn_slice(file, at + 8, length),
                     at + length + FRAME};
    memcpy(chunk->name, file.data + at + 4, 4);
    return true;
}

/* `names` has a space after each. */
static bool is_among(const Chunk *chunk, const char *names)
{
    for (; *names; names += 5)
        if (strncmp(names, chunk->name, 4) == 0)
            return true;
    return false;
}

static const char pixel_chunks[] = "IHDR PLTE tRNS IDAT IEND ";
static const char colour_chunks[] = "iCCP sRGB gAMA cHRM ";
static const char text_chunks[] = "tEXt zTXt iTXt ";
/* They fit only the pixels as they were coded, or tell of the file. */
static const char stale_chunks[] = "bKGD sBIT hIST sPLT iDOT tIME caBX oFFs ";

static DnParts read_raw_profile(DnTags *tags, DnBytes name, DnBytes text)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    size_t at = 0;
    for (int lines = 0; at < text.length && lines < 3; at++)
        lines += text.data[at] == '\n';
    for (int high = -1; at < text.length; at++) {
        const int digit = g_ascii_xdigit_value((char)text.data[at]);
        if (digit >= 0 && high >= 0)
            dn_append_number(bytes, 1, true, high << 4 | digit);
        high = digit < 0 ? high : high < 0 ? digit : -1;
    }
    const DnBytes data = dn_bytes_of_array(bytes);
    if (dn_has_text(name, 0, "exif") || dn_has_text(name, 0, "APP1"))
        return dn_tags_read_exif(tags, data);
    if (dn_has_text(name, 0, "xmp"))
        return dn_tags_read_xmp(tags, data);
    if (dn_has_text(data, 0, "8BIM"))
        return dn_tags_read_photoshop(tags, data);
    if (!dn_has_text(name, 0, "iptc"))
        return DN_PART_PRIVATE;
    if (!tags->iptc)
        tags->iptc = g_bytes_new(data.data, data.length);
    return 0;
}

static DnParts read_text(DnTags *tags, const Chunk *chunk)
{
    DnBytes text = chunk->data;
    const DnBytes keyword = dn_take_string(&text);
    bool packed = chunk->name[0] == 'z';
    if (chunk->name[0] == 'i') {
        packed = dn_number_at(text, 0, 1);
        text = dn_rest(text, 2);
        dn_take_string(&text); /* The language, and the keyword in it. */
        dn_take_string(&text);
    } else {
        text = dn_rest(text, packed);
    }
    g_autoptr(GByteArray) unpacked = g_byte_array_new();
    if (packed && dn_inflate(text, LONGEST_TEXT, unpacked) < 0)
        return DN_PART_TEXTS;
    text = packed ? dn_bytes_of_array(unpacked) : text;
    if (dn_has_text(keyword, 0, xmp_keyword))
        return dn_tags_read_xmp(tags, text);
    if (dn_has_text(keyword, 0, raw_keyword))
        return read_raw_profile(tags, dn_rest(keyword, strlen(raw_keyword)), text);
    /* ImageMagick repeats some tags as texts. */
    if (!dn_has_text(keyword, 0, "exif:"))
        dn_tags_add_text(tags, keyword, text);
    return 0;
}

static void read_chunk(DnContainer *png, const Chunk *chunk)
{
    const uint64_t metre = 1, pq = 16, hlg = 18;
    if (is_among(chunk, "IHDR "))
        dn_container_add_size(png, dn_number_at(chunk->data, 0, 4),
                              dn_number_at(chunk->data, 4, 4));
    if (is_among(chunk, pixel_chunks))
        g_array_append_val(png->coded, chunk->data);
    else if (is_among(chunk, text_chunks))
        png->extras |= read_text(&png->tags, chunk);
    else if (is_among(chunk, "eXIf "))
        png->extras |= dn_tags_read_exif(&png->tags, chunk->data);
    else if (is_among(chunk, "pHYs "))
        png->has_resolution = dn_number_at(chunk->data, 8, 1) == metre;
    else if (is_among(chunk, "acTL "))
        png->animated = true;
    else if (is_among(chunk, "cICP "))
        png->hdr_curve =
            dn_number_at(chunk->data, 1, 1) == pq || dn_number_at(chunk->data, 1, 1) == hlg;
    else if (is_among(chunk, "caBX "))
        png->extras |= DN_PART_CREDENTIALS;
    else if (!is_among(chunk, colour_chunks) && !is_among(chunk, stale_chunks) &&
             !is_among(chunk, "orNT caNv vpAg "))
        png->extras |= DN_PART_PRIVATE;
}

void dn_png_inspect(DnContainer *container)
{
    Chunk chunk = {0};
    while (next_chunk(dn_bytes_of(container->file), &chunk))
        read_chunk(container, &chunk);
    container->whole = g_str_equal(chunk.name, "IEND");
    container->lossless = true;
    if (!dn_is_padding(dn_rest(dn_bytes_of(container->file), chunk.end)))
        container->extras |= DN_PART_PRIVATE;
}

bool dn_png_is_damaged(const DnContainer *png)
{
    for (Chunk chunk = {0}; next_chunk(dn_bytes_of(png->file), &chunk);)
        if (is_among(&chunk, pixel_chunks) &&
            dn_checksum(chunk.whole.data + 4, chunk.data.length + 4) !=
                dn_number_at(chunk.whole, chunk.whole.length - 4, 4))
            return true;
    return false;
}

static void append_chunk(GByteArray *to, const char *name, DnBytes data)
{
    dn_append_number(to, 4, true, data.length);
    const size_t start = to->len;
    dn_append_text(to, name);
    dn_append(to, data);
    dn_append_number(to, 4, true, dn_checksum(to->data + start, to->len - start));
}

static void append_text(GByteArray *to, const char *keyword, const char *text)
{
    const bool plain = g_str_is_ascii(text) && !g_str_equal(keyword, xmp_keyword);
    g_autofree char *latin =
        g_convert_with_fallback(keyword, -1, "ISO-8859-1", "UTF-8", "?", NULL, NULL, NULL);
    g_autoptr(GByteArray) data = g_byte_array_new();
    dn_append_string(data, latin ? latin : keyword);
    if (!plain)
        dn_append_number(data, 4, true, 0); /* Not compressed, and in no language. */
    dn_append_text(data, text);
    append_chunk(to, plain ? "tEXt" : "iTXt", dn_bytes_of_array(data));
}

static void append_iptc(GByteArray *to, GBytes *iptc)
{
    const guint bytes_in_a_line = 36;
    g_autoptr(GByteArray) resources = g_byte_array_new();
    dn_append_photoshop(resources, iptc);
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text, "\niptc\n%8u", resources->len);
    for (guint i = 0; i < resources->len; i++)
        g_string_append_printf(text, "%s%02x", i % bytes_in_a_line ? "" : "\n", resources->data[i]);
    g_string_append_c(text, '\n');
    g_autofree char *keyword = g_strconcat(raw_keyword, "iptc", NULL);
    append_text(to, keyword, text->str);
}

static void append_tags(DnAssembly *assembly, GByteArray *to)
{
    const DnTags *const tags = assembly->tags;
    if (tags->exif) {
        g_autoptr(GBytes) exif = dn_exif_bytes(tags->exif, G_MAXINT, &assembly->lost);
        append_chunk(to, "eXIf", dn_bytes_of(exif));
    }
    if (tags->xmp)
        append_text(to, xmp_keyword, tags->xmp);
    if (tags->iptc)
        append_iptc(to, tags->iptc);
    for (guint i = 0; tags->texts && i < tags->texts->len; i++) {
        const DnText text = g_array_index(tags->texts, DnText, i);
        append_text(to, text.keyword, text.text);
    }
}

/* Byte for byte. The colours' chunks come along, since the pixels keep their meaning. */
static void graft(DnAssembly *assembly, GByteArray *to)
{
    for (Chunk chunk = {0}; next_chunk(dn_bytes_of(assembly->original->file), &chunk);)
        if (!is_among(&chunk, pixel_chunks) && !is_among(&chunk, stale_chunks))
            dn_append(to, chunk.whole);
    assembly->lost &= DN_PART_CREDENTIALS;
}

/* What follows IEND. */
static DnBytes trailer_of(DnBytes file)
{
    size_t end = 0;
    for (Chunk chunk = {0}; next_chunk(file, &chunk);)
        end = chunk.end;
    return dn_rest(file, end);
}

void dn_png_assemble(DnAssembly *assembly, GByteArray *to)
{
    const DnBytes bare = dn_bytes_of(assembly->bare->file);
    const bool grafts = assembly->original->format == DN_FORMAT_PNG && !assembly->turned;
    dn_append(to, dn_slice(bare, 0, SIGNATURE));
    for (Chunk chunk = {0}; next_chunk(bare, &chunk);) {
        if (is_among(&chunk, pixel_chunks) || (!grafts && is_among(&chunk, colour_chunks)) ||
            (!grafts && is_among(&chunk, "pHYs ")))
            dn_append(to, chunk.whole);
        if (is_among(&chunk, "IHDR "))
            (grafts ? graft : append_tags)(assembly, to);
    }
    if (grafts)
        dn_append(to, trailer_of(dn_bytes_of(assembly->original->file)));
}
