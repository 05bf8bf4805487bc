#include "host/settings/params.h"

#include <string.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"

static const char *const methods[] = {
    [DN_METHOD_HYBRID] = N_("Hybrid"),
    [DN_METHOD_DCT2NET] = N_("DCT2net everywhere (slower)"),
    [DN_METHOD_DCT] = N_("DCT only (faster)"),
};

static const char *const outputs[] = {
    [DN_OUTPUT_DENOISED] = N_("Denoised picture"),
    [DN_OUTPUT_MASK] = N_("Edge mask"),
    [DN_OUTPUT_NOISE] = N_("Removed noise"),
};

static const char *const noise_models[] = {
    [DN_NOISE_CAMERA] = N_("Camera noise"),
    [DN_NOISE_WHITE] = N_("White noise"),
};

static const char *const classifiers[] = {
    [DN_CLASSIFIER_CANNY] = N_("Outlines (Canny)"),
    [DN_CLASSIFIER_TV] = N_("Local contrast (total variation)"),
};

#define NUMBER(kind, name) .type = (kind), .setting = &dn_settings[DN_SETTING_##name]
#define CHOICE(name, shown)                                                                        \
    NUMBER(DN_PARAM_CHOICE, name), .nicks = dn_##name##_names, .labels = (shown)

/* GIMP's own buttons take the mnemonics C, H, L, O, R and S. */
const DnParam dn_params[] = {
    {"sigma", N_("_Noise level"),
     N_("How strong the noise is (sigma), in levels out of 255. At 0 it is measured from the "
        "picture"),
     NUMBER(DN_PARAM_REAL, sigma)},
    {"patch-size", N_("_Patch size"),
     N_("How many pixels across are looked at together near edges: 5, 7, 9, 11, 13 or 15. Larger "
        "is cleaner and slower"),
     NUMBER(DN_PARAM_INTEGER, patch_size)},
    {"dilation", N_("Edge _dilation"),
     N_("Width in pixels, an odd number, of the band along each edge that gets the more careful "
        "treatment. Raise it if you see ripples beside edges"),
     NUMBER(DN_PARAM_INTEGER, dilation)},
    {"method", N_("_Method"),
     N_("The hybrid uses the careful DCT2net near edges and the quick DCT in smooth areas"),
     CHOICE(method, methods), .group = DN_GROUP_EXPERT},
    {"output", N_("Ou_tput"),
     N_("What is written: the denoised picture, a mask that is white where DCT2net works, or the "
        "removed noise on mid-grey"),
     CHOICE(output, outputs), .group = DN_GROUP_EXPERT},
    {"noise-model", N_("_Kind of noise"),
     N_("Camera noise is blotchy and changes with brightness. White noise is fine and even, as "
        "when a program added it"),
     CHOICE(noise_model, noise_models), .group = DN_GROUP_EXPERT},
    {"classifier", N_("Find edges _by"), N_("How edges are told from smooth areas"),
     CHOICE(classifier, classifiers), .group = DN_GROUP_EXPERT},
    {"edge-threshold", N_("_Edge threshold"),
     N_("How strong an edge must be to count. Lower it to include faint detail"),
     NUMBER(DN_PARAM_REAL, edge_threshold), .group = DN_GROUP_EXPERT},
    {"luma-strength", N_("Lum_inance strength"),
     N_("How firmly light and dark speckle is removed. Lower it to keep fine texture; 0 leaves "
        "luminance alone"),
     NUMBER(DN_PARAM_REAL, luma_strength)},
    {"chroma-strength", N_("Colo_ur strength"),
     N_("How firmly coloured speckle and blotches are removed; 0 leaves colour alone"),
     NUMBER(DN_PARAM_REAL, chroma_strength)},
    {"grain", N_("_Grain"),
     N_("Share of the removed luminance noise to put back, for a more natural look"),
     NUMBER(DN_PARAM_REAL, grain)},
    {"noise-profile", N_("Noise pro_file"),
     N_("A measurement of the noise made earlier, for pictures from the same camera and ISO. If "
        "empty, the noise is measured from the picture"),
     .type = DN_PARAM_TEXT, .group = DN_GROUP_EXPERT},
    {"new-layer", N_("Put the result on a new layer"),
     N_("Leave the layer as it is, and add the result above it"), .type = DN_PARAM_BOOLEAN},
    {"transform-file", N_("_Your own transform"),
     N_("A file from the DCT2net trainer, to use in place of the bundled transform. It sets the "
        "patch size"),
     .type = DN_PARAM_FILE, .group = DN_GROUP_EXPERT},
    {"refine", N_("Recover detail"),
     N_("Share of the learned second stage, which brings back faint texture, stars and small "
        "colours. 0 skips it, which is faster"),
     NUMBER(DN_PARAM_REAL, refine), .group = DN_GROUP_TOO_SMOOTH},
    {"hot-pixels", N_("Hot pixels"),
     N_("How readily lone bright or dark pixels, as long exposures have them, are mended. 0 is "
        "off"),
     NUMBER(DN_PARAM_REAL, hot_pixels), .group = DN_GROUP_FAULTS},
    {"banding", N_("Banding"),
     N_("Share of the sensor's stripes, along rows or columns, to remove. 0 is off"),
     NUMBER(DN_PARAM_REAL, banding), .group = DN_GROUP_FAULTS},
    {"shadow-strength", N_("Strength in shadows"),
     N_("Multiplies the denoising in the shadows, fading to no change by mid-grey"),
     NUMBER(DN_PARAM_REAL, shadow_strength), .group = DN_GROUP_NOISE_LEFT},
    {"coarse-strength", N_("Strength on blotches"),
     N_("Multiplies the denoising of blotches, fading to no change for fine speckle"),
     NUMBER(DN_PARAM_REAL, coarse_strength), .group = DN_GROUP_NOISE_LEFT},
    {"sharpen", N_("Sharpen"),
     N_("Strengthens the detail that stood above the noise, and leaves plain areas alone"),
     NUMBER(DN_PARAM_REAL, sharpen), .group = DN_GROUP_TOO_SMOOTH},
};

const size_t dn_param_count = G_N_ELEMENTS(dn_params);

const DnParam dn_param_outside_strength = {
    "outside-strength", N_("Outside the selection"),
    N_("Multiplies both strengths outside the selection, as for a stronger sky behind a gentler "
       "subject. 0 leaves that part alone"),
    .type = DN_PARAM_REAL, .setting = &(const DnSetting){.real = true, .maximum = DN_STRENGTH_MAX}};

const DnParam dn_param_as_effect = {
    "as-effect", N_("Add as a layer effect"),
    N_("Leave the pixels as they are, and add an effect with these settings"),
    .type = DN_PARAM_BOOLEAN};

const char *const dn_params_shown[] = {
    "sigma",       "luma-strength", "chroma-strength", "grain",           "patch-size",
    "dilation",    "sharpen",       "refine",          "shadow-strength", "coarse-strength",
    "hot-pixels",  "banding",       "edge-threshold",  "classifier",      "method",
    "noise-model", "noise-profile", "transform-file",  "output",          NULL,
};

GQuark dn_status_error_quark(void)
{
    return g_quark_from_string("dct2net-status-error");
}

bool dn_status_ok(DnStatus status, GError **error)
{
    if (status != DN_OK)
        g_set_error_literal(error, DN_STATUS_ERROR, (int)status, _(dn_status_message(status)));
    return status == DN_OK;
}

const DnParam *dn_param_find(const char *name)
{
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++)
        if (g_str_equal(param->name, name))
            return param;
    return NULL;
}

static int read_choice(GObject *object, const DnParam *param)
{
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(object, param->name, &value);
    if (G_TYPE_IS_ENUM(G_VALUE_TYPE(&value)))
        return g_value_get_enum(&value);
    for (int i = 0; param->nicks[i]; i++)
        if (g_strcmp0(param->nicks[i], g_value_get_string(&value)) == 0)
            return i;
    return (int)param->setting->default_value;
}

static bool has_property(GObject *object, const char *name)
{
    return g_object_class_find_property(G_OBJECT_GET_CLASS(object), name) != NULL;
}

DnSettings dn_params_settings(GObject *object)
{
    DnSettings settings = dn_settings_default();
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++) {
        if (!has_property(object, param->name))
            continue;
        if (param->type == DN_PARAM_CHOICE)
            dn_setting_set(param->setting, &settings, read_choice(object, param));
        else if (param->setting)
            g_object_get(object, param->name, (char *)&settings + param->setting->offset, NULL);
    }
    return settings;
}

GFile *dn_params_file(GObject *object, const char *name)
{
    g_autoptr(GFile) file = NULL;
    if (has_property(object, name))
        g_object_get(object, name, &file, NULL);
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    return uri && *uri ? g_steal_pointer(&file) : NULL;
}

bool dn_param_is_default(const DnParam *param, GObject *object)
{
    if (param->type == DN_PARAM_FILE) {
        g_autoptr(GFile) file = dn_params_file(object, param->name);
        return !file;
    }
    g_auto(GValue) value = G_VALUE_INIT;
    g_object_get_property(object, param->name, &value);
    if (param->type == DN_PARAM_TEXT)
        return !g_value_get_string(&value) || !*g_value_get_string(&value);
    if (param->type == DN_PARAM_BOOLEAN)
        return !g_value_get_boolean(&value);
    const DnSettings settings = dn_params_settings(object);
    return G_APPROX_VALUE(dn_setting_get(param->setting, &settings), param->setting->default_value,
                          1e-6);
}

DnDestination dn_params_destination(GObject *object)
{
    if (has_property(object, dn_param_as_effect.name) &&
        !dn_param_is_default(&dn_param_as_effect, object))
        return DN_AS_EFFECT;
    return dn_param_is_default(dn_param_find("new-layer"), object) ? DN_ONTO_LAYER
                                                                   : DN_ONTO_NEW_LAYER;
}

double dn_params_outside_strength(GObject *object)
{
    double strength = 0;
    if (has_property(object, dn_param_outside_strength.name))
        g_object_get(object, dn_param_outside_strength.name, &strength, NULL);
    return strength;
}

DnTransform *dn_params_load_transform(GFile *file, GError **error)
{
    g_autoptr(GBytes) bytes = dn_read_small_file(file, DN_TRANSFORM_FILE_MAX, error);
    if (!bytes) {
        g_prefix_error(error, "%s ", _("The transform file cannot be read."));
        return NULL;
    }
    DnTransform *transform = NULL;
    dn_status_ok(
        dn_transform_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), &transform),
        error);
    return transform;
}
