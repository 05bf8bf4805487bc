#include "core/bundled.h"

#include <stdio.h>
#include <string.h>

#include "core/transform.h"

DnStatus dn_transform_bundled(int size, DnNoiseModel family, DnTransform **transform)
{
    char name[32];
    (void)snprintf(name, sizeof name, "%s-%d", family == DN_NOISE_WHITE ? "white" : "camera", size);
    for (const DnBundledFile *file = dn_bundled_files; file->name; file++)
        if (strcmp(file->name, name) == 0)
            return dn_transform_parse(file->bytes, file->length, transform);
    *transform = NULL;
    return DN_ERROR_PATCH_SIZE;
}
