#include "core/burst/tones.h"

#include "core/base/clones.h"
#include "core/burst/equations.h"

enum {
    TERMS = 3,
    REFITS = 8,
    FEWEST_CELLS = 16,
    MOST_CELLS = 20000,
};

/* A cell's mean colour in the two frames. */
typedef struct {
    float reference[DN_CHANNELS], frame[DN_CHANNELS];
    float steps[2]; /* In each, to a cell nearby. */
} Pair;

/* Bilinear, in cells; NaN beyond the plane. */
static float value_at(const DnPlane *plane, float x, float y)
{
    if (!(x >= 0 && y >= 0 && x <= (float)(plane->rect.width - 1) &&
          y <= (float)(plane->rect.height - 1)))
        return NAN;
    const float *const corner = dn_at(plane, (int)x, (int)y);
    const float across = x - floorf(x), down = y - floorf(y);
    const ptrdiff_t right = across > 0, below = down > 0 ? plane->stride : 0;
    return (1 - down) * (corner[0] + across * (corner[right] - corner[0])) +
           down * (corner[below] + across * (corner[below + right] - corner[below]));
}

/* Both are read halfway, so that they are equally blurred. */
static void read_cell(const DnToneComparison *comparison, int x, int y, int colour, float values[2])
{
    const float side = (float)(DN_TONE_CELL * comparison->reduction);
    const DnVector shift =
        dn_flow_at(comparison->flow, ((float)x + 0.5F) * side, ((float)y + 0.5F) * side);
    const DnVector cells = {shift.x / side, shift.y / side};
    const float u = (float)x - (cells.x - roundf(cells.x)) / 2,
                v = (float)y - (cells.y - roundf(cells.y)) / 2;
    values[0] = value_at(&comparison->reference->colours[colour], u, v);
    values[1] = value_at(&comparison->frame->colours[colour], u + cells.x, v + cells.y);
}

static int gather_pairs(const DnToneComparison *comparison, Pair *pairs)
{
    const DnRect cells = comparison->reference->colours[0].rect;
    const int step = 1 + (int)sqrt((double)cells.width * cells.height / MOST_CELLS),
              green = comparison->colours / 2;
    int count = 0;
    for (int y = 0; y < cells.height; y += step)
        for (int x = 0; x < cells.width && count < MOST_CELLS; x += step) {
            Pair *const pair = &pairs[count];
            float values[2];
            for (int c = 0; c < comparison->colours; c++) {
                read_cell(comparison, x, y, c, values);
                pair->reference[c] = values[0];
                pair->frame[c] = values[1];
            }
            read_cell(comparison, x + 2, y + (x / step % 2 ? 2 : -2), green, values);
            pair->steps[0] = values[0] - pair->reference[green];
            pair->steps[1] = values[1] - pair->frame[green];
            count += isfinite(pair->steps[0] + pair->steps[1]);
        }
    return count;
}

/* Of their signed roots, so that one strong edge does not decide. */
static float correlation_of_steps(const Pair *pairs, int count)
{
    double product = 0, squares[2] = {1e-12, 1e-12};
    for (const Pair *pair = pairs; pair < pairs + count; pair++) {
        const double both = (double)pair->steps[0] * pair->steps[1];
        product += copysign(sqrt(fabs(both)), both);
        squares[0] += fabsf(pair->steps[0]);
        squares[1] += fabsf(pair->steps[1]);
    }
    return (float)(product / sqrt(squares[0] * squares[1]));
}

static float gain_of(const DnTones *tones, int colour, float value)
{
    const float held = dn_clamp(value, tones->lowest[colour], tones->highest[colour]);
    const float *const terms = tones->terms[colour];
    return terms[0] + held * (terms[1] + held * terms[2]);
}

static void solve(double equations[TERMS][TERMS + 1], float terms[TERMS])
{
    dn_eliminate(TERMS, (double *)equations);
    for (int i = 0; i < TERMS; i++)
        terms[i] = (float)(equations[i][TERMS] / equations[i][i]);
}

/* By least squares, in which what has moved counts for less and less. */
static void fit_colour(const Pair *pairs, int count, int c, float *spare, DnTones *tones)
{
    for (int i = 0; i < count; i++)
        spare[i] = pairs[i].frame[c];
    tones->lowest[c] = dn_quantile(spare, count, 0.002);
    tones->highest[c] = spare[count - 1 - count / 500];
    /* From the ratio of the medians, since the frame may be stops darker. */
    const float middle = spare[count / 2];
    for (int i = 0; i < count; i++)
        spare[i] = pairs[i].reference[c];
    const float slope = (fmaxf(dn_quantile(spare, count, 0.5), 0) + DN_SRGB_FOOT) /
                            (fmaxf(middle, 0) + DN_SRGB_FOOT) -
                        1;
    tones->terms[c][0] = slope * DN_SRGB_FOOT;
    tones->terms[c][1] = slope;
    for (int round = 0; round < REFITS; round++) {
        const int sampled = dn_min(count, 500);
        for (int i = 0; i < sampled; i++) {
            const Pair *const pair = &pairs[(int64_t)i * count / sampled];
            spare[i] =
                fabsf(pair->reference[c] - pair->frame[c] - gain_of(tones, c, pair->frame[c]));
        }
        const double scale = 3 * dn_quantile(spare, sampled, 0.5) + 1e-7;
        /* Among few tones, the slope stays that of the medians. */
        const double prior = count * scale * scale + 1e-9;
        double equations[TERMS][TERMS + 1] = {{1e-9}, {0, prior, 0, prior * slope}, {0, 0, prior}};
        for (const Pair *pair = pairs; pair < pairs + count; pair++) {
            const double held = dn_clamp(pair->frame[c], tones->lowest[c], tones->highest[c]);
            const double row[TERMS + 1] = {1, held, held * held,
                                           pair->reference[c] - pair->frame[c]};
            const double residual = row[TERMS] - gain_of(tones, c, pair->frame[c]);
            const double off = residual / scale;
            /* Both frames are noisy. Weighing by the value halfway between them keeps that from
             * flattening the curve. */
            const double halfway = held + residual / (2 * (1 + slope));
            const double instruments[TERMS] = {1, halfway, halfway * halfway};
            const double weight = 1 / ((1 + off * off) * (1 + off * off));
            for (int i = 0; i < TERMS; i++)
                for (int k = 0; k <= TERMS; k++)
                    equations[i][k] += weight * instruments[i] * row[k];
        }
        solve(equations, tones->terms[c]);
    }
}

bool dn_tones_compare(const DnToneComparison *comparison, DnTones *tones, float *resemblance)
{
    Pair *const pairs = calloc(MOST_CELLS, sizeof *pairs);
    float *const spare = malloc(MOST_CELLS * sizeof *spare);
    const bool allocated = pairs && spare;
    const int count = allocated ? gather_pairs(comparison, pairs) : 0;
    *tones = (DnTones){0};
    *resemblance = count >= FEWEST_CELLS ? correlation_of_steps(pairs, count) : 0;
    for (int c = 0; count >= FEWEST_CELLS && c < comparison->colours; c++)
        fit_colour(pairs, count, c, spare, tones);
    free(pairs);
    free(spare);
    return allocated;
}

float dn_tones_slope(const DnTones *tones, int colours)
{
    const int green = colours / 2;
    return 1 + tones->terms[green][1] +
           tones->terms[green][2] * (tones->lowest[green] + tones->highest[green]);
}

DN_CLONED static bool read_toned(void *user, DnRect rect, float *pixels)
{
    const DnTonedLayer *const toned = user;
    const DnLayer *const layer = toned->layer;
    if (!layer->read(layer->user, rect, pixels))
        return false;
    const DnTones tones = *toned->tones;
    const size_t floats = (size_t)layer->colours + layer->alpha,
                 length = floats * rect.width * rect.height;
    for (size_t at = 0; at < length; at += floats)
        for (int c = 0; c < layer->colours; c++)
            pixels[at + c] += gain_of(&tones, c, pixels[at + c]);
    return true;
}

DnLayer dn_toned_layer(DnTonedLayer *toned)
{
    DnLayer layer = *toned->layer;
    layer.read = read_toned;
    layer.user = toned;
    return layer;
}
