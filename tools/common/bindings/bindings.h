/* A shared library through which Python reaches the simulator and the core. The Python files
 * beside it are its other side. Every returned picture is released with bind_free. */
#ifndef TOOLS_BINDINGS_H
#define TOOLS_BINDINGS_H

#include "core/noise/estimator.h"
#include "core/noise/measure.h"
#include "core/noise/spectrum.h"
#include "core/stages/stuck.h"
#include "tools/simulator/edits.h"
#include "tools/simulator/scenery.h"

/* The names of a Camera's floats, in order. */
const char *bind_camera_settings(void);
void bind_draw(int kind, bool edited, uint64_t seed, Camera *camera);
Picture *bind_view(const Picture *source, int width, int height, float softness, uint64_t seed);
Picture *bind_foliage(int width, int height, uint64_t seed);
void bind_print(Picture *picture, float ink, uint64_t seed);
Photograph bind_shoot(const Camera *camera, const Picture *scene, uint64_t seed);
Photograph bind_edit(const Camera *camera, const Picture *noisy, const Picture *truth,
                     uint64_t seed);
void bind_add_grain(const Camera *camera, Picture *picture, uint64_t seed);
void bind_free(void *memory);

/* Returns the number of squares. With `adapted` it sets `encoding`, and else it follows it. */
int bind_sampling(const Picture *picture, bool adapted, DnEncoding *encoding, DnSquare *squares);
double bind_blotchiness(const DnProfile *profile);
DnStatus bind_measure(const Picture *picture, DnMeasurement *measurement);
DnStatus bind_measure_plain_area(const Picture *picture, const DnRect *area, const DnProfile *whole,
                                 DnMeasurement *measurement);
/* Returns the size of the settings, which may be NULL. */
int bind_default_settings(DnSettings *settings);
/* False if there is no setting of that name. */
bool bind_set(DnSettings *settings, const char *name, double value);
DnStatus bind_denoise(const Picture *input, const DnSettings *settings,
                      const DnMeasurement *measurement, Picture *output);

/* The frames have one size. `settings` is NULL to leave the noise that merging leaves. */
DnStatus bind_merge(const Picture *const *frames, int count, int reference, bool align,
                    const DnSettings *settings, Picture *output, float *shares);

/* What the second stage would see of `input`, and what is removed of its planes without it. */
DnStatus bind_refiner_sample(const Picture *input, const DnSettings *settings,
                             const DnMeasurement *measurement, float *values, float *units,
                             Picture *removed);

/* The network that `file` describes. It leaves out the outputs within its reach of the border. */
int bind_network_reach(const uint8_t *file, int length);
DnStatus bind_network(const uint8_t *file, int length, const Picture *inputs, DnCpu cpu,
                      Picture *outputs);

/* The estimator alone, on `side` by `side` whole squares. */
DnStatus bind_estimate(DnSquare *squares, int side, DnEstimate *estimate, DnNoiseMap *map);

int bind_candidates(const Picture *picture, DnCandidate *items, int room);
DnStatus bind_classify_hot_pixel(const DnNeighbourhood *neighbourhood,
                                 DnClassification *classification);
DnStatus bind_faults(const Picture *picture, bool *stuck_pixels, bool *stripes_show);
const char *bind_message(DnStatus status);

#endif
