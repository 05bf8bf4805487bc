#include "plugin/files/picture.h"

#include <math.h>

#include "bridge/i18n.h"
#include "bridge/small-files.h"
#include "plugin/drawables/targets.h"
#include "plugin/files/metadata.h"

/* For thumbnails that are not marked: a small second page, of the first page's shape. */
static bool looks_like_thumbnail(GimpLayer *second, GimpLayer *first)
{
    const int largest = 256;
    const double width = gimp_drawable_get_width(GIMP_DRAWABLE(second));
    const double height = gimp_drawable_get_height(GIMP_DRAWABLE(second));
    const double scale = width / gimp_drawable_get_width(GIMP_DRAWABLE(first));
    return MAX(width, height) <= largest && scale != 1 &&
           fabs(height - scale * gimp_drawable_get_height(GIMP_DRAWABLE(first))) < 2;
}

/* The last page is the top layer. */
static void drop_thumbnails(const DnPictureFile *picture)
{
    g_autofree GimpLayer **layers = gimp_image_get_layers(picture->image);
    const int count = (int)gimp_core_object_array_get_length((GObject **)layers);
    uint64_t thumbnails =
        count == picture->container.pages && count < 64 ? picture->container.thumbnails : 0;
    if (count == 2 && thumbnails == 0 && looks_like_thumbnail(layers[0], layers[1]))
        thumbnails = 2;
    if (thumbnails == 0 || thumbnails == ((uint64_t)1 << count) - 1)
        return;
    for (int page = 0; page < count; page++)
        if (thumbnails >> page & 1)
            gimp_image_remove_layer(picture->image, layers[count - 1 - page]);
    gimp_image_resize_to_layers(picture->image);
}

bool dn_picture_open(DnPictureFile *picture, GFile *file, GError **error)
{
    *picture = (DnPictureFile){.file = file};
    if (!g_file_peek_path(file))
        return dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    if (g_file_query_file_type(file, G_FILE_QUERY_INFO_NONE, NULL) != G_FILE_TYPE_REGULAR)
        return dn_fail(error, "%s", _("There is no such file."));
    picture->bytes = g_mapped_file_new(g_file_peek_path(file), FALSE, error);
    if (!picture->bytes)
        return false;
    picture->container =
        dn_container_inspect((const uint8_t *)g_mapped_file_get_contents(picture->bytes),
                             g_mapped_file_get_length(picture->bytes));
    if (!picture->container.whole)
        return dn_fail(error, "%s", _("The file is cut short or damaged."));
    picture->image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, file);
    if (!picture->image)
        return dn_fail(error, "%s", _("GIMP cannot open the file."));
    gimp_image_undo_disable(picture->image);
    if (picture->container.format == DN_FORMAT_TIFF)
        drop_thumbnails(picture);
    return true;
}

bool dn_picture_fits(const DnPictureFile *picture, DnFormat format, GError **error)
{
    g_autofree GimpLayer **layers = gimp_image_get_layers(picture->image);
    if (picture->container.animated)
        return dn_fail(error, "%s", _("The file is an animation."));
    const bool pages =
        dn_formats[picture->container.format].layers == DN_LAYERS_PAGES && layers[0] && layers[1];
    return !pages || dn_formats[format].layers != DN_LAYERS_ONE ||
           dn_fail(error, "%s", _("The file has several pages, which only a TIFF can hold."));
}

/* What is left to do, by Exif's numbers. GIMP's loaders turn some pictures themselves. */
static int orientation_of(GimpImage *image)
{
    g_autoptr(GimpMetadata) metadata = gimp_image_get_metadata(image);
    return dn_metadata_orientation(metadata);
}

/* Not gimp_image_policy_rotate, which obeys a preference. */
static void turn_upright(GimpImage *image)
{
    const int orientation = orientation_of(image);
    if (orientation == 3 || orientation == 4)
        gimp_image_rotate(image, GIMP_ROTATE_DEGREES180);
    else if (orientation >= 5)
        gimp_image_rotate(image, orientation <= 6 ? GIMP_ROTATE_DEGREES90 : GIMP_ROTATE_DEGREES270);
    if (orientation == 2 || orientation == 4 || orientation == 5 || orientation == 7)
        gimp_image_flip(image, GIMP_ORIENTATION_HORIZONTAL);
    g_autoptr(GimpMetadata) metadata = orientation > 1 ? gimp_image_get_metadata(image) : NULL;
    if (metadata) {
        gexiv2_metadata_try_set_orientation(GEXIV2_METADATA(metadata), GEXIV2_ORIENTATION_NORMAL,
                                            NULL);
        gimp_image_set_metadata(image, metadata);
    }
}

static void choose_options(const DnPictureFile *picture, DnFormat format, int quality,
                           GObject *config)
{
    if (format == DN_FORMAT_JPEG)
        g_object_set(config, "quality", quality / 100.0, "sub-sampling", "sub-sampling-1x1", NULL);
    else if (format == DN_FORMAT_PNG)
        g_object_set(config, "format", "auto", "compression", 6, "bkgd", FALSE, "save-transparent",
                     TRUE, NULL);
    else if (format == DN_FORMAT_TIFF)
        g_object_set(config, "compression", "adobe_deflate", "save-transparent-pixels", TRUE, NULL);
    else
        g_object_set(config, "quality", (double)quality, "lossless",
                     (gboolean)picture->container.lossless, "use-sharp-yuv", TRUE, NULL);
}

static bool export_as(const DnPictureFile *picture, GFile *target, DnFormat format, int quality,
                      gboolean with_tags, GError **error)
{
    GimpProcedure *exporter =
        gimp_pdb_lookup_procedure(gimp_get_pdb(), dn_formats[format].exporter);
    if (!exporter)
        return dn_fail(error, _("This GIMP lacks %s."), dn_formats[format].exporter);
    g_autoptr(GimpProcedureConfig) config = gimp_procedure_create_config(exporter);
    g_object_set(config, "run-mode", GIMP_RUN_NONINTERACTIVE, "image", picture->image, "file",
                 target, "include-exif", with_tags, "include-iptc", with_tags, "include-xmp",
                 with_tags, "include-thumbnail", FALSE, "include-color-profile", TRUE, NULL);
    if (dn_formats[format].has_comment)
        g_object_set(config, "include-comment",
                     format == DN_FORMAT_PNG && picture->container.format == format, NULL);
    choose_options(picture, format, quality, G_OBJECT(config));
    gimp_value_array_unref(gimp_procedure_run_config(exporter, config));
    return dn_gimp_agreed(error);
}

bool dn_picture_write(const DnPictureFile *picture, GFile *target, int quality, GError **error)
{
    const DnFormat format = dn_format_of_name(g_file_peek_path(target)),
                   source = picture->container.format;
    g_autoptr(GimpMetadata) tags =
        source != DN_FORMAT_UNLISTED ? gimp_metadata_load_from_file(picture->file, NULL) : NULL;
    if (format == DN_FORMAT_JPEG && source == DN_FORMAT_JPEG &&
        dn_metadata_orientation(tags) == orientation_of(picture->image))
        return export_as(picture, target, format, quality, FALSE, error) &&
               dn_metadata_graft(picture->bytes, target, error);

    /* Viewers of the other formats cannot be relied on to follow the tag. */
    turn_upright(picture->image);
    if (format == DN_FORMAT_UNLISTED) {
        gimp_file_save(GIMP_RUN_NONINTERACTIVE, picture->image, target, NULL);
        return dn_gimp_agreed(error);
    }
    return export_as(picture, target, format, quality, tags == NULL, error) &&
           (!tags || dn_metadata_copy(tags, target, error));
}

void dn_picture_close(DnPictureFile *picture)
{
    g_clear_pointer(&picture->bytes, g_mapped_file_unref);
    g_clear_pointer(&picture->image, gimp_image_delete);
}
