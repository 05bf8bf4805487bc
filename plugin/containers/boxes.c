#include "plugin/containers/boxes.h"

#include <string.h>

enum {
    HEADING = 8,
    TO_THE_END = 0, /* Two lengths with a meaning. */
    LONG_LENGTH = 1,
};

bool dn_box_next(DnBytes within, DnBox *box)
{
    const DnBytes rest = dn_rest(within, box->end);
    const uint64_t stated = dn_number_at(rest, 0, 4),
                   heading = HEADING + 8 * (stated == LONG_LENGTH);
    const uint64_t length = stated == TO_THE_END    ? rest.length
                            : stated == LONG_LENGTH ? dn_number_at(rest, HEADING, 8)
                                                    : stated;
    if (length < heading || !dn_holds(rest, 0, length))
        return false;
    *box = (DnBox){"", dn_slice(rest, heading, length - heading), box->end + length};
    memcpy(box->type, rest.data + 4, 4);
    return true;
}

bool dn_box_is(const DnBox *box, const char *type)
{
    return g_str_equal(box->type, type);
}

DnBytes dn_box_find(DnBytes within, const char *type)
{
    for (DnBox box = {0}; dn_box_next(within, &box);)
        if (dn_box_is(&box, type))
            return box.content;
    return (DnBytes){.big_endian = true};
}

void dn_box_append(GByteArray *to, const char *type, DnBytes content)
{
    dn_append_number(to, 4, true, HEADING + content.length);
    dn_append_text(to, type);
    dn_append(to, content);
}

DnBytes dn_box_exif(DnBytes content)
{
    return dn_rest(content, 4 + dn_number_at(content, 0, 4));
}

GBytes *dn_box_exif_content(GBytes *exif)
{
    GByteArray *const content = g_byte_array_new();
    dn_append_number(content, 4, true, 0);
    dn_append(content, dn_bytes_of(exif));
    return g_byte_array_free_to_bytes(content);
}
