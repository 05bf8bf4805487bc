#include "plugin/filter/targets.h"

#include <gmodule.h>

#include "host/base/i18n.h"
#include "host/drawables/digest.h"

/* `message` has a %s for the drawable's name. */
static char *naming(const char *message, GimpDrawable *drawable)
{
    g_autofree char *name = gimp_item_get_name(GIMP_ITEM(drawable));
    return g_strdup_printf(message, name);
}

static bool refuse(GError **error, const char *message)
{
    g_set_error_literal(error, GIMP_PLUG_IN_ERROR, 0, message);
    return false;
}

static bool refuse_drawable(GError **error, const char *message, GimpDrawable *drawable)
{
    g_autofree char *text = naming(message, drawable);
    return refuse(error, text);
}

bool dn_gimp_agreed(GError **error)
{
    GimpPDB *pdb = gimp_get_pdb();
    return gimp_pdb_get_last_status(pdb) == GIMP_PDB_SUCCESS ||
           refuse(error, gimp_pdb_get_last_error(pdb));
}

/* A lock also covers a layer's mask, and everything in a group. */
static bool is_locked(GimpItem *item)
{
    while (item && !gimp_item_get_lock_content(item))
        item = gimp_item_is_layer_mask(item)
                   ? GIMP_ITEM(gimp_layer_from_mask(GIMP_LAYER_MASK(item)))
                   : gimp_item_get_parent(item);
    return item != NULL;
}

/* GIMP 3.2 has these layers, and 3.0's library has no functions for them, so they are looked up by
 * name. Their procedures cannot be run in any other way. */
static bool call_on_layer(const char *name, GimpDrawable *layer)
{
    GModule *program = g_module_open(NULL, G_MODULE_BIND_LAZY);
    gboolean (*function)(void *) = NULL;
    const bool answer =
        program && g_module_symbol(program, name, (void **)&function) && function(layer);
    g_clear_pointer(&program, g_module_close);
    return answer;
}

/* It is of this type, and GIMP still draws it from its file or its path. */
static bool is_live(GimpDrawable *drawable, const char *type)
{
    return g_str_equal(G_OBJECT_TYPE_NAME(drawable), type) &&
           !call_on_layer("gimp_rasterizable_is_rasterized", drawable);
}

static const char *objection_to_locks(GimpItem *item)
{
    return is_locked(item)
               ? _("The pixels of “%s” are locked. Unlock it, and any group that it is in.")
               : NULL;
}

static const char *objection_to_effect(const DnTargets *targets, GimpItem *item)
{
    if (!gimp_item_is_layer(item) || gimp_layer_is_floating_sel(GIMP_LAYER(item)))
        return _("“%s” is a mask, a channel or a floating selection, so it cannot have an effect.");
    if (targets->both_sides)
        return _("An effect on “%s” cannot have a strength outside the selection.");
    return objection_to_locks(item);
}

/* The reason for refusing the drawable, with a %s for its name, or NULL. */
static const char *objection(const DnTargets *targets, GimpDrawable *drawable)
{
    GimpItem *item = GIMP_ITEM(drawable);
    if (gimp_item_get_image(item) != targets->image)
        return _("“%s” belongs to another image.");
    if (gimp_drawable_is_indexed(drawable))
        return _("“%s” has indexed colours. Convert the image to RGB first (Image › Mode).");
    const bool new_layer = targets->destination == DN_ONTO_NEW_LAYER;
    if (targets->destination == DN_AS_EFFECT)
        return objection_to_effect(targets, item);
    if (gimp_item_is_group(item))
        return _("“%s” is a layer group. Select the layers inside it instead.");
    if (new_layer && !gimp_item_is_layer(item))
        return _("“%s” is a mask or a channel, so the result cannot go on a new layer.");
    if (new_layer && gimp_layer_is_floating_sel(GIMP_LAYER(item)))
        return _("“%s” is a floating selection, so the result cannot go on a new layer.");
    if (!new_layer && is_live(drawable, "GimpLinkLayer"))
        return _("“%s” is a link layer, and would lose its link. Put the result on a new layer, or "
                 "use the layer effect.");
    if (!new_layer && is_live(drawable, "GimpVectorLayer"))
        return _("“%s” is a vector layer, and would be rasterised. Put the result on a new layer, "
                 "or use the layer effect.");
    /* A new layer leaves the original as it is, so only the groups around it must be open. */
    return objection_to_locks(new_layer ? gimp_item_get_parent(item) : item);
}

static bool examine(const DnTargets *targets, GimpDrawable *drawable, DnTarget *target,
                    GError **error)
{
    if (!gimp_item_is_valid(GIMP_ITEM(drawable)))
        return refuse(error, _("The layer no longer exists."));
    DnRect region = {0};
    if (!gimp_drawable_mask_intersect(drawable, &region.x, &region.y, &region.width,
                                      &region.height))
        region = (DnRect){0};
    /* That also fails for a drawable that was never added to its image. */
    if (!dn_gimp_agreed(error))
        return false;
    const char *reason = objection(targets, drawable);
    if (reason)
        return refuse_drawable(error, reason, drawable);

    *target = (DnTarget){
        .source = drawable,
        .destination = drawable,
        .region = region,
        .width = gimp_drawable_get_width(drawable),
        .height = gimp_drawable_get_height(drawable),
        .format = gimp_drawable_get_format(drawable),
    };
    if (targets->both_sides)
        target->region = (DnRect){0, 0, target->width, target->height};
    return true;
}

static bool is_listed(const DnTargets *targets, const GimpDrawable *drawable)
{
    for (size_t i = 0; i < targets->count; i++)
        if (targets->items[i].source == drawable)
            return true;
    return false;
}

DnTargets *dn_targets_new(GimpImage *image, GimpDrawable **drawables, DnDestination destination,
                          bool outside, GError **error)
{
    const size_t count = drawables ? gimp_core_object_array_get_length((GObject **)drawables) : 0;
    if (count == 0) {
        refuse(error, _("No layer is selected: there is no drawable to denoise."));
        return NULL;
    }
    DnTargets *targets = g_new(DnTargets, 1);
    *targets = (DnTargets){.image = image,
                           .items = g_new(DnTarget, count),
                           .destination = destination,
                           .both_sides = outside && !gimp_selection_is_empty(image)};
    /* The selection is not limited by itself. */
    for (size_t i = 0; targets->both_sides && i < count; i++)
        targets->both_sides = !GIMP_IS_SELECTION(drawables[i]);
    for (size_t i = 0; i < count; i++) {
        if (is_listed(targets, drawables[i]))
            continue;
        if (!examine(targets, drawables[i], &targets->items[targets->count], error)) {
            dn_targets_free(targets);
            return NULL;
        }
        targets->count++;
    }
    return targets;
}

bool dn_target_is_selected(const DnTarget *target)
{
    return target->region.width > 0 && target->region.height > 0;
}

char *dn_target_unselected_message(GimpDrawable *drawable)
{
    return naming(_("The selection does not touch “%s”, so it was left as it is."), drawable);
}

bool dn_targets_prepare(DnTargets *targets, GError **error)
{
    for (size_t i = 0; i < targets->count; i++) {
        DnTarget *target = &targets->items[i];
        target->digest = dn_drawable_digest(target->source, target->region);
        if (targets->destination != DN_ONTO_NEW_LAYER || !dn_target_is_selected(target))
            continue;
        GimpLayer *copy = gimp_layer_copy(GIMP_LAYER(target->source));
        if (!dn_gimp_agreed(error))
            return false;
        target->destination = GIMP_DRAWABLE(copy);
    }
    return true;
}

/* GIMP stays usable while a plug-in works. Merging after a change of selection, size or precision
 * would bring in shadow pixels that were never written, and after an edit it would undo that. */
static bool is_unchanged(const DnTargets *targets, const DnTarget *target, GError **error)
{
    DnTarget now;
    if (!examine(targets, target->source, &now, error))
        return false;
    if (dn_same_rect(target->region, now.region) && now.width == target->width &&
        now.height == target->height && now.format == target->format &&
        (!target->digest || target->digest == dn_drawable_digest(target->source, target->region)))
        return true;
    return refuse_drawable(
        error, _("“%s” or the selection changed during denoising, so nothing was applied."),
        target->source);
}

static bool insert_copy(GimpImage *image, const DnTarget *target)
{
    GimpItem *source = GIMP_ITEM(target->source);
    GimpLayer *copy = GIMP_LAYER(target->destination);
    /* Translators: the name of a new layer; %s is the name of the original. */
    g_autofree char *name = naming(_("%s (denoised)"), target->source);
    return gimp_item_set_name(GIMP_ITEM(copy), name) &&
           gimp_image_insert_layer(image, copy, GIMP_LAYER(gimp_item_get_parent(source)),
                                   gimp_image_get_item_position(image, source)) &&
           gimp_item_set_lock_content(GIMP_ITEM(copy), FALSE);
}

static bool commit(GimpImage *image, DnTarget *target, GError **error)
{
    GimpDrawable *drawable = target->destination;
    if (drawable != target->source) {
        if (!insert_copy(image, target))
            return dn_gimp_agreed(error);
        target->destination = target->source;
        /* Or GIMP would draw it afresh, over the result. */
        if (is_live(drawable, "GimpLinkLayer") || is_live(drawable, "GimpVectorLayer"))
            call_on_layer("gimp_rasterizable_rasterize", drawable);
    }
    const DnRect region = target->region;
    if (gimp_drawable_merge_shadow(drawable, TRUE))
        gimp_drawable_update(drawable, region.x, region.y, region.width, region.height);
    return dn_gimp_agreed(error);
}

bool dn_targets_unchanged(const DnTargets *targets, GError **error)
{
    for (size_t i = 0; i < targets->count; i++)
        if (!is_unchanged(targets, &targets->items[i], error))
            return false;
    return true;
}

static bool commit_all(DnTargets *targets, GError **error)
{
    bool merged = true;
    for (size_t i = 0; merged && i < targets->count; i++)
        if (dn_target_is_selected(&targets->items[i]))
            merged = commit(targets->image, &targets->items[i], error);
    return merged;
}

/* GIMP merges a shadow only within the selection, so that is set aside meanwhile. */
static bool commit_both_sides(DnTargets *targets, GError **error)
{
    GimpChannel *const selection = GIMP_CHANNEL(gimp_image_get_selection(targets->image));
    GeglColor *const black = gegl_color_new("black");
    GimpChannel *const kept =
        gimp_channel_new(targets->image, "selection", gimp_image_get_width(targets->image),
                         gimp_image_get_height(targets->image), 0, black);
    g_object_unref(black);
    if (!kept)
        return dn_gimp_agreed(error);
    const bool aside = gimp_channel_combine_masks(kept, selection, GIMP_CHANNEL_OP_REPLACE, 0, 0) &&
                       gimp_selection_none(targets->image);
    const bool merged = aside ? commit_all(targets, error) : dn_gimp_agreed(error);
    if (aside)
        gimp_channel_combine_masks(selection, kept, GIMP_CHANNEL_OP_REPLACE, 0, 0);
    gimp_item_delete(GIMP_ITEM(kept));
    return merged;
}

bool dn_targets_commit(DnTargets *targets, GError **error)
{
    if (!dn_targets_unchanged(targets, error))
        return false;
    bool any = false;
    for (size_t i = 0; i < targets->count; i++)
        any = any || dn_target_is_selected(&targets->items[i]);
    if (!any)
        return true;

    gimp_image_undo_group_start(targets->image);
    const bool merged = (targets->both_sides ? commit_both_sides : commit_all)(targets, error);
    gimp_image_undo_group_end(targets->image);
    return merged;
}

void dn_targets_free(DnTargets *targets)
{
    for (size_t i = 0; i < targets->count; i++)
        if (targets->items[i].destination != targets->items[i].source)
            gimp_item_delete(GIMP_ITEM(targets->items[i].destination));
    g_free(targets->items);
    g_free(targets);
}
