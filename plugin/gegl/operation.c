#include "plugin/gegl/operation.h"

#include "host/base/i18n.h"
#include "host/pixels/formats.h"
#include "plugin/gegl/buffers.h"
#include "plugin/gegl/properties.h"
#include "plugin/gegl/renderer.h"
#include "plugin/gegl/upstream.h"
#include "plugin/gegl/warning.h"

struct _DnEffect {
    /* GIMP merges an area filter in larger chunks than other operations. */
    GeglOperationAreaFilter parent;

    GValue *values; /* Of the properties, by id - 1. */
    bool values_changed;
    DnDelayedWarning warning;

    DnRenderer *renderer;
    GeglRectangle requested; /* What GEGL was last told to have at the input. */
    GeglNode *uncropped;     /* Weak: the layer, if the input is only the selection. */

    /* Whichever thread writes to the layer reports the change, and must not touch the renderer. */
    GMutex changed_lock;
    GeglRectangle changed;
    DnDependence dependence;
};

/* NOLINTNEXTLINE(bugprone-reserved-identifier): GLib's macro. */
G_DEFINE_FINAL_TYPE(DnEffect, dn_effect, GEGL_TYPE_OPERATION_AREA_FILTER)

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    DnEffect *self = DN_EFFECT(object);
    GValue *stored = &self->values[id - 1];
    if (!G_IS_VALUE(stored))
        g_value_init(stored, spec->value_type);
    /* GIMP sets them all whenever the user touches anything, the effect's opacity included. */
    if (g_param_values_cmp(spec, stored, value) != 0)
        self->values_changed = true;
    g_value_copy(value, stored);
}

static void get_property(GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *spec)
{
    g_value_copy(&DN_EFFECT(object)->values[id - 1], value);
}

/* XCF holds a real as a float. This gives back any number of up to six decimals, and so the same
 * pixels before and after. */
static void undo_rounding(DnSettings *settings)
{
    for (const DnSetting *setting = dn_settings; setting < dn_settings + DN_SETTING_COUNT;
         setting++) {
        const double value = dn_setting_get(setting, settings), decimal = round(value * 1e6) / 1e6;
        if ((float)decimal == (float)value)
            dn_setting_set(setting, settings, decimal);
    }
}

static void configure(DnEffect *self)
{
    DnSettings settings = dn_params_settings(G_OBJECT(self));
    undo_rounding(&settings);
    /* GIMP's sliders pass through the even sizes, and cannot refuse them. */
    settings.patch_size |= 1;
    settings.dilation |= 1;
    if (settings.output == DN_OUTPUT_DENOISED)
        g_object_get(self, DN_PROPERTY_SHOW, &settings.output, NULL);
    g_autofree char *profile = NULL;
    g_autofree char *transform_path = NULL;
    g_object_get(self, "noise-profile", &profile, "transform-file", &transform_path, NULL);
    dn_renderer_configure(self->renderer, settings, profile, transform_path);
    dn_warning_cancel(&self->warning);
    self->values_changed = false;
}

/* Returns the part of the output that the change affects. */
static GeglRectangle note_change(DnEffect *self, const GeglRectangle *rect)
{
    g_mutex_lock(&self->changed_lock);
    gegl_rectangle_bounding_box(&self->changed, &self->changed, rect);
    GeglRectangle affected = dn_dependence_affected(&self->dependence, self->changed);
    g_mutex_unlock(&self->changed_lock);
    /* The layer may have grown since the renderer last saw it. */
    gegl_rectangle_bounding_box(&affected, &affected, rect);
    return affected;
}

static void publish_dependence(DnEffect *self)
{
    const DnDependence dependence = dn_renderer_dependence(self->renderer);
    g_mutex_lock(&self->changed_lock);
    self->dependence = dependence;
    g_mutex_unlock(&self->changed_lock);
}

static GeglRectangle get_invalidated_by_change(GeglOperation *operation,
                                               G_GNUC_UNUSED const char *pad,
                                               const GeglRectangle *rect)
{
    return note_change(DN_EFFECT(operation), rect);
}

/* A change outside the selection does not get through GIMP's crop. */
static void on_uncropped_changed(DnEffect *self, const GeglRectangle *rect)
{
    if (gegl_rectangle_is_empty(rect))
        return;
    const GeglRectangle affected = note_change(self, rect);
    gegl_operation_invalidate(GEGL_OPERATION(self), &affected, FALSE);
}

static void watch_uncropped(DnEffect *self, GeglNode *node)
{
    if (node == self->uncropped)
        return;
    if (self->uncropped)
        g_signal_handlers_disconnect_by_data(self->uncropped, self);
    g_set_weak_pointer(&self->uncropped, node);
    if (node)
        g_signal_connect_swapped(node, "invalidated", G_CALLBACK(on_uncropped_changed), self);
}

static void prepare(GeglOperation *operation)
{
    const Babl *format = dn_format_plain(gegl_operation_get_source_format(operation, "input"));
    gegl_operation_set_format(operation, "input", format);
    gegl_operation_set_format(operation, "output", dn_buffers_result_format(format));
}

static GeglRectangle get_bounding_box(GeglOperation *operation)
{
    const GeglRectangle *input = gegl_operation_source_get_bounding_box(operation, "input");
    return input ? *input : (GeglRectangle){0};
}

/* Brings the renderer up to date with the settings and the layer. False if there is no picture to
 * denoise: nothing at all, or a pattern without end. */
static bool refresh(DnEffect *self)
{
    GeglOperation *operation = GEGL_OPERATION(self);
    GeglNode *source = dn_upstream_node(operation);
    if (!source)
        return false;
    const GeglRectangle layer = gegl_node_get_bounding_box(source);
    GeglRectangle area = get_bounding_box(operation);
    if (gegl_rectangle_is_infinite_plane(&layer) || !gegl_rectangle_intersect(&area, &area, &layer))
        return false;
    watch_uncropped(self, gegl_rectangle_equal(&area, &layer) ? NULL : source);
    dn_renderer_set_layer(self->renderer, layer, area,
                          gegl_operation_get_format(operation, "input"));

    g_mutex_lock(&self->changed_lock);
    const GeglRectangle changed = self->changed;
    self->changed = (GeglRectangle){0};
    g_mutex_unlock(&self->changed_lock);
    if (!gegl_rectangle_is_empty(&changed))
        dn_renderer_forget(self->renderer, changed);

    if (self->values_changed)
        configure(self);
    publish_dependence(self);
    return true;
}

static GeglRectangle get_required_for_output(GeglOperation *operation,
                                             G_GNUC_UNUSED const char *pad,
                                             const GeglRectangle *rect)
{
    DnEffect *self = DN_EFFECT(operation);
    if (!refresh(self))
        self->requested = *rect;
    else if (self->uncropped)
        self->requested = (GeglRectangle){0};
    else
        self->requested = dn_renderer_needed(self->renderer, *rect);
    return self->requested;
}

/* A reference to a buffer with the layer's pixels in `rect`. GEGL has not supplied them if the
 * input is cropped, was scaled down for a mipmap, or changed while it was being rendered. */
static GeglBuffer *obtain_input(DnEffect *self, GeglOperationContext *context, GeglRectangle rect,
                                int level)
{
    if (gegl_rectangle_is_empty(&rect) ||
        (level == 0 && gegl_rectangle_contains(&self->requested, &rect)))
        return GEGL_BUFFER(gegl_operation_context_dup_object(context, "input"));
    return dn_upstream_render(dn_upstream_node(GEGL_OPERATION(self)), rect);
}

static gboolean process(GeglOperation *operation, GeglOperationContext *context, const char *pad,
                        const GeglRectangle *rect, int level)
{
    DnEffect *self = DN_EFFECT(operation);
    g_autoptr(GeglBuffer) output = NULL;
    if (refresh(self)) {
        const GeglRectangle needed = dn_renderer_needed(self->renderer, *rect);
        g_autoptr(GeglBuffer) input = obtain_input(self, context, needed, level);
        g_autoptr(GError) error = NULL;
        GeglBuffer *result = dn_renderer_render(self->renderer, input, *rect, &error);
        publish_dependence(self);
        dn_warning_update(&self->warning, error);
        output = result ? g_object_ref(result) : obtain_input(self, context, *rect, level);
    } else {
        output = GEGL_BUFFER(gegl_operation_context_dup_object(context, "input"));
    }
    /* Keeps later operations from working in place on a buffer that is used again. */
    gegl_object_set_has_forked(G_OBJECT(output));
    gegl_operation_context_set_object(context, pad, G_OBJECT(output));
    return TRUE;
}

static void finalize(GObject *object)
{
    DnEffect *self = DN_EFFECT(object);
    watch_uncropped(self, NULL);
    for (size_t i = 0; i < DN_PROPERTY_COUNT; i++)
        g_value_unset(&self->values[i]);
    g_free(self->values);
    dn_warning_clear(&self->warning);
    dn_renderer_free(self->renderer);
    g_mutex_clear(&self->changed_lock);
    G_OBJECT_CLASS(dn_effect_parent_class)->finalize(object);
}

static void dn_effect_init(DnEffect *self)
{
    self->values = g_new0(GValue, DN_PROPERTY_COUNT);
    self->values_changed = true;
    self->renderer = dn_renderer_new();
    g_mutex_init(&self->changed_lock);
}

static void dn_effect_class_init(DnEffectClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = set_property;
    object_class->get_property = get_property;
    object_class->finalize = finalize;
    dn_properties_install(object_class);

    GeglOperationClass *operation_class = GEGL_OPERATION_CLASS(klass);
    operation_class->prepare = prepare;
    operation_class->get_bounding_box = get_bounding_box;
    operation_class->get_invalidated_by_change = get_invalidated_by_change;
    operation_class->get_required_for_output = get_required_for_output;
    operation_class->process = process;
    operation_class->threaded = FALSE;                       /* The core has its own threads. */
    operation_class->cache_policy = GEGL_CACHE_POLICY_NEVER; /* The renderer is the cache. */

    const char *const keys[][2] = {
        {"name", DN_OPERATION},
        /* GIMP drops the effect from any XCF file that was saved with another version. */
        {"op-version", "1:0"},
        {"title", _("DCT2net Denoise as a Layer Effect")},
        {"description", _("Remove noise from a photograph, as an effect that stays editable")},
        {"categories", "enhance:noise-reduction"},
        {"gimp:menu-label", _("DCT2net Denoise as a La_yer Effect...")},
        {"gimp:menu-path", "<Image>/Filters/Enhance"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        gegl_operation_class_set_key(operation_class, keys[i][0], keys[i][1]);
}
