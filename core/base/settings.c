#include "core/base/settings.h"

const char *const dn_method_names[] = {"hybrid", "dct2net", "dct", NULL};
const char *const dn_output_names[] = {"denoised", "mask", "noise", NULL};
const char *const dn_noise_model_names[] = {"camera", "white", NULL};
const char *const dn_classifier_names[] = {"canny", "tv", NULL};

_Static_assert(sizeof(DnMethod) == sizeof(int), "enums are read and written as int");

#define DESCRIBE(type, name, ...)                                                                  \
    {#name, offsetof(DnSettings, name), _Generic((type)0, double: true, default: false),           \
     __VA_ARGS__},
const DnSetting dn_settings[DN_SETTING_COUNT] = {DN_SETTINGS(DESCRIBE)};

double dn_setting_get(const DnSetting *setting, const DnSettings *settings)
{
    const void *const member = (const char *)settings + setting->offset;
    return setting->real ? *(const double *)member : *(const int *)member;
}

void dn_setting_set(const DnSetting *setting, DnSettings *settings, double value)
{
    void *const member = (char *)settings + setting->offset;
    if (setting->real)
        *(double *)member = value;
    else
        *(int *)member = (int)value;
}

#define INITIALISE(type, name, default_value, ...) .name = (default_value),
DnSettings dn_settings_default(void)
{
    return (DnSettings){DN_SETTINGS(INITIALISE)};
}

static bool in_range(int index, const DnSettings *settings)
{
    const double value = dn_setting_get(&dn_settings[index], settings);
    return value >= dn_settings[index].minimum && value <= dn_settings[index].maximum;
}

DnStatus dn_settings_check(const DnSettings *settings)
{
    if (!in_range(DN_SETTING_patch_size, settings) || settings->patch_size % 2 == 0)
        return DN_ERROR_PATCH_SIZE;
    if (!in_range(DN_SETTING_dilation, settings) || settings->dilation % 2 == 0)
        return DN_ERROR_DILATION;
    for (int i = 0; i < DN_SETTING_COUNT; i++)
        if (!in_range(i, settings))
            return DN_ERROR_SETTING_RANGE;
    return DN_OK;
}
