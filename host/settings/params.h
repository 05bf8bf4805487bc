/* The settings as the front ends show them, declared once for the procedure, its dialog and the
 * GEGL operation. This needs GLib but not libgimp, which a GEGL module cannot link to. */
#ifndef DN_PARAMS_H
#define DN_PARAMS_H

#include <gio/gio.h>
#include <stdbool.h>

#include "core/base/settings.h"
#include "core/models/transform.h"

#define DN_OPERATION "dct2net:denoise"

/* GIMP leaves a property named "output" out of the dialog that it generates, taking it for the pad.
 * So the operation has this twin, which counts while "output" is at its default. */
#define DN_PROPERTY_SHOW "show"

typedef enum {
    DN_PARAM_REAL,
    DN_PARAM_INTEGER,
    DN_PARAM_CHOICE,
    DN_PARAM_BOOLEAN, /* False by default. */
    DN_PARAM_TEXT,    /* Empty by default. */
    DN_PARAM_FILE,    /* None by default. */
} DnParamType;

/* The dialogs keep a setting with the others that solve the same problem. */
typedef enum {
    DN_GROUP_EVERYDAY,
    DN_GROUP_TOO_SMOOTH,
    DN_GROUP_NOISE_LEFT,
    DN_GROUP_FAULTS,
    DN_GROUP_EXPERT,
} DnParamGroup;

/* Labels and tooltips are gettext message ids. A label may have a mnemonic. */
typedef struct {
    const char *name;
    const char *label;
    const char *tooltip;
    const DnSetting *setting; /* Of a number or a choice. */
    /* Of a choice, indexed by the core's enum: what scripts pass, ended by NULL, and what is shown.
     */
    const char *const *nicks, *const *labels;
    DnParamType type;
    DnParamGroup group;
} DnParam;

/* In the order of the procedure's arguments, which is frozen: new ones go at the end. */
extern const DnParam dn_params[];
extern const size_t dn_param_count;

/* The names in the order of the dialogs, ended by NULL. It leaves out `new-layer`, which only the
 * filter's own dialog has. */
extern const char *const dn_params_shown[];

/* Those that only plug-in-dct2net has, after the others. */
extern const DnParam dn_param_outside_strength, dn_param_as_effect;

/* One of dn_params; NULL if there is none of that name. */
const DnParam *dn_param_find(const char *name);

/* Reads the properties named as above. A choice may be held as its nick or as an enum, and one that
 * is missing has its default. The result still needs dn_settings_check(). */
DnSettings dn_params_settings(GObject *object);

/* Whether the object's property is at its default. */
bool dn_param_is_default(const DnParam *param, GObject *object);

/* The file in a property, or NULL. Script-Fu has no way to pass "no file" but an empty name. */
GFile *dn_params_file(GObject *object, const char *name);

typedef enum {
    DN_ONTO_LAYER,
    DN_ONTO_NEW_LAYER,
    DN_AS_EFFECT,
    DN_DESTINATIONS,
} DnDestination;

/* Where `new-layer` and `as-effect` put the result; the second counts if both are set. */
DnDestination dn_params_destination(GObject *object);

/* 0 for an object that has no such property. */
double dn_params_outside_strength(GObject *object);

/* NULL, with a translated message, for a file that is not a usable transform. */
DnTransform *dn_params_load_transform(GFile *file, GError **error);

/* The errors in this domain have a DnStatus as their code. */
#define DN_STATUS_ERROR (dn_status_error_quark())
GQuark dn_status_error_quark(void);

/* True for DN_OK. Otherwise sets `error` to the translated message. */
bool dn_status_ok(DnStatus status, GError **error);

#endif
