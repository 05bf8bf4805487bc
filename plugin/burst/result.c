#include "plugin/burst/result.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/drawables/digest.h"
#include "plugin/filter/targets.h"

/* The same if it has more than 8 bits. */
static GimpPrecision deepened(GimpPrecision precision)
{
    return precision == GIMP_PRECISION_U8_LINEAR       ? GIMP_PRECISION_U16_LINEAR
           : precision == GIMP_PRECISION_U8_NON_LINEAR ? GIMP_PRECISION_U16_NON_LINEAR
           : precision == GIMP_PRECISION_U8_PERCEPTUAL ? GIMP_PRECISION_U16_PERCEPTUAL
                                                       : precision;
}

bool dn_result_open(DnBurstResult *result, const DnDrawable *reference, bool deep, GError **error)
{
    GimpImage *const image = gimp_item_get_image(GIMP_ITEM(reference->drawable));
    *result = (DnBurstResult){
        .image = image,
        .reference = reference,
        .digest = dn_drawable_digest(reference->drawable, dn_layer_rect(&reference->layer))};
    const GimpPrecision precision = gimp_image_get_precision(image);
    if (deep && deepened(precision) != precision) {
        result->deeper = gimp_image_new_with_precision(1, 1, gimp_image_get_base_type(image),
                                                       deepened(precision));
        g_autoptr(GimpColorProfile) profile = gimp_image_get_color_profile(image);
        if (profile)
            gimp_image_set_color_profile(result->deeper, profile);
    }
    GimpImage *const owner = result->deeper ? result->deeper : image;
    /* TRANSLATORS: the name of a new layer. */
    result->layer = gimp_layer_new(owner, _("Merged burst"), reference->layer.width,
                                   reference->layer.height, gimp_drawable_type(reference->drawable),
                                   100, gimp_image_get_default_new_layer_mode(image));
    if (!dn_gimp_agreed(error))
        return false;
    GeglBuffer *const pixels = gimp_drawable_get_buffer(GIMP_DRAWABLE(result->layer));
    result->target = dn_drawable_new(reference->drawable, gegl_buffer_get_format(pixels));
    dn_drawable_write_to(result->target, pixels, result->target->bounds);
    return true;
}

void dn_result_clear(DnBurstResult *result)
{
    g_clear_pointer(&result->target, dn_drawable_free);
    if (result->layer)
        gimp_item_delete(GIMP_ITEM(g_steal_pointer(&result->layer)));
    g_clear_pointer(&result->deeper, gimp_image_delete);
}

/* Takes the layer out of the result, as one of its image. */
static GimpLayer *take_layer(DnBurstResult *result)
{
    if (!result->deeper)
        return g_steal_pointer(&result->layer);
    gimp_image_insert_layer(result->deeper, result->layer, NULL, 0);
    GimpDrawable *const deep = GIMP_DRAWABLE(g_steal_pointer(&result->layer));
    if (!gimp_image_convert_precision(result->image, gimp_image_get_precision(result->deeper)))
        return NULL;
    GimpLayer *const layer = gimp_layer_new_from_drawable(deep, result->image);
    return layer && gimp_item_set_name(GIMP_ITEM(layer), _("Merged burst")) ? layer : NULL;
}

GimpLayer *dn_result_commit(DnBurstResult *result, GimpItem *top, GError **error)
{
    GimpImage *const image = result->image;
    g_clear_pointer(&result->target, dn_drawable_free);
    GimpItem *const group = gimp_item_get_parent(top);
    const int position = gimp_image_get_item_position(image, top);
    if (!dn_gimp_agreed(error))
        return NULL;
    /* GIMP stays usable while a plug-in works. */
    if (gimp_drawable_get_format(result->reference->drawable) != result->reference->native ||
        dn_drawable_digest(result->reference->drawable, dn_layer_rect(&result->reference->layer)) !=
            result->digest) {
        dn_fail(error, "%s", _("The image changed during merging, so nothing was applied."));
        return NULL;
    }
    gimp_image_undo_group_start(image);
    GimpLayer *const layer = take_layer(result);
    if (layer &&
        gimp_layer_set_offsets(layer, result->reference->offset_x, result->reference->offset_y))
        gimp_image_insert_layer(image, layer, GIMP_LAYER(group), position);
    const bool inserted = dn_gimp_agreed(error);
    gimp_image_undo_group_end(image);
    return inserted ? layer : NULL;
}
