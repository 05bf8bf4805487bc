#include "plugin/gegl/warning.h"

#include "host/base/i18n.h"

enum {
    DELAY = 3000, /* Milliseconds. */
};

static gboolean show(void *message)
{
    g_log("GEGL", G_LOG_LEVEL_MESSAGE, _("The DCT2net effect was not applied. %s"),
          (const char *)message);
    return G_SOURCE_REMOVE;
}

void dn_warning_clear(DnDelayedWarning *warning)
{
    warning->raised = false;
    g_clear_pointer(&warning->delayed, g_source_unref);
}

void dn_warning_cancel(DnDelayedWarning *warning)
{
    if (warning->delayed)
        g_source_destroy(warning->delayed);
    dn_warning_clear(warning);
}

void dn_warning_update(DnDelayedWarning *warning, const GError *error)
{
    const bool edited = warning->has_rendered && g_main_depth() > 0;
    warning->has_rendered = true;
    if (!error || warning->raised)
        return;
    warning->raised = true;
    if (!edited) {
        show(error->message);
        return;
    }
    warning->delayed = g_timeout_source_new(DELAY);
    g_source_set_callback(warning->delayed, show, g_strdup(error->message), g_free);
    g_source_attach(warning->delayed, NULL);
}
