/* Files of settings, which people may have edited, or mistaken for others. */
#ifndef DN_SMALL_FILES_H
#define DN_SMALL_FILES_H

#include <gio/gio.h>
#include <stdbool.h>

/* At most one byte more than `limit`, which is enough to refuse a file of any size. A pipe or a
 * device is refused, since opening it could wait for ever. */
GBytes *dn_read_small_file(GFile *file, size_t limit, GError **error);

/* Either the whole text is there afterwards, or what was there before. */
bool dn_write_small_file(GFile *file, const char *text, GError **error);

/* Bytes that are not UTF-8 become replacement characters. */
char *dn_text_of(GBytes *bytes);

/* Sets `error`, and returns false. */
bool dn_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
