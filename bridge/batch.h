/* A run over a folder, as its dialog and its caller see it. */
#ifndef DN_BATCH_H
#define DN_BATCH_H

#include <glib.h>
#include <stdbool.h>

typedef struct {
    const char *name; /* Of the picture in hand. */
    int index, count; /* Among those that are still to do. */
    double done;      /* Of all of them. */
} DnBatchProgress;

/* `report` returns false to stop. The picture in hand is then left out. */
typedef struct {
    bool (*report)(void *user, const DnBatchProgress *progress);
    void *user;
} DnBatchMonitor;

typedef struct {
    int denoised, already_done, ignored;
    int left;                     /* When it was stopped. */
    GPtrArray *failures, *causes; /* Names, and a message for each. */
    GPtrArray *unsure; /* The names of the denoised ones whose noise was hard to measure. */
} DnBatchOutcome;

DnBatchOutcome dn_batch_outcome_new(void);
void dn_batch_outcome_clear(DnBatchOutcome *outcome);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnBatchOutcome, dn_batch_outcome_clear)

/* The counts, the failures and the unsure ones, a line each. */
char *dn_batch_summary(const DnBatchOutcome *outcome);

#endif
