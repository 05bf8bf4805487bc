/* The drawables of one call: which can be denoised, and how their results enter the image. */
#ifndef DN_TARGETS_H
#define DN_TARGETS_H

#include <libgimp/gimp.h>

#include "core/base/layer.h"
#include "host/settings/params.h"

typedef struct {
    GimpDrawable *source;
    /* Its shadow buffer takes the result: `source`, or a copy that is not yet in the image. */
    GimpDrawable *destination;
    DnRect region; /* What is to change; empty if the selection misses the drawable. */
    int width, height;
    const Babl *format;
    uint64_t digest; /* Of the region, once the targets are prepared; or 0. */
} DnTarget;

typedef struct {
    GimpImage *image;
    DnTarget *items;
    size_t count; /* At least 1. */
    DnDestination destination;
    bool both_sides; /* There is a selection, and what lies outside it changes too. */
} DnTargets;

/* Checks every drawable, and changes nothing. NULL if one of them cannot be denoised.
 * `outside` is for a strength outside the selection. */
DnTargets *dn_targets_new(GimpImage *image, GimpDrawable **drawables, DnDestination destination,
                          bool outside, GError **error);

/* Notes the pixels as they are, and makes the copies for new layers. */
bool dn_targets_prepare(DnTargets *targets, GError **error);

/* Whether the drawables and the selection are still as they were found. */
bool dn_targets_unchanged(const DnTargets *targets, GError **error);

/* Merges all the shadow buffers, as one undo step. */
bool dn_targets_commit(DnTargets *targets, GError **error);

/* Also deletes the copies that were not committed. */
void dn_targets_free(DnTargets *targets);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnTargets, dn_targets_free)

/* Whether the last call into GIMP succeeded; if not, passes on GIMP's own message. */
bool dn_gimp_agreed(GError **error);

bool dn_target_is_selected(const DnTarget *target);

/* Says that the selection misses the drawable. The caller frees the text. */
char *dn_target_unselected_message(GimpDrawable *drawable);

#endif
