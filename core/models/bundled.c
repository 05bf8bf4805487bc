#include "core/models/bundled.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/models/embedded.h"

static const DnEmbeddedFile *find_file(const char *name)
{
    for (const DnEmbeddedFile *file = dn_embedded_files; file->name; file++)
        if (strcmp(file->name, name) == 0)
            return file;
    return NULL;
}

DnStatus dn_bundled_transform(int size, DnNoiseModel family, const DnTransform **transform)
{
    static DnTransform *_Atomic kept[DN_NOISE_WHITE + 1][DN_PATCH_MAX + 1];
    char name[32];
    (void)snprintf(name, sizeof name, "%s-%d", dn_noise_model_names[family], size);
    const DnEmbeddedFile *const file = find_file(name);
    *transform = NULL;
    if (!file)
        return DN_ERROR_PATCH_SIZE;
    if (!kept[family][size]) {
        DnTransform *parsed, *none = NULL;
        const DnStatus status = dn_transform_parse(file->bytes, file->length, &parsed);
        if (status != DN_OK)
            return status;
        /* Another thread may have been quicker. */
        if (!atomic_compare_exchange_strong(&kept[family][size], &none, parsed))
            dn_transform_free(parsed);
    }
    *transform = kept[family][size];
    return DN_OK;
}

DnStatus dn_bundled_hot_pixel_classifier(const DnLayerShape *shapes, int count,
                                         const DnNetworkLayer **layers)
{
    static DnNetworkLayer *_Atomic kept;
    *layers = NULL;
    if (!kept) {
        const DnEmbeddedFile *const file = find_file("hot-pixels");
        DnNetworkLayer *parsed, *none = NULL;
        DnTensorFile tensors;
        const DnStatus status = file && dn_tensors_open(file->bytes, file->length, &tensors)
                                    ? dn_network_read(tensors, shapes, count, &parsed)
                                    : DN_ERROR_WEIGHTS;
        if (status != DN_OK)
            return status;
        if (!atomic_compare_exchange_strong(&kept, &none, parsed))
            free(parsed);
    }
    *layers = kept;
    return DN_OK;
}

DnStatus dn_bundled_graph(DnGraphName name, const DnGraph **graph)
{
    static const struct {
        const char *file, *prefix;
    } places[DN_GRAPHS] = {
        {"refiner", ""},          {"estimator", "pixels."}, {"estimator", "start."},
        {"estimator", "block0."}, {"estimator", "block1."}, {"estimator", "block2."},
        {"estimator", "whole0."}, {"estimator", "whole1."}, {"estimator", "whole2."},
    };
    static DnGraph *_Atomic kept[DN_GRAPHS];
    *graph = NULL;
    if (!kept[name]) {
        const DnEmbeddedFile *const file = find_file(places[name].file);
        DnGraph *parsed, *none = NULL;
        const DnStatus status =
            file ? dn_graph_parse(file->bytes, file->length, places[name].prefix, &parsed)
                 : DN_ERROR_WEIGHTS;
        if (status != DN_OK)
            return status;
        if (!atomic_compare_exchange_strong(&kept[name], &none, parsed))
            dn_graph_free(parsed);
    }
    *graph = kept[name];
    return DN_OK;
}
