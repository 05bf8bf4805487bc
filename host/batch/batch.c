#include "host/batch/batch.h"

#include "host/base/i18n.h"

static void free_item(void *data)
{
    DnBatchItem *const item = data;
    g_free(item->name);
    g_free(item->note);
    g_object_unref(item->original);
    g_free(item);
}

DnBatchOutcome dn_batch_outcome_new(void)
{
    return (DnBatchOutcome){.items = g_ptr_array_new_with_free_func(free_item)};
}

void dn_batch_outcome_clear(DnBatchOutcome *outcome)
{
    g_clear_pointer(&outcome->items, g_ptr_array_unref);
}

void dn_batch_outcome_free(DnBatchOutcome *outcome)
{
    dn_batch_outcome_clear(outcome);
    g_free(outcome);
}

DnBatchItem *dn_batch_add(DnBatchOutcome *outcome, const char *name, GFile *original)
{
    DnBatchItem *const item = g_new0(DnBatchItem, 1);
    item->name = g_strdup(name);
    item->original = g_object_ref(original);
    g_ptr_array_add(outcome->items, item);
    return item;
}

void dn_batch_item_set(DnBatchItem *item, DnBatchState state, const char *note)
{
    g_free(item->note);
    item->note = g_strdup(note);
    item->state = state;
}

int dn_batch_count(const DnBatchOutcome *outcome, DnBatchState state)
{
    int count = 0;
    for (guint i = 0; i < outcome->items->len; i++)
        count += ((const DnBatchItem *)outcome->items->pdata[i])->state == state;
    return count;
}

static void add_count(GString *text, const char *label, int count, bool even_if_none)
{
    if (count > 0 || even_if_none)
        g_string_append_printf(text, "%s%s %d", text->len ? "\n" : "", label, count);
}

static int count_doubtful(const DnBatchOutcome *outcome, DnBatchState state)
{
    int count = 0;
    for (guint i = 0; i < outcome->items->len; i++) {
        const DnBatchItem *const item = outcome->items->pdata[i];
        count += item->state == state && item->doubtful;
    }
    return count;
}

static int urgency_of(const DnBatchItem *item)
{
    return item->state == DN_BATCH_FAILED ? 3 : item->doubtful ? 2 : item->state == DN_BATCH_LEFT;
}

static int by_urgency(const void *a, const void *b)
{
    return urgency_of(*(DnBatchItem *const *)b) - urgency_of(*(DnBatchItem *const *)a);
}

GPtrArray *dn_batch_by_urgency(const DnBatchOutcome *outcome)
{
    GPtrArray *const items = g_ptr_array_new();
    g_ptr_array_extend(items, outcome->items, NULL, NULL);
    g_ptr_array_sort(items, by_urgency); /* It is stable. */
    return items;
}

char *dn_batch_forecast(const DnBatchOutcome *outcome)
{
    GString *const text = g_string_new(NULL);
    add_count(text, _("Pictures to denoise:"), dn_batch_count(outcome, DN_BATCH_TO_DO), true);
    add_count(text, _("Bursts:"), outcome->bursts, false);
    add_count(text, _("With a result already:"), dn_batch_count(outcome, DN_BATCH_ALREADY_DONE),
              false);
    add_count(text, _("Out of date:"), count_doubtful(outcome, DN_BATCH_ALREADY_DONE), false);
    add_count(text, _("Pictures that will be left:"), dn_batch_count(outcome, DN_BATCH_LEFT),
              false);
    add_count(text, _("Other files:"), outcome->other_files, false);
    return g_string_free(text, FALSE);
}

char *dn_batch_counts(const DnBatchOutcome *outcome)
{
    GString *const text = g_string_new(NULL);
    add_count(text, _("Stopped. Still to do:"), dn_batch_count(outcome, DN_BATCH_TO_DO), false);
    add_count(text, _("Denoised:"), dn_batch_count(outcome, DN_BATCH_DENOISED), true);
    add_count(text, _("Already done:"), dn_batch_count(outcome, DN_BATCH_ALREADY_DONE), true);
    add_count(text, _("Failed:"), dn_batch_count(outcome, DN_BATCH_FAILED), true);
    add_count(text, _("Unsure of the noise:"), count_doubtful(outcome, DN_BATCH_DENOISED), false);
    add_count(text, _("Out of date:"), count_doubtful(outcome, DN_BATCH_ALREADY_DONE), false);
    add_count(text, _("Further frames of bursts:"), dn_batch_count(outcome, DN_BATCH_MERGED),
              false);
    add_count(text, _("Pictures left:"), dn_batch_count(outcome, DN_BATCH_LEFT), false);
    add_count(text, _("Other files:"), outcome->other_files, false);
    return g_string_free(text, FALSE);
}

char *dn_batch_summary(const DnBatchOutcome *outcome)
{
    g_autofree char *counts = dn_batch_counts(outcome);
    g_autoptr(GPtrArray) items = dn_batch_by_urgency(outcome);
    GString *const text = g_string_new(counts);
    for (guint i = 0, gaps = 0; i < items->len; i++) {
        const DnBatchItem *const item = items->pdata[i];
        if (item->note && item->state != DN_BATCH_MERGED)
            g_string_append_printf(text, "%s\n%s: %s", gaps++ ? "" : "\n", item->name, item->note);
    }
    return g_string_free(text, FALSE);
}

const char *dn_raw_advice(void)
{
    return _("This is a raw file. Develop it first, in darktable or RawTherapee for instance.");
}
