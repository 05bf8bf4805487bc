/* The settings as the front ends show them, declared once for the procedure, its dialog and the
 * GEGL operation. This needs GLib but not libgimp, which a GEGL module cannot link to. */
#ifndef DN_PARAMS_H
#define DN_PARAMS_H

#include <gio/gio.h>
#include <stdbool.h>

#include "core/base/settings.h"
#include "core/models/transform.h"

typedef enum {
    DN_PARAM_REAL,
    DN_PARAM_INTEGER,
    DN_PARAM_CHOICE,
    DN_PARAM_BOOLEAN, /* False by default. */
    DN_PARAM_TEXT,    /* Empty by default. */
    DN_PARAM_FILE,    /* None by default. */
} DnParamType;

/* Labels and tooltips are gettext message ids. A label may have a mnemonic. */
typedef struct {
    const char *name;
    const char *label;
    const char *tooltip;
    double minimum, maximum; /* Of a number. */
    /* Of a choice, indexed by the core's enum: what scripts pass, ended by NULL, and what is shown.
     */
    const char *const *nicks, *const *labels;
    size_t field; /* Of a number or a choice: its offset in DnSettings. */
    DnParamType type;
    bool procedure_only; /* It means nothing to a layer effect. */
} DnParam;

/* In the order of the procedure's arguments, which is frozen: new ones go at the end. */
extern const DnParam dn_params[];
extern const size_t dn_param_count;

/* The default of a number, or the index of a choice's default. */
double dn_param_default(const DnParam *param);

/* Reads the properties named as above. A choice may be held as its nick or as an enum. The result
 * still needs dn_settings_check(). */
DnSettings dn_params_settings(GObject *object);

/* NULL, with a translated message, for a file that is not a usable transform. */
DnTransform *dn_params_load_transform(GFile *file, GError **error);

/* The errors in this domain have a DnStatus as their code. */
#define DN_STATUS_ERROR (dn_status_error_quark())
GQuark dn_status_error_quark(void);

/* True for DN_OK. Otherwise sets `error` to the translated message. */
bool dn_status_ok(DnStatus status, GError **error);

#endif
