#include "core/pipeline/cache_keys.h"

/* FNV-1a. */
static uint64_t hash(uint64_t state, const void *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        state = (state ^ ((const uint8_t *)data)[i]) * 0x100000001B3U;
    return state | (uint64_t)1 << 63;
}

/* Adds the settings that change `result`. */
static uint64_t with_settings(uint64_t key, const DnSettings *settings, DnCached result)
{
    for (const DnSetting *setting = dn_settings; setting < dn_settings + DN_SETTING_COUNT;
         setting++)
        if (setting->changes & result) {
            const double value = dn_setting_get(setting, settings);
            key = hash(key, &value, sizeof value);
        }
    return key;
}

static uint64_t with_transform(uint64_t key, const DnTransform *transform)
{
    const size_t area = transform ? (size_t)transform->size * transform->size : 0;
    return transform ? hash(key, transform->synthesis, area * area * sizeof(float)) : key;
}

static uint64_t with_map(uint64_t key, const DnNoiseMap *map)
{
    const DnNoiseFactors *const factors = &map->factors;
    key = hash(hash(key, map, offsetof(DnNoiseMap, sigma) + sizeof map->sigma), &factors->cells,
               sizeof factors->cells);
    return hash(key, factors->values,
                (size_t)factors->cells.width * factors->cells.height * sizeof(float));
}

DnCacheKeys dn_cache_keys(const DnJob *job)
{
    const DnSettings *const settings = &job->settings;
    const uint64_t found = 1 + (job->stripes.rows.offsets ? 1U : 0) +
                           (job->stripes.columns.offsets ? 2U : 0) + 4 * (uint64_t)job->cpu;
    DnCacheKeys keys;
    keys.source = with_settings(found, settings, DN_CACHED_SOURCE);

    const uint64_t noise =
        with_map(hash(keys.source, &job->profile, sizeof job->profile), &job->map);
    keys.dct = with_settings(noise, settings, DN_CACHED_DCT);
    keys.edges = with_settings(keys.dct, settings, DN_CACHED_EDGES);
    const uint64_t learned = with_transform(noise, job->transform);
    for (int c = 0; c < DN_CHANNELS; c++)
        keys.learned[c] =
            with_settings(learned, settings, c ? DN_CACHED_LEARNED_CHROMA : DN_CACHED_LEARNED_LUMA);
    keys.correction = with_settings(hash(keys.edges, keys.learned, sizeof keys.learned), settings,
                                    DN_CACHED_CORRECTION);
    return keys;
}
