#include "bridge/params.h"

#include <string.h>

#include "bridge/i18n.h"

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

#define NUMBER(kind, member, low, high)                                                            \
    .type = (kind), .field = offsetof(DnSettings, member), .minimum = (low), .maximum = (high)
#define CHOICE(member, shown)                                                                      \
    .type = DN_PARAM_CHOICE, .field = offsetof(DnSettings, member), .nicks = dn_##member##_names,  \
    .labels = (shown)

/* Choices are read and written as int. */
_Static_assert(sizeof(DnMethod) == sizeof(int), "enums must have the size of int");

/* GIMP's own buttons take the mnemonics C, H, L, O, R and S. */
const DnParam dn_params[] = {
    {"sigma", N_("_Noise level"),
     N_("How strong the noise is (sigma), in levels out of 255. At 0 it is measured from the "
        "picture"),
     NUMBER(DN_PARAM_REAL, sigma, 0, DN_SIGMA_MAX)},
    {"patch-size", N_("_Patch size"),
     N_("How many pixels across are looked at together near edges: 5, 7, 9, 11, 13 or 15. Larger "
        "is cleaner and slower"),
     NUMBER(DN_PARAM_INTEGER, patch_size, DN_PATCH_MIN, DN_PATCH_MAX)},
    {"dilation", N_("Edge _dilation"),
     N_("Width in pixels, an odd number, of the band along each edge that gets the more careful "
        "treatment. Raise it if you see ripples beside edges"),
     NUMBER(DN_PARAM_INTEGER, dilation, 1, DN_DILATION_MAX)},
    {"method", N_("_Method"),
     N_("The hybrid uses the careful DCT2net near edges and the quick DCT in smooth areas"),
     CHOICE(method, methods)},
    {"output", N_("Ou_tput"),
     N_("What is written: the denoised picture, a mask that is white where DCT2net works, or the "
        "removed noise on mid-grey"),
     CHOICE(output, outputs)},
    {"noise-model", N_("_Kind of noise"),
     N_("Camera noise is blotchy and changes with brightness. White noise is fine and even, as "
        "when a program added it"),
     CHOICE(noise_model, noise_models)},
    {"classifier", N_("Find edges _by"), N_("How edges are told from smooth areas"),
     CHOICE(classifier, classifiers)},
    {"edge-threshold", N_("_Edge threshold"),
     N_("How strong an edge must be to count. Lower it to include faint detail"),
     NUMBER(DN_PARAM_REAL, edge_threshold, DN_EDGE_THRESHOLD_MIN, DN_EDGE_THRESHOLD_MAX)},
    {"luma-strength", N_("Lum_inance strength"),
     N_("How firmly light and dark speckle is removed. Lower it to keep fine texture; 0 leaves "
        "luminance alone"),
     NUMBER(DN_PARAM_REAL, luma_strength, 0, DN_STRENGTH_MAX)},
    {"chroma-strength", N_("Colo_ur strength"),
     N_("How firmly coloured speckle and blotches are removed; 0 leaves colour alone"),
     NUMBER(DN_PARAM_REAL, chroma_strength, 0, DN_STRENGTH_MAX)},
    {"grain", N_("_Grain"),
     N_("Share of the removed luminance noise to put back, for a more natural look"),
     NUMBER(DN_PARAM_REAL, grain, 0, 1)},
    {"noise-profile", N_("Noise pro_file"),
     N_("A measurement of the noise made earlier, for pictures from the same camera and ISO. If "
        "empty, the noise is measured from the picture"),
     .type = DN_PARAM_TEXT},
    {"new-layer", N_("Put the result on a ne_w layer"),
     N_("Leave the layer as it is, and add the result above it"), .type = DN_PARAM_BOOLEAN,
     .procedure_only = true},
    {"transform-file", N_("_Your own transform"),
     N_("A file from the DCT2net trainer, to use in place of the bundled transform. It sets the "
        "patch size"),
     .type = DN_PARAM_FILE},
    {"refine", N_("Recover detail"),
     N_("Share of the learned second stage, which brings back faint texture, stars and small "
        "colours. 0 skips it, which is faster"),
     NUMBER(DN_PARAM_REAL, refine, 0, 1)},
};

const size_t dn_param_count = G_N_ELEMENTS(dn_params);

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

static void *field_of(DnSettings *settings, const DnParam *param)
{
    return (char *)settings + param->field;
}

double dn_param_default(const DnParam *param)
{
    DnSettings defaults = dn_settings_default();
    const void *field = field_of(&defaults, param);
    return param->type == DN_PARAM_REAL ? *(const double *)field : *(const int *)field;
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
    return (int)dn_param_default(param);
}

DnSettings dn_params_settings(GObject *object)
{
    DnSettings settings = dn_settings_default();
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++) {
        if (param->type == DN_PARAM_CHOICE)
            *(int *)field_of(&settings, param) = read_choice(object, param);
        else if (param->type == DN_PARAM_REAL || param->type == DN_PARAM_INTEGER)
            g_object_get(object, param->name, field_of(&settings, param), NULL);
    }
    return settings;
}

static bool load_transform(GFile *file, DnTransform **transform, GError **error)
{
    /* Opening a pipe or a device could wait for ever. */
    if (g_file_query_file_type(file, G_FILE_QUERY_INFO_NONE, NULL) == G_FILE_TYPE_SPECIAL)
        return dn_status_ok(DN_ERROR_TRANSFORM_FORMAT, error);
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, error);
    if (!stream) {
        g_prefix_error(error, "%s ", _("The transform file cannot be read."));
        return false;
    }

    /* One byte over the limit is enough for the parser to refuse a file of any size. */
    const size_t capacity = DN_TRANSFORM_FILE_MAX + 1;
    g_autofree uint8_t *bytes = g_try_malloc(capacity);
    if (!bytes)
        return dn_status_ok(DN_ERROR_MEMORY, error);
    size_t length = 0;
    return g_input_stream_read_all(G_INPUT_STREAM(stream), bytes, capacity, &length, NULL, error) &&
           dn_status_ok(dn_transform_parse(bytes, length, transform), error);
}

DnTransform *dn_params_load_transform(GFile *file, GError **error)
{
    DnTransform *transform = NULL;
    return load_transform(file, &transform, error) ? transform : NULL;
}
