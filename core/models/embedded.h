/* The files of data/, as data/embed.py compiles them in. */
#ifndef DN_EMBEDDED_H
#define DN_EMBEDDED_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *name; /* Such as "white-13". NULL ends the list. */
    const uint8_t *bytes;
    size_t length;
} DnEmbeddedFile;

extern const DnEmbeddedFile dn_embedded_files[];

#endif
