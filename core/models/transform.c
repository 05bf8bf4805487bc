#include "core/models/transform.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "core/models/bytes.h"

static const uint8_t magic[8] = {'D', 'C', 'T', '2', 'N', 'E', 'T', '\n'};

enum {
    FORMAT_VERSION = 1,
    VERSION_AT = 8,
    SIZE_AT = 12,
    FAMILY_AT = 16,
    MATRIX_AT = 20,
    FAMILY_WHITE = 0,
    FAMILY_CAMERA = 1,
};

/* Beyond these, float rounding in P * inverse(P) would show in the picture. */
static const double max_condition = 1e6;
static const double max_norm = 1e6;

static bool valid_size(uint32_t size)
{
    return size >= DN_PATCH_MIN && size <= DN_PATCH_MAX && size % 2 == 1;
}

static void swap_rows(double *a, double *b, size_t length)
{
    for (size_t k = 0; k < length; k++) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* Gauss-Jordan with partial pivoting on n rows of [M | I], which become [I | inverse(M)]. */
static bool eliminate(double *rows, size_t n)
{
    const size_t width = 2 * n;
    for (size_t column = 0; column < n; column++) {
        size_t best = column;
        for (size_t i = column + 1; i < n; i++)
            if (fabs(rows[i * width + column]) > fabs(rows[best * width + column]))
                best = i;
        double *const pivot = rows + column * width;
        swap_rows(pivot, rows + best * width, width);
        if (fabs(pivot[column]) < 1e-30)
            return false;
        const double scale = 1 / pivot[column];
        for (size_t k = column; k < width; k++)
            pivot[k] *= scale;
        for (size_t i = 0; i < n; i++) {
            double *const row = rows + i * width;
            const double factor = row[column];
            if (i != column)
                for (size_t k = column; k < width; k++)
                    row[k] -= factor * pivot[k];
        }
    }
    return true;
}

static double frobenius(const float *matrix, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n * n; i++)
        sum += (double)matrix[i] * matrix[i];
    return sqrt(sum);
}

static DnStatus invert(DnTransform *transform)
{
    const size_t n = (size_t)transform->size * transform->size;
    if (!isfinite(frobenius(transform->synthesis, n)))
        return DN_ERROR_TRANSFORM_NOT_FINITE;
    double *const rows = calloc(2 * n * n, sizeof *rows);
    if (!rows)
        return DN_ERROR_MEMORY;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            rows[2 * n * i + j] = transform->synthesis[j * n + i];
        rows[2 * n * i + n + i] = 1;
    }
    bool usable = eliminate(rows, n);
    for (size_t i = 0; usable && i < n * n; i++) {
        const double value = rows[2 * n * (i / n) + n + i % n];
        usable = fabs(value) < max_norm;
        transform->analysis[i] = usable ? (float)value : 0;
    }
    free(rows);
    const double norm = frobenius(transform->synthesis, n);
    usable = usable && norm < max_norm && norm * frobenius(transform->analysis, n) < max_condition;
    return usable ? DN_OK : DN_ERROR_TRANSFORM_SINGULAR;
}

static DnTransform *allocate(int size, DnNoiseModel trained_for)
{
    const size_t n = (size_t)size * size;
    DnTransform *const transform = calloc(1, sizeof *transform + 2 * n * n * sizeof(float));
    if (transform) {
        float *const matrices = (float *)(transform + 1);
        *transform = (DnTransform){size, trained_for, matrices, matrices + n * n};
    }
    return transform;
}

/* Hands over `filled` with its inverse, or frees it. */
static DnStatus complete(DnTransform *filled, DnTransform **transform)
{
    const DnStatus status = invert(filled);
    if (status == DN_OK)
        *transform = filled;
    else
        dn_transform_free(filled);
    return status;
}

DnStatus dn_transform_new(int size, DnNoiseModel trained_for, const float *synthesis,
                          DnTransform **transform)
{
    *transform = NULL;
    if (!valid_size((uint32_t)size))
        return DN_ERROR_PATCH_SIZE;
    DnTransform *const filled = allocate(size, trained_for);
    if (!filled)
        return DN_ERROR_MEMORY;
    const size_t n = (size_t)size * size;
    memcpy(filled->synthesis, synthesis, n * n * sizeof(float));
    return complete(filled, transform);
}

void dn_transform_free(DnTransform *transform)
{
    free(transform);
}

size_t dn_transform_file_length(int size)
{
    const size_t n = (size_t)size * size;
    return MATRIX_AT + n * n * DN_WORD + DN_WORD;
}

static DnStatus check_file(const uint8_t *bytes, size_t length)
{
    if (length > DN_TRANSFORM_FILE_MAX)
        return DN_ERROR_TRANSFORM_TOO_LARGE;
    if (length > 0 && memcmp(bytes, magic, length < sizeof magic ? length : sizeof magic) != 0)
        return DN_ERROR_TRANSFORM_FORMAT;
    if (length < MATRIX_AT)
        return DN_ERROR_TRANSFORM_TRUNCATED;
    const uint32_t version = dn_get_word(bytes + VERSION_AT);
    if (version > FORMAT_VERSION)
        return DN_ERROR_TRANSFORM_VERSION;
    const uint32_t size = dn_get_word(bytes + SIZE_AT);
    if (version == 0 || !valid_size(size) || dn_get_word(bytes + FAMILY_AT) > FAMILY_CAMERA)
        return DN_ERROR_TRANSFORM_CORRUPT;
    const size_t expected = dn_transform_file_length((int)size);
    if (length < expected)
        return DN_ERROR_TRANSFORM_TRUNCATED;
    if (length > expected ||
        dn_get_word(bytes + length - DN_WORD) != dn_checksum(bytes, length - DN_WORD))
        return DN_ERROR_TRANSFORM_CORRUPT;
    return DN_OK;
}

DnStatus dn_transform_parse(const uint8_t *bytes, size_t length, DnTransform **transform)
{
    *transform = NULL;
    const DnStatus status = check_file(bytes, length);
    if (status != DN_OK)
        return status;
    const bool camera = dn_get_word(bytes + FAMILY_AT) == FAMILY_CAMERA;
    DnTransform *const filled =
        allocate((int)dn_get_word(bytes + SIZE_AT), camera ? DN_NOISE_CAMERA : DN_NOISE_WHITE);
    if (!filled)
        return DN_ERROR_MEMORY;
    const size_t n = (size_t)filled->size * filled->size;
    for (size_t i = 0; i < n * n; i++) {
        const uint32_t word = dn_get_word(bytes + MATRIX_AT + i * DN_WORD);
        memcpy(&filled->synthesis[i], &word, DN_WORD);
    }
    return complete(filled, transform);
}

void dn_transform_serialise(const DnTransform *transform, uint8_t *bytes)
{
    memcpy(bytes, magic, sizeof magic);
    dn_put_word(bytes + VERSION_AT, FORMAT_VERSION);
    dn_put_word(bytes + SIZE_AT, (uint32_t)transform->size);
    dn_put_word(bytes + FAMILY_AT,
                transform->trained_for == DN_NOISE_CAMERA ? FAMILY_CAMERA : FAMILY_WHITE);
    const size_t n = (size_t)transform->size * transform->size;
    for (size_t i = 0; i < n * n; i++) {
        uint32_t word;
        memcpy(&word, &transform->synthesis[i], DN_WORD);
        dn_put_word(bytes + MATRIX_AT + i * DN_WORD, word);
    }
    const size_t body = dn_transform_file_length(transform->size) - DN_WORD;
    dn_put_word(bytes + body, dn_checksum(bytes, body));
}
