/* The drawables of one call: which can be denoised, and how their results enter the image. */
#ifndef DN_TARGETS_H
#define DN_TARGETS_H

#include <libgimp/gimp.h>

#include "core/base/layer.h"

typedef struct {
    GimpDrawable *source;
    /* Its shadow buffer takes the result: `source`, or a copy that is not yet in the image. */
    GimpDrawable *destination;
    DnRect region; /* The selection's bounds on the drawable; empty if it misses. */
    int width, height;
    const Babl *format;
} DnTarget;

typedef struct {
    GimpImage *image;
    DnTarget *items;
    size_t count; /* At least 1. */
    bool new_layer;
} DnTargets;

/* Checks every drawable, and changes nothing. NULL if one of them cannot be denoised. */
DnTargets *dn_targets_new(GimpImage *image, GimpDrawable **drawables, bool new_layer,
                          GError **error);

/* Makes the copies that `new_layer` asks for. */
bool dn_targets_prepare(DnTargets *targets, GError **error);

/* Merges all the shadow buffers, as one undo step. */
bool dn_targets_commit(DnTargets *targets, GError **error);

/* Also deletes the copies that were not committed. */
void dn_targets_free(DnTargets *targets);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnTargets, dn_targets_free)

/* Whether the last call into GIMP succeeded; if not, passes on GIMP's own message. */
bool dn_gimp_agreed(GError **error);

bool dn_target_is_selected(const DnTarget *target);

/* Says that the selection misses the drawable. The caller frees the text. */
char *dn_target_unselected_message(const DnTarget *target);

#endif
