#include "plugin/filter/effect.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/filter/apply.h"

static GimpDrawableFilter *new_filter(GimpDrawable *drawable)
{
    return gimp_drawable_filter_new(drawable, DN_OPERATION, _("Denoise (DCT2net)"));
}

bool dn_effect_is_installed(GimpDrawable *drawable)
{
    GimpDrawableFilter *const filter = new_filter(drawable);
    if (filter)
        gimp_drawable_filter_delete(filter);
    return filter != NULL;
}

/* A new effect goes on top of these, and libgimp cannot move it. */
static bool has_visible_effects(GimpDrawable *drawable)
{
    GimpDrawableFilter **const filters = gimp_drawable_get_filters(drawable);
    bool any = false;
    for (size_t i = 0; filters && filters[i]; i++)
        any = any || gimp_drawable_filter_get_visible(filters[i]);
    g_free((void *)filters);
    return any;
}

static void configure(GimpDrawableFilter *filter, GObject *config, const char *profile,
                      const char *transform_path)
{
    GObject *const properties = G_OBJECT(gimp_drawable_filter_get_config(filter));
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++) {
        g_auto(GValue) value = G_VALUE_INIT;
        if (!param->setting)
            continue;
        g_object_get_property(config, param->name, &value);
        g_object_set_property(properties,
                              g_str_equal(param->name, "output") ? DN_PROPERTY_SHOW : param->name,
                              &value);
    }
    g_object_set(properties, "noise-profile", profile, "transform-file",
                 transform_path ? transform_path : "", NULL);
    gimp_drawable_filter_update(filter);
}

/* It holds only a profile that the user chose. Left to measure what it is given, it stays right
 * when the image is scaled, and above other effects. */
static GimpDrawableFilter *filter_for(GimpDrawable *drawable, const DnRequest *request,
                                      GObject *config, const char *path)
{
    const bool has_profile = request->profile_text && *request->profile_text;
    if (has_visible_effects(drawable) && (has_profile || request->settings.sigma > 0)) {
        g_autofree char *name = gimp_item_get_name(GIMP_ITEM(drawable));
        g_autofree char *message = g_strdup_printf(
            _("The noise that you set is that of “%s” without its other effects. Move the new "
              "effect to the bottom of their list."),
            name);
        gimp_message(message);
    }
    GimpDrawableFilter *const filter = new_filter(drawable);
    if (filter)
        configure(filter, config, has_profile ? request->profile_text : "", path);
    return filter;
}

static bool append_all(const DnTargets *targets, const DnRequest *request, GObject *config,
                       const char *path, GError **error)
{
    g_autoptr(GPtrArray) added = g_ptr_array_new();
    bool agreed = true;
    gimp_image_undo_group_start(targets->image);
    for (size_t i = 0; agreed && i < targets->count; i++) {
        GimpDrawable *const drawable = targets->items[i].source;
        if (!dn_target_is_selected(&targets->items[i]))
            continue;
        GimpDrawableFilter *const filter = filter_for(drawable, request, config, path);
        if (filter) {
            g_ptr_array_add(added, filter);
            gimp_drawable_append_filter(drawable, filter);
        }
        agreed = dn_gimp_agreed(error);
    }
    for (guint i = 0; !agreed && i < added->len; i++)
        gimp_drawable_filter_delete(added->pdata[i]);
    gimp_image_undo_group_end(targets->image);
    return agreed;
}

bool dn_effect_add(const DnTargets *targets, const DnRequest *request, GObject *config,
                   DnMonitor monitor, DnProfile *profile, GError **error)
{
    if (!dn_effect_is_installed(targets->items[0].source))
        return dn_fail(error, "%s", _("The DCT2net layer effect is not installed."));
    g_autoptr(GFile) transform = dn_params_file(config, "transform-file");
    const char *const path = transform ? g_file_peek_path(transform) : NULL;
    if (transform && !path)
        return dn_fail(error, "%s", _("An effect can use only a transform file on this computer."));

    const DnStatus status = dn_apply_measure(targets->items[0].source, request, monitor, profile);
    return dn_status_ok(status, error) && dn_targets_unchanged(targets, error) &&
           append_all(targets, request, config, path, error);
}
