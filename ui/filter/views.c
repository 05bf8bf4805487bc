#include "ui/filter/views.h"

#include "host/base/i18n.h"
#include "ui/preview/view-buttons.h"

static const DnViewName views[] = {
    {DN_VIEW_RESULT, N_("Result"), N_("What OK will give")},
    {DN_VIEW_SPLIT, N_("Before / after"),
     N_("The original and the result, with a divider that you can drag")},
    {DN_VIEW_TINTED_MASK, N_("Edge mask"),
     N_("The picture, tinted along the edges that get "
        "the more careful treatment")},
    {DN_VIEW_NOISE, N_("Removed noise"),
     N_("What is taken away. If you can make out outlines "
        "or texture in it, lower the luminance strength")},
};

GtkWidget *dn_filter_view_buttons_new(DnPreview *preview)
{
    return dn_view_buttons_new(preview, views, G_N_ELEMENTS(views));
}
