#include "plugin/gegl/complaint.h"

#include "bridge/i18n.h"

enum {
    PATIENCE = 3000, /* Milliseconds. */
};

static gboolean tell(void *message)
{
    g_log("GEGL", G_LOG_LEVEL_MESSAGE, _("The DCT2net effect was not applied. %s"),
          (const char *)message);
    return G_SOURCE_REMOVE;
}

void dn_complaint_clear(DnComplaint *complaint)
{
    complaint->made = false;
    g_clear_pointer(&complaint->delayed, g_source_unref);
}

void dn_complaint_withdraw(DnComplaint *complaint)
{
    if (complaint->delayed)
        g_source_destroy(complaint->delayed);
    dn_complaint_clear(complaint);
}

void dn_complaint_update(DnComplaint *complaint, const GError *error)
{
    const bool edited = complaint->has_rendered && g_main_depth() > 0;
    complaint->has_rendered = true;
    if (!error || complaint->made)
        return;
    complaint->made = true;
    if (!edited) {
        tell(error->message);
        return;
    }
    complaint->delayed = g_timeout_source_new(PATIENCE);
    g_source_set_callback(complaint->delayed, tell, g_strdup(error->message), g_free);
    g_source_attach(complaint->delayed, NULL);
}
