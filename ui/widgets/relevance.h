/* Which arguments can change the result, given the others. */
#ifndef DN_RELEVANCE_H
#define DN_RELEVANCE_H

#include "core/base/settings.h"

#include <stdbool.h>

typedef struct {
    DnSettings settings;
    bool colour;
    bool own_transform;
    bool faulty; /* The procedure would refuse the arguments. */
} DnSituation;

bool dn_relevant(const DnSituation *situation, const char *argument);

#endif
