/* Turns a call into layer effects. */
#ifndef DN_DRAWABLES_EFFECT_H
#define DN_DRAWABLES_EFFECT_H

#include "core/noise/profile.h"
#include "plugin/filter/request.h"
#include "plugin/filter/targets.h"

/* Whether GIMP has the operation, which is installed apart from the plug-in. */
bool dn_effect_is_installed(GimpDrawable *drawable);

/* Gives each target an effect with the request's settings, as one undo
 * step; or none. `config` is what the request was read from, and `profile` the first one's. */
bool dn_effect_add(const DnTargets *targets, const DnRequest *request, GObject *config,
                   DnMonitor monitor, DnProfile *profile, GError **error);

#endif
