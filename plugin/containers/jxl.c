/* A JPEG XL: a codestream, alone or among boxes. */
#include "plugin/containers/boxes.h"
#include "plugin/containers/readers.h"

/* The codestream's bits, from the lowest of each byte up. */
typedef struct {
    DnBytes bytes;
    uint64_t at;
} Bits;

static unsigned take(Bits *bits, int count)
{
    unsigned value = 0;
    for (int i = 0; i < count; i++, bits->at++)
        value |= (unsigned)(dn_number_at(bits->bytes, bits->at / 8, 1) >> bits->at % 8 & 1) << i;
    return value;
}

/* Two bits choose one of four ways to write a number: a start, and so many bits more. */
typedef struct {
    unsigned starts[4];
    int lengths[4];
} Code;

static unsigned take_number(Bits *bits, Code code)
{
    const unsigned way = take(bits, 2);
    return code.starts[way] + take(bits, code.lengths[way]);
}

/* The height, and then the width unless a ratio gives it. Returns their product. */
static double take_size(Bits *bits, bool of_preview)
{
    static const double ratios[] = {0, 1, 1.2, 4.0 / 3, 1.5, 16.0 / 9, 1.25, 2};
    const bool small = take(bits, 1);
    double sides[2] = {0}, ratio = 0;
    for (int side = 0; side < 2 && (side == 0 || (ratio = ratios[take(bits, 3)]) == 0); side++)
        sides[side] = of_preview ? take_number(bits, small ? (Code){.lengths = {0, 0, 5, 9}}
                                                           : (Code){.lengths = {6, 8, 10, 12}})
                      : small ? 8 * (take(bits, 5) + 1)
                                 : take_number(bits, (Code){{1, 1, 1, 1}, {9, 13, 18, 30}});
    return sides[0] * (sides[1] + ratio * sides[0]);
}

static unsigned take_enum(Bits *bits)
{
    return take_number(bits, (Code){{0, 1, 2, 18}, {0, 0, 4, 6}});
}

/* So many custom chromaticities. */
static void skip_xy(Bits *bits, int count)
{
    for (int i = 0; i < 2 * count; i++)
        take_number(bits, (Code){.lengths = {19, 19, 20, 21}});
}

/* The bundle ColourEncoding. Its numbers are those of ITU-T H.273, but for the custom ones. */
static void read_colours(DnContainer *jxl, Bits *bits)
{
    const unsigned rgb = 0, srgb = 1, custom = 2, p3 = 11, pq = 16, hlg = 18;
    if (take(bits, 1))
        return;
    const bool has_icc = take(bits, 1), colour = take_enum(bits) == rgb;
    unsigned primaries = colour && has_icc ? custom : srgb;
    if (!has_icc) {
        skip_xy(bits, take_enum(bits) == custom);
        primaries = colour ? take_enum(bits) : srgb;
        skip_xy(bits, 3 * (primaries == custom));
        const unsigned curve = take(bits, 1) ? 0 : take_enum(bits);
        jxl->hdr_curve = curve == pq || curve == hlg;
    }
    jxl->primaries = primaries == srgb ? DN_PRIMARIES_SRGB
                     : primaries == p3 ? DN_PRIMARIES_P3
                                       : DN_PRIMARIES_OTHER;
}

/* 0 for floats. */
static int take_depth(Bits *bits)
{
    const bool floats = take(bits, 1);
    const unsigned depth = take_number(bits, (Code){{8, 10, 12, 1}, {0, 0, 0, 6}});
    take(bits, floats ? 4 : 0);
    return floats ? 0 : (int)depth;
}

static bool take_alpha(Bits *bits)
{
    if (take(bits, 1))
        return true;
    const unsigned kind = take_enum(bits);
    take_depth(bits);
    take_number(bits, (Code){.lengths = {0, 0, 0, 3}});
    const uint64_t name = take_number(bits, (Code){{0, 0, 16, 48}, {0, 4, 5, 10}});
    bits->at += 8 * name + 1;
    return kind == 0;
}

/* The header's fields, in the order of ISO 18181-1. A first bit says that all have their defaults.
 */
static void read_header(DnContainer *jxl, DnBytes codestream)
{
    Bits bits = {codestream, 16};
    jxl->pixels = take_size(&bits, false);
    jxl->bits = 8;
    if (take(&bits, 1))
        return;
    if (take(&bits, 1)) {
        take(&bits, 3);     /* The orientation. */
        if (take(&bits, 1)) /* A size to show it at. */
            take_size(&bits, false);
        if (take(&bits, 1))
            take_size(&bits, true);
        jxl->animated = take(&bits, 1);
    }
    jxl->bits = take_depth(&bits);
    take(&bits, 1);
    const unsigned channels = take_number(&bits, (Code){{0, 1, 2, 1}, {0, 0, 4, 12}});
    if (channels > 1 || (channels == 1 && !take_alpha(&bits))) {
        jxl->extras |= DN_PART_CHANNELS;
        return;
    }
    /* A JPEG that was repacked is not in the format's own colour space either. */
    jxl->lossless = !take(&bits, 1) && !dn_box_find(dn_bytes_of(jxl->file), "jbrd").data;
    read_colours(jxl, &bits);
}

static void read_box(DnContainer *jxl, const DnBox *box)
{
    if (dn_box_is(box, "jxlc") || dn_box_is(box, "jxlp")) {
        const DnBytes part = dn_rest(box->content, dn_box_is(box, "jxlp") ? 4 : 0);
        g_array_append_val(jxl->coded, part);
    } else if (dn_box_is(box, "Exif")) {
        jxl->extras |= dn_tags_read_exif(&jxl->tags, dn_box_exif(box->content));
    } else if (dn_box_is(box, "xml ")) {
        jxl->extras |= dn_tags_read_xmp(&jxl->tags, box->content);
    } else if (dn_box_is(box, "brob")) {
        jxl->packed_tags = true;
    } else {
        jxl->extras |= dn_box_is(box, "jhgm")   ? DN_PART_GAIN_MAP
                       : dn_box_is(box, "jumb") ? DN_PART_CREDENTIALS
                                                : 0;
    }
}

static bool is_codestream(DnBytes file)
{
    return dn_has_text(file, 0, "\xFF\x0A");
}

void dn_jxl_inspect(DnContainer *container)
{
    const DnBytes file = dn_bytes_of(container->file);
    DnBox box = {0};
    while (!is_codestream(file) && dn_box_next(file, &box))
        read_box(container, &box);
    container->whole = is_codestream(file) || (box.end == file.length && container->coded->len > 0);
    if (container->whole)
        read_header(container,
                    is_codestream(file) ? file : g_array_index(container->coded, DnBytes, 0));
}

void dn_jxl_assemble(DnAssembly *assembly, GByteArray *to)
{
    g_autoptr(GBytes) exif = NULL;
    g_autoptr(GBytes) xmp = NULL;
    dn_assembly_exif_and_xmp(assembly, &exif, &xmp);
    const DnBytes bare = dn_bytes_of(assembly->bare->file);
    dn_box_append(to, "JXL ", dn_bytes_of_text("\r\n\x87\n"));
    dn_box_append(to, "ftyp", (DnBytes){(const uint8_t *)"jxl \0\0\0\0jxl ", 12, true});
    const DnBytes level = is_codestream(bare) ? (DnBytes){0} : dn_box_find(bare, "jxll");
    if (level.data)
        dn_box_append(to, "jxll", level);
    if (exif) {
        g_autoptr(GBytes) content = dn_box_exif_content(exif);
        dn_box_append(to, "Exif", dn_bytes_of(content));
    }
    if (xmp)
        dn_box_append(to, "xml ", dn_bytes_of(xmp));
    g_autoptr(GByteArray) codestream = g_byte_array_new();
    for (guint i = 0; i < assembly->bare->coded->len; i++)
        dn_append(codestream, g_array_index(assembly->bare->coded, DnBytes, i));
    dn_box_append(to, "jxlc", dn_bytes_of_array(codestream));
}
