/* Which arguments can change the result, given the others. */
#ifndef DN_RELEVANCE_H
#define DN_RELEVANCE_H

#include "ui/preview/preview.h"

bool dn_relevant(const DnPreviewState *state, const char *argument);

#endif
