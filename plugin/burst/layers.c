#include "plugin/burst/layers.h"

#include "core/burst/burst.h"
#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/params.h"

/* The reason for refusing it, with a %s for its name, or NULL. */
static const char *objection(const GimpImage *image, GimpItem *item)
{
    if (gimp_item_get_image(item) != image)
        return _("“%s” belongs to another image.");
    if (!gimp_item_is_layer(item))
        return _("“%s” is a mask or a channel. The frames of a burst are layers.");
    if (gimp_drawable_is_indexed(GIMP_DRAWABLE(item)))
        return _("“%s” has indexed colours. Convert the image to RGB first (Image › Mode).");
    if (gimp_layer_is_floating_sel(GIMP_LAYER(item)))
        return _("“%s” is a floating selection, so the result cannot go on a new layer.");
    return NULL;
}

static bool is_chosen(GimpItem *item, GimpDrawable *const *drawables)
{
    for (; item; item = gimp_item_get_parent(item))
        for (GimpDrawable *const *drawable = drawables; *drawable; drawable++)
            if (GIMP_ITEM(*drawable) == item)
                return true;
    return false;
}

static GPtrArray *chosen_layers(GimpImage *image, GimpDrawable *const *drawables)
{
    GPtrArray *const layers = g_ptr_array_new();
    for (GList *waiting = gimp_image_list_layers(image); waiting;) {
        GimpItem *const item = waiting->data;
        waiting = g_list_delete_link(waiting, waiting);
        if (gimp_item_is_group(item))
            waiting = g_list_concat(gimp_item_list_children(item), waiting);
        else if (is_chosen(item, drawables))
            g_ptr_array_add(layers, item);
    }
    return layers;
}

GPtrArray *dn_burst_layers(GimpImage *image, GimpDrawable **drawables, GError **error)
{
    GimpDrawable *none[] = {NULL};
    drawables = drawables ? drawables : none;
    for (GimpDrawable **drawable = drawables; *drawable; drawable++) {
        const char *const reason = objection(image, GIMP_ITEM(*drawable));
        if (reason) {
            g_autofree char *name = gimp_item_get_name(GIMP_ITEM(*drawable));
            dn_fail(error, reason, name);
            return NULL;
        }
    }
    g_autoptr(GPtrArray) layers = chosen_layers(image, drawables);
    const bool enough = layers->len >= 2 && layers->len <= DN_FRAMES_MAX;
    return dn_status_ok(enough ? DN_OK : DN_ERROR_FRAME_COUNT, error) ? g_steal_pointer(&layers)
                                                                      : NULL;
}
