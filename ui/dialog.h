/* The plug-in's dialog. */
#ifndef DN_DIALOG_H
#define DN_DIALOG_H

#include <libgimp/gimp.h>

#include "core/settings.h"
#include "core/transform.h"

struct DnPixels;

/* What the dialog borrows from the procedure, so that both read arguments and pixels alike. */
typedef struct {
    DnSettings (*settings)(GObject *config);
    /* NULL, with a translated message in `error`, for a file that is not a usable transform. */
    DnTransform *(*load_transform)(GFile *file, GError **error);
    /* Between a drawable's stored pixels and the core's floats. A difference in the last bit could
     * flip a threshold, and the preview would differ from the result. */
    struct DnPixels *(*pixels_new)(const Babl *format);
    void (*pixels_free)(struct DnPixels *pixels);
    void (*decode)(const struct DnPixels *pixels, const uint8_t *stored, float *values,
                   size_t count);
    void (*encode)(const struct DnPixels *pixels, const float *values, const uint8_t *original,
                   uint8_t *stored, size_t count);
} DnDialogHooks;

/* Edits `config` with a preview of `drawable`, which it never changes, and returns TRUE for OK.
 * Calls gimp_ui_init itself. */
gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       GimpDrawable *drawable, const DnDialogHooks *hooks);

/* Empties the noise-profile argument unless the dialog last accepted that profile for `image`, so
 * that last-used values do not carry one photograph's noise to another. The dialog calls this as
 * it opens; the procedure must call it for GIMP_RUN_WITH_LAST_VALS. */
void dn_dialog_drop_foreign_profile(GimpProcedureConfig *config, GimpImage *image);

#endif
