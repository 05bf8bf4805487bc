/* Files and arguments for the command-line tools. A failure names its cause and ends the program.
 */
#ifndef TOOLS_FILES_H
#define TOOLS_FILES_H

#include <glib.h>

#include "tools/common/picture.h"

G_NORETURN void fail(const char *format, ...) G_GNUC_PRINTF(1, 2);
void require_ok(DnStatus status, const char *subject);

/* Removes the options from the command line, leaving the operands. */
void parse_options(int *argc, char ***argv, const char *usage, const char *summary,
                   const GOptionEntry *entries);

/* The index of `value` among the NULL-terminated `names`; 0 if `value` is NULL. */
int parse_choice(const char *option, const char *value, const char *const *names);

/* The paths of a folder's PNG and JPEG files, sorted. There is at least one. */
GPtrArray *list_pictures(const char *folder);

/* Grey if R, G and B are equal everywhere. Alpha is dropped. */
Picture *load_picture(const char *path);
void save_png(const Picture *picture, const char *path);

DnTransform *load_transform(const char *path);
void save_transform(const DnTransform *transform, const char *path);

/* The file is replaced whole or not at all. */
void save_bytes(const void *bytes, size_t length, const char *path);

#endif
