/* The files of data/, as data/embed.py compiles them in. */
#ifndef DN_BUNDLED_H
#define DN_BUNDLED_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *name; /* Such as "white-13". NULL ends the list. */
    const uint8_t *bytes;
    size_t length;
} DnBundledFile;

extern const DnBundledFile dn_bundled_files[];

#endif
