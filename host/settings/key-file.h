/* What presets and profile files have in common: they are key files with one group and a version.
 * docs/formats.md describes both. */
#ifndef DN_KEY_FILE_H
#define DN_KEY_FILE_H

#include <glib.h>
#include <stdbool.h>

enum {
    DN_KEY_FILE_MAX = 64 * 1024, /* Bytes. */
};

typedef struct {
    const char *group;
    int version;            /* The latest. */
    const char *wrong_kind; /* A message id. */
} DnKeyFormat;

/* `name` is in lower case. */
typedef bool DnEntryFn(const char *name, const char *value, void *user, GError **error);

/* Calls `read` for each entry but the version. Errors are translated. */
bool dn_key_file_parse(const DnKeyFormat *format, const void *bytes, size_t length, DnEntryFn *read,
                       void *user, GError **error);

GString *dn_key_file_begin(const DnKeyFormat *format);
void dn_key_file_add(GString *text, const char *name, const char *value);

/* With a decimal point or a decimal comma, in any locale. NaN if it is not a number. */
double dn_parse_number(const char *value);

#endif
