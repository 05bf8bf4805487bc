/* The state of an unfinished run, in OUTPUT.checkpoint. It is in the machine's own byte order, and
 * serves only the recipe that wrote it. */
#ifndef TRAIN_CHECKPOINT_H
#define TRAIN_CHECKPOINT_H

#include "tools/training/transform/recipe.h"

void checkpoint_save(const Recipe *recipe, int steps_done, const Model *model,
                     const Optimiser *optimiser);
/* Returns the number of steps done. */
int checkpoint_load(const Recipe *recipe, Model *model, Optimiser *optimiser);
void checkpoint_remove(const Recipe *recipe);

#endif
