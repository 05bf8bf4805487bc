/* The training set, and random noisy crops from it. */
#ifndef TRAIN_SAMPLES_H
#define TRAIN_SAMPLES_H

#include <glib.h>

#include "tools/training/transform/recipe.h"

typedef struct {
    GPtrArray *pictures;  /* Grey. */
    GPtrArray *masks;     /* The hybrid's, for a masked loss; otherwise empty. */
    GPtrArray *exposures; /* Under camera noise, the one that each picture is the truth of. */
} TrainingSet;

TrainingSet training_set_load(const Recipe *recipe);
void training_set_clear(TrainingSet *set);

/* Samples are in 8-bit levels, centred on mid-grey. */
Sample sample_new(const Recipe *recipe);
void sample_clear(Sample *sample);
void sample_draw(Sample *sample, const TrainingSet *set, const Recipe *recipe, Random *random);

#endif
