#include "plugin/files/metadata.h"

#include <string.h>

#include "plugin/containers/container.h"

/* As XML, with an element <tag name="…"> for each. */
static char *serialised(GimpImage *image)
{
    GimpMetadata *const metadata = gimp_image_get_metadata(image);
    char *const xml = metadata ? gimp_metadata_serialize(metadata) : NULL;
    if (metadata)
        g_object_unref(metadata);
    return xml ? xml : g_strdup("");
}

static void set_serialised(GimpImage *image, const char *xml)
{
    GimpMetadata *const metadata = gimp_metadata_deserialize(xml);
    if (metadata) {
        gimp_image_set_metadata(image, metadata);
        g_object_unref(metadata);
    }
}

static char *text_of(const char *xml, const char *tag)
{
    static const char *const entities[][2] = {
        {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&apos;", "'"}, {"&amp;", "&"}};
    g_autofree char *opening = g_strdup_printf("<tag name=\"%s\">", tag);
    const char *const found = strstr(xml, opening), *const start =
                                                        found ? found + strlen(opening) : "";
    GString *const text = g_string_new_len(start, (gssize)strcspn(start, "<"));
    for (size_t i = 0; i < G_N_ELEMENTS(entities); i++)
        g_string_replace(text, entities[i][0], entities[i][1], 0);
    return g_strstrip(g_string_free(text, FALSE));
}

static gint64 number_of(const char *xml, const char *tag)
{
    g_autofree char *text = text_of(xml, tag);
    return g_ascii_strtoll(text, NULL, 10);
}

DnShot dn_metadata_shot(GimpImage *image)
{
    DnShot shot = {0};
    g_autofree char *xml = serialised(image);
    g_autofree char *make = text_of(xml, "Exif.Image.Make");
    g_autofree char *model = text_of(xml, "Exif.Image.Model");
    /* Some makers repeat their name in the model's. */
    make[strcspn(make, " ")] = 0;
    const bool repeated = g_ascii_strncasecmp(model, make, strlen(make)) == 0;
    g_autofree char *camera =
        repeated || !*model ? g_strdup(model) : g_strjoin(" ", make, model, NULL);
    dn_shot_set_camera(&shot, camera);
    /* The usual tag has 16 bits. */
    gint64 iso = number_of(xml, "Exif.Photo.ISOSpeedRatings");
    if (iso <= 0 || iso == G_MAXUINT16)
        iso = number_of(xml, "Exif.Photo.RecommendedExposureIndex");
    shot.iso = (int)CLAMP(iso, 0, G_MAXINT);
    return shot;
}

int dn_metadata_orientation(GimpImage *image, gint64 absent)
{
    g_autofree char *xml = serialised(image);
    const gint64 tagged = number_of(xml, "Exif.Image.Orientation");
    const gint64 value = tagged ? tagged : absent;
    return value >= 1 && value <= 8 ? (int)value : 1;
}

void dn_metadata_set_upright(GimpImage *image)
{
    g_autofree char *xml = serialised(image);
    g_autoptr(GRegex) regex =
        g_regex_new("(<tag name=\"(?:Exif.Image|Xmp.tiff).Orientation\">)[2-8]", 0, 0, NULL);
    g_autofree char *upright = g_regex_replace(regex, xml, -1, 0, "\\g<1>1", 0, NULL);
    if (upright && !g_str_equal(upright, xml))
        set_serialised(image, upright);
}

/* GIMP gives them up only into a picture file, so it gets a PNG of one pixel. */
DnTags dn_metadata_tags(GimpImage *image)
{
    static const char pixel[] = "\x89PNG\r\n\x1A\n"
                                "\0\0\0\rIHDR\0\0\0\1\0\0\0\1\x08\0\0\0\0\x3A\x7E\x9B\x55"
                                "\0\0\0\nIDAT\x78\x9C\x63\x60\0\0\0\2\0\1\x48\xAF\xA4\x71"
                                "\0\0\0\0IEND\xAE\x42\x60\x82";
    GimpMetadata *const metadata = gimp_image_get_metadata(image);
    if (!metadata)
        return (DnTags){0};
    g_autoptr(GFile) file = gimp_temp_file("png");
    const bool saved = g_file_set_contents(g_file_peek_path(file), pixel, sizeof pixel - 1, NULL) &&
                       gimp_metadata_save_to_file(metadata, file, NULL);
    g_autoptr(GBytes) bytes = saved ? g_file_load_bytes(file, NULL, NULL, NULL) : NULL;
    g_file_delete(file, NULL, NULL);
    g_object_unref(metadata);
    g_auto(DnContainer) png = bytes ? dn_container_inspect(bytes) : (DnContainer){0};
    return dn_tags_copy(&png.tags);
}

void dn_metadata_set_tokens(GimpImage *image)
{
    set_serialised(image, "<?xml version='1.0' encoding='UTF-8'?><metadata>"
                          "<tag name=\"Exif.Image.Orientation\">1</tag>"
                          "<tag name=\"Xmp.xmp.Label\">-</tag></metadata>");
}
