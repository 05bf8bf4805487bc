/* Synthetic camera noise. */
#ifndef TRAIN_CAMERA_H
#define TRAIN_CAMERA_H

#include "tools/common/random.h"
#include "tools/train/network.h"

/* Softens the clean crop as a large photograph is soft, and sets the rest of the sample from a
 * random camera. Returns the true sigma. */
float camera_photograph(Sample *sample, int crop, int size, Random *random);

#endif
