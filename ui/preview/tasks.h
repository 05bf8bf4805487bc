/* What the preview's background threads do. A task holds all that its thread touches. */
#ifndef DN_TASKS_H
#define DN_TASKS_H

#include "core/examine.h"
#include "ui/preview/assemble.h"

/* Findings count their references, since tasks borrow their stripes. */
DnFindings *dn_findings_ref(DnFindings *findings);
void dn_findings_unref(DnFindings *findings);

typedef struct {
    const DnDrawable *source;
    DnScreen screen;
    DnJob job;
    DnFindings *findings; /* The layer's, or NULL. */
    GBytes *transform;    /* Keeps the job's alive. */
    DnFinished *finished; /* These two are as in a DnAssembly. */
    guint generation;
    DnPicture picture;
    DnMeasurement noise;
    bool stuck_pixels, stripes;
    DnStatus status;
} DnTask;

void dn_task_free(void *data);

/* Sets the picture's rectangle to where the preview should open. */
void dn_task_find_spot(void *data, DnMonitor monitor);
/* Sets the findings, after the repairs that the job's settings ask for. */
void dn_task_measure_layer(void *data, DnMonitor monitor);
/* Sets the noise, from the picture's rectangle. */
void dn_task_measure_box(void *data, DnMonitor monitor);
/* Looks for stuck pixels and stripes. */
void dn_task_find_faults(void *data, DnMonitor monitor);
void dn_task_render(void *data, DnMonitor monitor);

#endif
