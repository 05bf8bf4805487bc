/* What the libFuzzer targets share. tools/fuzz builds and runs them. */
#ifndef DN_FUZZ_TARGET_H
#define DN_FUZZ_TARGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert(), it holds in every build. */
static inline void require(bool holds, const char *property)
{
    if (!holds) {
        fprintf(stderr, "It is not true that %s.\n", property);
        abort();
    }
}

#endif
