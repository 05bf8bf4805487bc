/* What the files of weights are made of: little-endian words, and a checksum. */
#ifndef DN_BYTES_H
#define DN_BYTES_H

#include <stddef.h>
#include <stdint.h>

enum {
    DN_WORD = 4,
};

static inline uint32_t dn_get_word(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline void dn_put_word(uint8_t *bytes, uint32_t word)
{
    for (int i = 0; i < DN_WORD; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

/* CRC-32 as in zlib and PNG. */
static inline uint32_t dn_checksum(const uint8_t *bytes, size_t length)
{
    uint32_t table[256];
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1) * 0xEDB88320U;
    }
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < length; i++)
        crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xFF];
    return ~crc;
}

#endif
