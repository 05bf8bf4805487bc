#include "plugin/containers/parts.h"

#include "host/base/i18n.h"

static const struct {
    DnPart part;
    const char *name;
} names[] = {
    /* TRANSLATORS: these follow "Left out:", in a list. */
    {DN_PART_GAIN_MAP, N_("the HDR gain map")},
    {DN_PART_VIDEO, N_("the motion video")},
    {DN_PART_PICTURES, N_("further pictures, such as a depth map")},
    {DN_PART_PAGES, N_("any pages after the first")},
    {DN_PART_LAYERS, N_("the separate layers")},
    {DN_PART_CHANNELS, N_("extra channels")},
    {DN_PART_TRANSPARENCY, N_("transparency")},
    {DN_PART_DEPTH, N_("part of the bit depth")},
    {DN_PART_COLOUR_MODEL, N_("CMYK (the result is RGB)")},
    {DN_PART_PROFILE, N_("the colour profile")},
    {DN_PART_EXIF, N_("Exif tags")},
    {DN_PART_MAKER_NOTES, N_("the maker notes")},
    {DN_PART_XMP, N_("XMP tags")},
    {DN_PART_REGIONS, N_("the places of tagged faces")},
    {DN_PART_IPTC, N_("IPTC tags")},
    {DN_PART_TEXTS, N_("notes in text")},
    {DN_PART_PATHS, N_("clipping paths")},
    {DN_PART_CREDENTIALS, N_("the content credentials")},
    {DN_PART_HEADER, N_("the header's keywords")},
    {DN_PART_SCALE, N_("the scale of the values")},
    {DN_PART_PRIVATE, N_("other programs' own data")},
    {DN_PART_UNCHECKED, N_("whatever GIMP does not export to this format")},
};

char *dn_parts_names(DnParts parts)
{
    GString *const text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        if (parts & names[i].part)
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", _(names[i].name));
    return g_string_free(text, FALSE);
}

const char *dn_damage_message(void)
{
    return _("The file is cut short or damaged.");
}

const char *dn_palette_advice(void)
{
    return _("The picture has a palette of colours, as drawings do. Save it as RGB first.");
}
