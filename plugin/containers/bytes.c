#include "plugin/containers/bytes.h"

#include <gio/gio.h>
#include <string.h>

DnBytes dn_bytes_of(GBytes *bytes)
{
    return (DnBytes){g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), true};
}

DnBytes dn_bytes_of_array(const GByteArray *array)
{
    return (DnBytes){array->data, array->len, true};
}

DnBytes dn_bytes_of_text(const char *text)
{
    return (DnBytes){(const uint8_t *)text, strlen(text), true};
}

bool dn_holds(DnBytes bytes, uint64_t at, uint64_t length)
{
    return bytes.data && at <= bytes.length && length <= bytes.length - at;
}

bool dn_has_text(DnBytes bytes, uint64_t at, const char *text)
{
    return dn_holds(bytes, at, strlen(text)) && memcmp(bytes.data + at, text, strlen(text)) == 0;
}

size_t dn_find_text(DnBytes bytes, const char *text)
{
    for (size_t at = 0; at < bytes.length; at++)
        if (bytes.data[at] == (uint8_t)text[0] && dn_has_text(bytes, at, text))
            return at;
    return bytes.length;
}

bool dn_contains(DnBytes bytes, const char *text)
{
    return dn_find_text(bytes, text) < bytes.length;
}

bool dn_is_padding(DnBytes bytes)
{
    for (size_t i = 0; i < bytes.length; i++)
        if (bytes.data[i] != 0 && bytes.data[i] != 0xFF)
            return false;
    return true;
}

uint64_t dn_number_at(DnBytes bytes, uint64_t at, int size)
{
    uint64_t value = 0;
    for (int i = 0; i < size && dn_holds(bytes, at, size); i++)
        value = value << 8 | bytes.data[at + (bytes.big_endian ? i : size - 1 - i)];
    return value;
}

DnBytes dn_slice(DnBytes bytes, uint64_t at, uint64_t length)
{
    return dn_holds(bytes, at, length) ? (DnBytes){bytes.data + at, length, bytes.big_endian}
                                       : (DnBytes){NULL, 0, bytes.big_endian};
}

DnBytes dn_rest(DnBytes bytes, uint64_t at)
{
    return dn_slice(bytes, at, bytes.length - MIN(at, bytes.length));
}

DnBytes dn_take_string(DnBytes *rest)
{
    const uint8_t *const end = rest->length ? memchr(rest->data, 0, rest->length) : NULL;
    const DnBytes string = dn_slice(*rest, 0, end ? (size_t)(end - rest->data) : rest->length);
    *rest = dn_rest(*rest, string.length + 1);
    return string;
}

void dn_put_number(uint8_t *place, int size, bool big_endian, uint64_t value)
{
    for (int i = 0; i < size; i++)
        place[big_endian ? size - 1 - i : i] = (uint8_t)(value >> 8 * i);
}

void dn_append_number(GByteArray *to, int size, bool big_endian, uint64_t value)
{
    g_byte_array_set_size(to, to->len + size);
    dn_put_number(to->data + to->len - size, size, big_endian, value);
}

void dn_append(GByteArray *to, DnBytes bytes)
{
    if (bytes.length > 0)
        g_byte_array_append(to, bytes.data, (guint)bytes.length);
}

void dn_append_text(GByteArray *to, const char *text)
{
    dn_append(to, dn_bytes_of_text(text));
}

void dn_append_string(GByteArray *to, const char *text)
{
    g_byte_array_append(to, (const uint8_t *)text, (guint)strlen(text) + 1);
}

static int64_t convert(GConverter *converter, DnBytes in, int64_t limit, GByteArray *to)
{
    uint8_t buffer[1 << 14];
    for (int64_t total = 0; total <= limit;) {
        gsize read = 0, written = 0;
        const GConverterResult result =
            g_converter_convert(converter, in.data, in.length, buffer, sizeof buffer,
                                G_CONVERTER_INPUT_AT_END, &read, &written, NULL);
        if (result == G_CONVERTER_ERROR)
            break;
        in = dn_rest(in, read);
        total += (int64_t)written;
        if (to)
            g_byte_array_append(to, buffer, (guint)written);
        if (result == G_CONVERTER_FINISHED && total <= limit)
            return total;
    }
    return -1;
}

int64_t dn_inflate(DnBytes packed, int64_t limit, GByteArray *to)
{
    g_autoptr(GZlibDecompressor) inflater = g_zlib_decompressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
    return convert(G_CONVERTER(inflater), packed, limit, to);
}

GBytes *dn_deflate(DnBytes plain)
{
    /* Photographs gain under 2 % from a higher level, which takes three times as long. */
    g_autoptr(GZlibCompressor) deflater = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB, 4);
    GByteArray *const packed = g_byte_array_new();
    convert(G_CONVERTER(deflater), plain, INT64_MAX, packed);
    return g_byte_array_free_to_bytes(packed);
}
