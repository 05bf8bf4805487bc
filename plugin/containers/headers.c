/* The headers of OpenEXR and FITS, of which GIMP keeps only what it needs for the pixels. */
#include <string.h>

#include "plugin/containers/readers.h"

/* `names` has a space before and after each. */
static bool is_among(DnBytes name, const char *names)
{
    g_autofree char *word =
        g_strdup_printf(" %.*s ", (int)MIN(name.length, 256), (const char *)name.data);
    return strstr(names, word) != NULL;
}

static DnParts extra_channels(DnBytes list)
{
    const int layout = 16; /* Bytes after each name. */
    for (DnBytes name; (name = dn_take_string(&list)).length > 0; list = dn_rest(list, layout))
        if (!is_among(name, " R G B A Y RY BY "))
            return DN_PART_CHANNELS;
    return 0;
}

void dn_exr_inspect(DnContainer *container)
{
    static const char coding[] = " channels chromaticities chunkCount compression dataWindow "
                                 "displayWindow lineOrder pixelAspectRatio screenWindowCenter "
                                 "screenWindowWidth tiles type ";
    const uint64_t several_parts = 1 << 12;
    DnBytes rest = dn_bytes_of(container->file);
    rest.big_endian = false;
    container->extras |= dn_number_at(rest, 4, 4) & several_parts ? DN_PART_PICTURES : 0;
    rest = dn_rest(rest, 8);
    for (DnBytes name; (name = dn_take_string(&rest)).length > 0;) {
        dn_take_string(&rest); /* Its type. */
        const uint64_t length = dn_number_at(rest, 0, 4);
        if (is_among(name, " channels "))
            container->extras |= extra_channels(dn_slice(rest, 4, length));
        if (is_among(name, " dataWindow ")) /* Its corners, which may be negative. */
            dn_container_add_size(
                container, (uint32_t)(dn_number_at(rest, 12, 4) - dn_number_at(rest, 4, 4) + 1),
                (uint32_t)(dn_number_at(rest, 16, 4) - dn_number_at(rest, 8, 4) + 1));
        container->extras |= is_among(name, coding) ? 0 : DN_PART_HEADER;
        rest = dn_rest(rest, 4 + length);
    }
    container->whole = rest.length > 0;
    container->lossless = true;
}

void dn_fits_inspect(DnContainer *container)
{
    enum {
        CARD = 80,
        KEYWORD = 8,
        BLOCK = 2880,
    };
    static const char coding[] = " SIMPLE BITPIX NAXIS NAXIS1 NAXIS2 NAXIS3 EXTEND BZERO BSCALE "
                                 "DATAMIN DATAMAX COMMENT ";
    const DnBytes file = dn_bytes_of(container->file);
    double data_bytes = 1;
    size_t at = 0;
    container->pixels = 1;
    for (; dn_holds(file, at, CARD) && !dn_has_text(file, at, "END     "); at += CARD) {
        g_autofree char *card = g_strndup((const char *)file.data + at, CARD);
        const DnBytes keyword = dn_slice(file, at, MIN(strcspn(card, " "), (size_t)KEYWORD));
        const double value = g_ascii_strtod(card + KEYWORD + 1, NULL);
        if (is_among(keyword, " BITPIX NAXIS1 NAXIS2 NAXIS3 "))
            data_bytes *= card[0] == 'B' ? ABS(value) / 8 : value;
        container->pixels *= is_among(keyword, " NAXIS1 NAXIS2 ") ? value : 1;
        container->colour_planes |= is_among(keyword, " NAXIS3 ") && value > 1;
        container->extras |= keyword.length == 0 || is_among(keyword, coding) ? 0 : DN_PART_HEADER;
    }
    const size_t data_at = (at / BLOCK + 1) * BLOCK;
    container->whole = (double)data_at + data_bytes <= (double)file.length;
    container->extras |=
        DN_PART_SCALE |
        ((double)data_at + data_bytes + BLOCK < (double)file.length ? DN_PART_PICTURES : 0);
    container->lossless = true;
}
