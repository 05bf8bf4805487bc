#include "plugin/files/convert.h"

#include "plugin/files/picture.h"

static bool denoise(const DnConversion *conversion, const DnPictureFile *picture, DnFormat format,
                    DnProfile *profile, GError **error)
{
    g_autofree GimpDrawable **drawables =
        dn_formats[picture->container.format].layers == DN_LAYERS_DOCUMENT
            ? gimp_image_get_selected_drawables(picture->image)
            : (GimpDrawable **)gimp_image_get_layers(picture->image);
    const bool new_layer =
        conversion->request->new_layer && dn_formats[format].layers == DN_LAYERS_DOCUMENT;
    g_autoptr(DnTargets) targets = dn_targets_new(picture->image, drawables, new_layer, error);
    return targets && dn_apply(targets, conversion->request, conversion->monitor, profile, error);
}

bool dn_convert(const DnConversion *conversion, GFile *original, GFile *draft, DnProfile *profile,
                GError **error)
{
    const DnFormat format = dn_format_of_name(g_file_peek_path(draft));
    g_auto(DnPictureFile) picture = {0};
    g_file_delete(draft, NULL, NULL);
    const bool done = dn_picture_open(&picture, original, error) &&
                      dn_picture_fits(&picture, format, error) &&
                      denoise(conversion, &picture, format, profile, error) &&
                      dn_picture_write(&picture, draft, conversion->quality, error);
    if (!done)
        g_file_delete(draft, NULL, NULL);
    return done;
}

bool dn_move_into_place(GFile *draft, GFile *result, GError **error)
{
    const bool moved = g_file_move(draft, result, G_FILE_COPY_OVERWRITE, NULL, NULL, NULL, error);
    if (!moved)
        g_file_delete(draft, NULL, NULL);
    return moved;
}
