#include "plugin/containers/xmp.h"

#include <glib.h>
#include <string.h>

#define NOTE_NAMESPACE "http://ns.adobe.com/xmp/note/"
#define DC_NAMESPACE "http://purl.org/dc/elements/1.1/"

static const char empty_packet[] =
    "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">"
    "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"></rdf:RDF></x:xmpmeta>";

static void replace(char **xmp, const char *pattern, const char *replacement)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DOTALL, 0, NULL);
    char *const changed = *xmp ? g_regex_replace(regex, *xmp, -1, 0, replacement, 0, NULL) : NULL;
    if (changed) {
        g_free(*xmp);
        *xmp = changed;
    }
}

/* The prefix that the packet gives a namespace, as a pattern; NULL if it has none. */
static char *prefix_of(const char *xmp, const char *namespace)
{
    g_autofree char *escaped = g_regex_escape_string(namespace, -1);
    g_autofree char *pattern = g_strdup_printf("xmlns:([\\w.-]+)\\s*=\\s*[\"']%s[\"']", escaped);
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return xmp && g_regex_match(regex, xmp, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

/* Written as attributes or as elements. `names` is a pattern. */
static void remove_properties(char **xmp, const char *namespace, const char *names)
{
    g_autofree char *prefix = prefix_of(*xmp, namespace);
    if (!prefix)
        return;
    g_autofree char *elements =
        g_strdup_printf("<(%s:(?:%s))(?=[\\s/>])(?:[^>]*/>|.*?</\\1\\s*>)", prefix, names);
    g_autofree char *attributes =
        g_strdup_printf("\\s%s:(?:%s)\\s*=\\s*(?:\"[^\"]*\"|'[^']*')", prefix, names);
    replace(xmp, elements, "");
    replace(xmp, attributes, "");
    /* Readers look for the namespace, too. */
    g_autofree char *use = g_strdup_printf("[\\s<]%s:", prefix);
    g_autofree char *declaration =
        g_strdup_printf("\\sxmlns:%s\\s*=\\s*(?:\"[^\"]*\"|'[^']*')", prefix);
    if (!g_regex_match_simple(use, *xmp, 0, 0))
        replace(xmp, declaration, "");
}

void dn_xmp_set_upright(char **xmp)
{
    g_autofree char *prefix = prefix_of(*xmp, "http://ns.adobe.com/tiff/1.0/");
    if (!prefix)
        return;
    g_autofree char *pattern =
        g_strdup_printf("(%s:Orientation\\s*(?:=\\s*[\"']|>)\\s*)[2-8]", prefix);
    replace(xmp, pattern, "\\g<1>1");
}

void dn_xmp_remove_attachments(char **xmp)
{
    static const char *const announcements[][2] = {
        {"http://ns.google.com/photos/1.0/container/", "\\w+"},
        {"http://ns.google.com/photos/1.0/container/item/", "\\w+"},
        {"http://ns.google.com/photos/dd/1.0/device/", "Container"},
        {"http://ns.google.com/photos/1.0/camera/", "(?:MotionPhoto|MicroVideo)\\w*"},
        {"http://ns.adobe.com/hdr-gain-map/1.0/", "\\w+"},
        {"http://ns.apple.com/HDRGainMap/1.0/", "\\w+"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(announcements); i++)
        remove_properties(xmp, announcements[i][0], announcements[i][1]);
}

bool dn_xmp_remove_regions(char **xmp)
{
    const size_t length = *xmp ? strlen(*xmp) : 0;
    remove_properties(xmp, "http://www.metadataworkinggroup.com/schemas/regions/", "Regions");
    remove_properties(xmp, "http://ns.microsoft.com/photo/1.2/", "RegionInfo");
    remove_properties(xmp, "http://iptc.org/std/Iptc4xmpExt/2008-02-29/", "ImageRegion");
    return length > 0 && strlen(*xmp) < length;
}

/* False if the packet has no end to put it before. */
static bool add_descriptions(char **xmp, const char *descriptions, size_t length)
{
    const char *const packet = *xmp ? *xmp : empty_packet;
    const char *const end = g_strrstr(packet, "</rdf:RDF");
    if (!end)
        return false;
    GString *const text = g_string_new(packet);
    g_string_insert_len(text, end - packet, descriptions, (gssize)length);
    g_free(*xmp);
    *xmp = g_string_free(text, FALSE);
    return true;
}

void dn_xmp_join(char **xmp, const char *extension)
{
    const char *const start = strstr(extension, "<rdf:Description");
    const char *const end = g_strrstr(extension, "</rdf:RDF");
    remove_properties(xmp, NOTE_NAMESPACE, "HasExtendedXMP");
    if (start && end && end > start)
        add_descriptions(xmp, start, end - start);
}

char *dn_xmp_pointing_at(const char *digest)
{
    g_autofree char *description =
        g_strdup_printf("<rdf:Description rdf:about=\"\" xmlns:xmpNote=\"" NOTE_NAMESPACE
                        "\" xmpNote:HasExtendedXMP=\"%s\"/>",
                        digest);
    char *xmp = NULL;
    add_descriptions(&xmp, description, strlen(description));
    return xmp;
}

/* Of a property that is written as an attribute or as an element, with its markup; or NULL. */
static char *value_of(const char *xmp, const char *name)
{
    g_autofree char *pattern = g_strdup_printf(
        "(?:<%s(?=[\\s>]).*?</%s|\\s%s\\s*=\\s*(?:\"[^\"]*|'[^']*))", name, name, name);
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, xmp, 0, &match) ? g_match_info_fetch(match, 0) : NULL;
}

bool dn_xmp_add_text(char **xmp, const char *keyword, const char *text)
{
    static const char in_any_language[] = "<rdf:Alt><rdf:li xml:lang=\"x-default\">";
    static const char after_language[] = "</rdf:li></rdf:Alt>";
    static const struct {
        const char *keyword, *prefix, *namespace, *name, *before, *after;
    } places[] = {
        {"Title", "dc", DC_NAMESPACE, "title", in_any_language, after_language},
        {"Author", "dc", DC_NAMESPACE, "creator", "<rdf:Seq><rdf:li>", "</rdf:li></rdf:Seq>"},
        {"Copyright", "dc", DC_NAMESPACE, "rights", in_any_language, after_language},
        {"Description", "dc", DC_NAMESPACE, "description", in_any_language, after_language},
        {"Source", "dc", DC_NAMESPACE, "source", "", ""},
        {"Software", "xmp", "http://ns.adobe.com/xap/1.0/", "CreatorTool", "", ""},
        {"Comment", "exif", "http://ns.adobe.com/exif/1.0/", "UserComment", in_any_language,
         after_language},
    };
    size_t i = 0;
    while (i < G_N_ELEMENTS(places) && g_ascii_strcasecmp(places[i].keyword, keyword) != 0)
        i++;
    /* XML cannot hold control characters. */
    if (i == G_N_ELEMENTS(places) ||
        g_regex_match_simple("[\\x01-\\x08\\x0B\\x0C\\x0E-\\x1F]", text, 0, 0))
        return false;
    g_autofree char *escaped = g_markup_escape_text(text, -1);
    g_autofree char *name = g_strdup_printf("%s:%s", places[i].prefix, places[i].name);
    if (*xmp && strstr(*xmp, name)) {
        g_autofree char *value = value_of(*xmp, name);
        return value && (strstr(value, escaped) || strstr(value, text));
    }
    g_autofree char *description = g_strdup_printf(
        "<rdf:Description rdf:about=\"\" xmlns:%s=\"%s\"><%s>%s%s%s</%s></rdf:Description>",
        places[i].prefix, places[i].namespace, name, places[i].before, escaped, places[i].after,
        name);
    return add_descriptions(xmp, description, strlen(description));
}

void dn_xmp_unwrap(char **xmp)
{
    replace(xmp, "<\\?xpacket[^>]*>", "");
    if (*xmp)
        g_strstrip(*xmp);
}
