/* A noise model is a plan and a list of stages. docs/method.md follows the same lists. */
#ifndef DN_RECIPE_H
#define DN_RECIPE_H

#include "core/kernels/scratch.h"
#include "core/pipeline/plan.h"
#include "core/pipeline/tile.h"

/* Adds its result to the tile, unless the plan does not need it or the tile has it already. */
typedef DnStatus DnStage(DnTile *tile, const DnPlan *plan, DnScratch scratch);

typedef struct {
    /* Completes a plan that dn_plan_begin has started. */
    DnStatus (*plan)(DnPlan *plan, const DnJob *job);
    /* How far beyond the tile the stages read. */
    DnReach (*reach)(const DnTile *tile, const DnPlan *plan);
    /* The most that a tile's source may exceed it by. */
    int (*margin)(const DnSettings *settings);
    /* Ended by NULL. They leave the tile's `mask` and `removed`. */
    DnStage *const *stages;
} DnRecipe;

extern const DnRecipe dn_white_recipe, dn_camera_recipe;

/* For training: the second stage, and what it is given once the stages before it have run. */
DnStage dn_camera_refine;
DnRefineInput dn_camera_refine_input(const DnTile *tile, const DnPlan *plan);

#endif
