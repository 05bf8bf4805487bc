/* Small formulas that the core and its tools share. */
#ifndef DN_MATHS_H
#define DN_MATHS_H

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define DN_PI 3.14159265358979323846

/* The paper's threshold, in standard deviations of the noise. */
#define DN_LAMBDA 3.0F

/* Pixels are 0 to 1; sigma is in 8-bit levels. */
#define DN_LEVELS 255.0F

static inline int dn_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int dn_max(int a, int b)
{
    return a > b ? a : b;
}

static inline float dn_clamp(float value, float low, float high)
{
    const float raised = value > low ? value : low;
    return raised < high ? raised : high;
}

/* 0 at `from`, 1 at `to`, and level beyond them. */
static inline double dn_ramp(double value, double from, double to)
{
    return fmin(fmax((value - from) / (to - from), 0), 1);
}

static inline int dn_compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* Sorts `values`, of which there is at least one. `share` is under 1. */
static inline float dn_quantile(float *values, int count, double share)
{
    qsort(values, (size_t)count, sizeof *values, dn_compare_floats);
    return values[(int)(share * count)];
}

/* Rounds towards minus infinity, for a positive divisor. */
static inline int dn_floor_div(int value, int divisor)
{
    return value / divisor - (value % divisor < 0);
}

static inline int dn_round_up(int value, int multiple)
{
    return dn_floor_div(value + multiple - 1, multiple) * multiple;
}

/* Where `i` falls in a line of `length` that is mirrored for ever, its ends not repeated. */
static inline int dn_mirror(int i, int length)
{
    if (length == 1)
        return 0;
    const int period = 2 * (length - 1);
    const int phase = i - dn_floor_div(i, period) * period;
    return phase < length ? phase : period - phase;
}

enum {
    DN_THINNING = 8,
};

/* One patch position in `thinning`, which is a power of 2 up to 16, in every row. */
static inline bool dn_on_thin_lattice(int x, int y, int thinning)
{
    return (x + 3 * y) % thinning == 0;
}

#endif
