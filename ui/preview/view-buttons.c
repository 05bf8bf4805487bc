#include "ui/preview/view-buttons.h"

#include "host/base/i18n.h"

typedef struct {
    DnPreview *preview;
    DnView view;
    GtkWidget *label;
} Choice;

static void on_toggled(GtkToggleButton *button, const Choice *choice)
{
    if (!gtk_toggle_button_get_active(button))
        return;
    dn_preview_set_view(choice->preview, choice->view);
    gtk_label_set_mnemonic_widget(GTK_LABEL(choice->label), GTK_WIDGET(button));
}

GtkWidget *dn_view_buttons_new(DnPreview *preview, const DnViewName *views, size_t count)
{
    GtkWidget *label = gtk_label_new_with_mnemonic(_("_View:"));
    GtkWidget *buttons = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_style_context_add_class(gtk_widget_get_style_context(buttons), GTK_STYLE_CLASS_LINKED);
    GtkWidget *button = NULL;
    for (size_t view = 0; view < count; view++) {
        button = gtk_radio_button_new_with_label_from_widget(GTK_RADIO_BUTTON(button),
                                                             _(views[view].label));
        gtk_toggle_button_set_mode(GTK_TOGGLE_BUTTON(button), FALSE);
        gtk_widget_set_focus_on_click(button, FALSE);
        gtk_widget_set_tooltip_text(button, _(views[view].tooltip));
        g_object_set(gtk_bin_get_child(GTK_BIN(button)), "margin-start", 6, "margin-end", 6,
                     "ellipsize", PANGO_ELLIPSIZE_END, NULL);
        Choice *const choice = g_new(Choice, 1);
        *choice = (Choice){preview, views[view].view, label};
        g_object_set_data_full(G_OBJECT(button), "choice", choice, g_free);
        g_signal_connect(button, "toggled", G_CALLBACK(on_toggled), choice);
        gtk_container_add(GTK_CONTAINER(buttons), button);
        if (view == 0)
            gtk_label_set_mnemonic_widget(GTK_LABEL(label), button);
    }
    dn_preview_set_view(preview, views[0].view);
    GtkWidget *bar = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    gtk_container_add(GTK_CONTAINER(bar), label);
    gtk_container_add(GTK_CONTAINER(bar), buttons);
    return bar;
}
