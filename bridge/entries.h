/* What presets and profile files have in common: a heading, a version, and lines of NAME=VALUE.
 * docs/formats.md describes both. */
#ifndef DN_ENTRIES_H
#define DN_ENTRIES_H

#include <glib.h>

enum {
    DN_ENTRIES_FILE_MAX = 64 * 1024, /* Bytes. */
};

typedef struct {
    const char *heading;
    int version;            /* The latest. */
    const char *wrong_kind; /* A message id. */
} DnEntriesFormat;

/* A file's bytes as text, or NULL with a translated message. */
char *dn_entries_decode(const DnEntriesFormat *format, const void *bytes, size_t length,
                        GError **error);

/* From names, in lower case, to values; without the version. */
GHashTable *dn_entries_parse(const DnEntriesFormat *format, const char *text, GError **error);

GString *dn_entries_begin(const DnEntriesFormat *format);
void dn_entries_add(GString *text, const char *name, const char *value);

/* With a decimal point or a decimal comma, in any locale. NaN if it is not a number. */
double dn_entries_number(const char *value);

#endif
