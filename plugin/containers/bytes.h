/* Reading a file's bytes without ever going beyond them, and writing numbers as it has them. */
#ifndef DN_CONTAINER_BYTES_H
#define DN_CONTAINER_BYTES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const uint8_t *data;
    size_t length;
    bool big_endian;
} DnBytes;

/* These are big-endian, as most formats are. */
DnBytes dn_bytes_of(GBytes *bytes);
DnBytes dn_bytes_of_array(const GByteArray *array);
DnBytes dn_bytes_of_text(const char *text);

bool dn_holds(DnBytes bytes, uint64_t at, uint64_t length);
bool dn_has_text(DnBytes bytes, uint64_t at, const char *text);

/* Where `text` first stands; the length of the bytes if nowhere. */
size_t dn_find_text(DnBytes bytes, const char *text);
bool dn_contains(DnBytes bytes, const char *text);

/* Nothing but 0 and 0xFF, with which writers fill a file up. */
bool dn_is_padding(DnBytes bytes);

/* Of `size` bytes; 0 beyond the end. */
uint64_t dn_number_at(DnBytes bytes, uint64_t at, int size);

/* Both are empty if they would not lie within the bytes. */
DnBytes dn_slice(DnBytes bytes, uint64_t at, uint64_t length);
DnBytes dn_rest(DnBytes bytes, uint64_t at);

/* Up to its first NUL. The rest begins after that. */
DnBytes dn_take_string(DnBytes *rest);

void dn_put_number(uint8_t *place, int size, bool big_endian, uint64_t value);
void dn_append_number(GByteArray *to, int size, bool big_endian, uint64_t value);
void dn_append(GByteArray *to, DnBytes bytes);
void dn_append_text(GByteArray *to, const char *text);
/* With its NUL. */
void dn_append_string(GByteArray *to, const char *text);

/* zlib's format. Returns how long the contents are, or -1 if they are damaged or exceed `limit`.
 * `to` may be NULL. */
int64_t dn_inflate(DnBytes packed, int64_t limit, GByteArray *to);
GBytes *dn_deflate(DnBytes plain);

#endif
