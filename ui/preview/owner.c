/* The filter's preview, as the owner of a canvas. */
#include "ui/preview/canvas.h"

static void set_monitor(void *preview, GtkWidget *widget)
{
    dn_preview_set_monitor(preview, widget);
}

static void set_viewport(void *preview, DnViewport viewport)
{
    dn_preview_set_viewport(preview, viewport);
}

static void show_original(void *preview, bool show)
{
    dn_preview_show_original(preview, show);
}

static void set_box(void *preview, DnRect box)
{
    dn_preview_set_box(preview, box);
}

static void measure_box(void *preview)
{
    dn_preview_measure_box(preview);
}

DnCanvasOwner dn_preview_as_owner(DnPreview *preview)
{
    return (DnCanvasOwner){
        preview,    dn_preview_state(preview), set_monitor, set_viewport, show_original, set_box,
        measure_box};
}
