/* A run over a folder, as its dialog and its caller see it. */
#ifndef DN_BATCH_H
#define DN_BATCH_H

#include <gio/gio.h>
#include <stdbool.h>

typedef struct {
    const char *name; /* Of the picture in hand. */
    int index, count; /* Among those that are to do. The count is 0 until that is known. */
    double done;      /* Of all of them. */
} DnBatchProgress;

/* `report` returns false to stop. The picture in hand is then left out. */
typedef struct {
    bool (*report)(void *user, const DnBatchProgress *progress);
    void *user;
} DnBatchMonitor;

typedef enum {
    DN_BATCH_TO_DO,
    DN_BATCH_DENOISED,
    DN_BATCH_MERGED, /* A frame of a burst whose result has another frame's name. */
    DN_BATCH_ALREADY_DONE,
    DN_BATCH_LEFT,
    DN_BATCH_FAILED,
} DnBatchState;

typedef struct {
    char *name;
    GFile *original;
    DnBatchState state;
    char *note;    /* For the user, or NULL. */
    bool doubtful; /* Denoised but unsure of the noise, or already done but out of date. */
} DnBatchItem;

typedef struct {
    GPtrArray *items; /* A DnBatchItem for each picture. */
    int other_files, bursts;
} DnBatchOutcome;

DnBatchOutcome dn_batch_outcome_new(void);
void dn_batch_outcome_clear(DnBatchOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnBatchOutcome, dn_batch_outcome_clear)

/* For one that is on the heap. */
void dn_batch_outcome_free(DnBatchOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnBatchOutcome, dn_batch_outcome_free)

/* It starts as one to do. */
DnBatchItem *dn_batch_add(DnBatchOutcome *outcome, const char *name, GFile *original);
void dn_batch_item_set(DnBatchItem *item, DnBatchState state, const char *note);
int dn_batch_count(const DnBatchOutcome *outcome, DnBatchState state);

/* Borrows the items. Those that need the user come first. */
GPtrArray *dn_batch_by_urgency(const DnBatchOutcome *outcome);

/* A line for each count: before a run, and after one. */
char *dn_batch_forecast(const DnBatchOutcome *outcome);
char *dn_batch_counts(const DnBatchOutcome *outcome);

/* The latter, and then a line for each picture that has a note. */
char *dn_batch_summary(const DnBatchOutcome *outcome);

/* Why a raw file is not denoised. */
const char *dn_raw_advice(void);

#endif
