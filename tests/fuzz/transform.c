/* Any file is either refused, or gives a finite transform that survives the round trip. */
#include <math.h>
#include <string.h>

#include "core/models/transform.h"
#include "tests/fuzz/target.h"

enum {
    CHECKSUM_SIZE = 4,
};

/* Comparisons in this loop would only slow the fuzzer down. */
#ifdef __clang__
__attribute__((no_sanitize("coverage")))
#endif
static uint32_t
crc32(const uint8_t *bytes, size_t length)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < length; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320U : 0);
    }
    return ~crc;
}

static void check_accepted(const DnTransform *transform, const uint8_t *bytes, size_t length)
{
    const int n = transform->size * transform->size;
    for (int i = 0; i < n * n; i++)
        require(isfinite(transform->synthesis[i]) && isfinite(transform->analysis[i]),
                "both matrices are finite");

    require(length == dn_transform_file_length(transform->size), "the length fits the size");
    uint8_t *again = malloc(length);
    require(again != NULL, "there is memory");
    dn_transform_serialise(transform, again);
    require(memcmp(again, bytes, length) == 0, "the round trip changes nothing");
    free(again);
}

static DnStatus parse(const uint8_t *bytes, size_t length)
{
    DnTransform *transform = NULL;
    const DnStatus status = dn_transform_parse(bytes, length, &transform);
    if (status == DN_OK) {
        check_accepted(transform, bytes, length);
        dn_transform_free(transform);
    }
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const DnStatus status = parse(data, size);
    if (size < CHECKSUM_SIZE)
        return 0;

    /* No mutation keeps the checksum right, so a copy with it mended goes on to the matrix. */
    uint8_t *mended = malloc(size);
    require(mended != NULL, "there is memory");
    const size_t body = size - CHECKSUM_SIZE;
    memcpy(mended, data, body);
    const uint32_t crc = crc32(data, body);
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        mended[body + i] = (uint8_t)(crc >> (8 * i));
    if (status == DN_OK)
        require(memcmp(mended, data, size) == 0, "this checksum is the parser's");
    else
        parse(mended, size);
    free(mended);
    return 0;
}
