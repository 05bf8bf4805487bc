#include "bridge/batch.h"

#include "bridge/i18n.h"

DnBatchOutcome dn_batch_outcome_new(void)
{
    return (DnBatchOutcome){.failures = g_ptr_array_new_with_free_func(g_free),
                            .causes = g_ptr_array_new_with_free_func(g_free),
                            .unsure = g_ptr_array_new_with_free_func(g_free)};
}

void dn_batch_outcome_clear(DnBatchOutcome *outcome)
{
    g_clear_pointer(&outcome->failures, g_ptr_array_unref);
    g_clear_pointer(&outcome->causes, g_ptr_array_unref);
    g_clear_pointer(&outcome->unsure, g_ptr_array_unref);
}

char *dn_batch_summary(const DnBatchOutcome *outcome)
{
    GString *text = g_string_new(NULL);
    if (outcome->left > 0)
        g_string_append_printf(text, "%s %d\n", _("Stopped. Still to do:"), outcome->left);
    g_string_append_printf(text, "%s %d\n%s %d\n%s %d\n%s %u", _("Denoised:"), outcome->denoised,
                           _("Already done:"), outcome->already_done,
                           _("Not JPEG, PNG, TIFF or WebP:"), outcome->ignored, _("Failed:"),
                           outcome->failures->len);
    for (guint i = 0; i < outcome->failures->len; i++)
        g_string_append_printf(text, "\n%s: %s", (const char *)outcome->failures->pdata[i],
                               (const char *)outcome->causes->pdata[i]);
    if (outcome->unsure->len > 0)
        g_string_append_printf(text, "\n%s %u", _("Unsure of the noise, so worth a look:"),
                               outcome->unsure->len);
    for (guint i = 0; i < outcome->unsure->len; i++)
        g_string_append_printf(text, "\n%s", (const char *)outcome->unsure->pdata[i]);
    return g_string_free(text, FALSE);
}
