#include "plugin/files/metadata.h"

#include <string.h>

#include "plugin/containers/container.h"

/* libgimp gives and takes the tags as XML, with an element <tag name="…"> for each value. */
typedef struct {
    char *name, *encoding, *text; /* The encoding is NULL for plain text. */
} Tag;

static void clear_tag(void *data)
{
    const Tag *const tag = data;
    g_free(tag->name);
    g_free(tag->encoding);
    g_free(tag->text);
}

static void on_element(G_GNUC_UNUSED GMarkupParseContext *context, const char *element,
                       const char **names, const char **values, void *tags, GError **error)
{
    Tag tag = {0};
    if (g_str_equal(element, "tag") &&
        g_markup_collect_attributes(element, names, values, error, G_MARKUP_COLLECT_STRDUP, "name",
                                    &tag.name, G_MARKUP_COLLECT_STRDUP | G_MARKUP_COLLECT_OPTIONAL,
                                    "encoding", &tag.encoding, G_MARKUP_COLLECT_INVALID))
        g_array_append_val(tags, tag);
}

static void on_text(GMarkupParseContext *context, const char *text, gsize length, void *user,
                    G_GNUC_UNUSED GError **error)
{
    const GArray *const tags = user;
    Tag *const last = tags->len ? &g_array_index(tags, Tag, tags->len - 1) : NULL;
    if (last && !last->text && g_str_equal(g_markup_parse_context_get_element(context), "tag"))
        last->text = g_strndup(text, length);
}

static GArray *tags_of(GimpImage *image)
{
    static const GMarkupParser parser = {.start_element = on_element, .text = on_text};
    GArray *const tags = g_array_new(FALSE, FALSE, sizeof(Tag));
    g_array_set_clear_func(tags, clear_tag);
    GimpMetadata *const metadata = gimp_image_get_metadata(image);
    if (!metadata)
        return tags;
    g_autofree char *xml = gimp_metadata_serialize(metadata);
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, tags, NULL);
    g_markup_parse_context_parse(context, xml, -1, NULL);
    g_object_unref(metadata);
    return tags;
}

/* Takes the metadata, which may be NULL. */
static void give(GimpImage *image, GimpMetadata *metadata)
{
    if (metadata) {
        gimp_image_set_metadata(image, metadata);
        g_object_unref(metadata);
    }
}

static void set_tags(GimpImage *image, const Tag *tags, size_t count)
{
    g_autoptr(GString) xml = g_string_new("<?xml version='1.0' encoding='UTF-8'?><metadata>");
    for (const Tag *tag = tags; tag < tags + count; tag++) {
        const char *const text = tag->text ? tag->text : "";
        g_autofree char *element =
            tag->encoding ? g_markup_printf_escaped("<tag name='%s' encoding='%s'>%s</tag>",
                                                    tag->name, tag->encoding, text)
                          : g_markup_printf_escaped("<tag name='%s'>%s</tag>", tag->name, text);
        g_string_append(xml, element);
    }
    give(image, gimp_metadata_deserialize(g_string_append(xml, "</metadata>")->str));
}

static char *text_of(const GArray *tags, const char *name)
{
    for (guint i = 0; i < tags->len; i++) {
        const Tag tag = g_array_index(tags, Tag, i);
        if (g_str_equal(tag.name, name) && tag.text && !tag.encoding)
            return g_strstrip(g_strdup(tag.text));
    }
    return g_strdup("");
}

static gint64 number_of(const GArray *tags, const char *name)
{
    g_autofree char *text = text_of(tags, name);
    return g_ascii_strtoll(text, NULL, 10);
}

DnShot dn_metadata_shot(GimpImage *image)
{
    DnShot shot = {0};
    g_autoptr(GArray) tags = tags_of(image);
    g_autofree char *make = text_of(tags, "Exif.Image.Make");
    g_autofree char *model = text_of(tags, "Exif.Image.Model");
    /* Some makers repeat their name in the model's. */
    make[strcspn(make, " ")] = 0;
    const bool repeated = g_ascii_strncasecmp(model, make, strlen(make)) == 0;
    g_autofree char *camera =
        repeated || !*model ? g_strdup(model) : g_strjoin(" ", make, model, NULL);
    dn_shot_set_camera(&shot, camera);
    /* The usual tag has 16 bits. */
    gint64 iso = number_of(tags, "Exif.Photo.ISOSpeedRatings");
    if (iso <= 0 || iso == G_MAXUINT16)
        iso = number_of(tags, "Exif.Photo.RecommendedExposureIndex");
    shot.iso = (int)CLAMP(iso, 0, G_MAXINT);
    return shot;
}

int dn_metadata_orientation(GimpImage *image, gint64 absent)
{
    g_autoptr(GArray) tags = tags_of(image);
    const gint64 tagged = number_of(tags, "Exif.Image.Orientation");
    const gint64 value = tagged ? tagged : absent;
    return value >= 1 && value <= 8 ? (int)value : 1;
}

void dn_metadata_set_upright(GimpImage *image)
{
    g_autoptr(GArray) tags = tags_of(image);
    for (guint i = 0; i < tags->len; i++) {
        Tag *const tag = &g_array_index(tags, Tag, i);
        if (g_str_equal(tag->name, "Exif.Image.Orientation") ||
            g_str_equal(tag->name, "Xmp.tiff.Orientation")) {
            g_free(tag->text);
            tag->text = g_strdup("1");
        }
    }
    if (tags->len > 0)
        set_tags(image, &g_array_index(tags, Tag, 0), tags->len);
}

void dn_metadata_load(GimpImage *image, GFile *file)
{
    give(image, gimp_metadata_load_from_file(file, NULL));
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
    static const Tag tokens[] = {{"Exif.Image.Orientation", NULL, "1"},
                                 {"Xmp.xmp.Label", NULL, "-"}};
    set_tags(image, tokens, G_N_ELEMENTS(tokens));
}
