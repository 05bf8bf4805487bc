#include "ui/filter/destination.h"

#include "host/base/i18n.h"
#include "ui/widgets/control.h"

enum {
    SLIDER_WIDTH = 270,
};

static const char *const names[DN_DESTINATIONS] = {
    /* TRANSLATORS: these follow "Write to". */
    [DN_ONTO_LAYER] = N_("This layer"),
    [DN_ONTO_NEW_LAYER] = N_("A new layer"),
    [DN_AS_EFFECT] = N_("A layer effect"),
};

typedef struct {
    GObject *config;
    DnDestinations destinations;
    GtkWidget *choice, *outside; /* The second is NULL without a selection. */
} Panel;

static void choose(const Panel *panel, DnDestination destination)
{
    g_object_set(panel->config, "new-layer", destination == DN_ONTO_NEW_LAYER,
                 dn_param_as_effect.name, destination == DN_AS_EFFECT, NULL);
    if (!panel->outside)
        return;
    if (destination == DN_AS_EFFECT && dn_params_outside_strength(panel->config) > 0)
        g_object_set(panel->config, dn_param_outside_strength.name, 0.0, NULL);
    dn_control_dim(panel->outside, destination != DN_AS_EFFECT);
}

static void on_chosen(GimpIntComboBox *choice, const Panel *panel)
{
    int destination = 0;
    if (gimp_int_combo_box_get_active(choice, &destination))
        choose(panel, (DnDestination)destination);
}

/* After the last run, or Reset. */
static void follow_arguments(GtkWidget *box)
{
    const Panel *const panel = g_object_get_data(G_OBJECT(box), "panel");
    DnDestination destination = dn_params_destination(panel->config);
    while (!panel->destinations.allowed[destination])
        destination = (destination + 1) % DN_DESTINATIONS;
    gimp_int_combo_box_set_active(GIMP_INT_COMBO_BOX(panel->choice), (int)destination);
    if (destination != dn_params_destination(panel->config))
        choose(panel, destination);
}

/* An effect has no strength outside the selection, and choosing it is not to drop one. */
static gboolean is_allowed(int destination, void *data)
{
    const Panel *const panel = data;
    return panel->destinations.allowed[destination] &&
           !(destination == DN_AS_EFFECT && panel->outside &&
             dn_params_outside_strength(panel->config) > 0);
}

static GtkWidget *new_choice(Panel *panel)
{
    GtkWidget *const choice = g_object_new(GIMP_TYPE_INT_COMBO_BOX, NULL);
    for (DnDestination to = 0; to < DN_DESTINATIONS; to++) {
        const bool missing = to == DN_AS_EFFECT && panel->destinations.effect_missing;
        gimp_int_combo_box_append(GIMP_INT_COMBO_BOX(choice), GIMP_INT_STORE_VALUE, to,
                                  GIMP_INT_STORE_LABEL,
                                  missing ? _("A layer effect (not installed)") : _(names[to]), -1);
    }
    gimp_int_combo_box_set_sensitivity(GIMP_INT_COMBO_BOX(choice), is_allowed, panel, NULL);
    gtk_widget_set_tooltip_text(choice,
                                _("A new layer leaves this one as it is. So does an effect, "
                                  "which can also be changed later, but has no strength outside "
                                  "the selection"));
    g_signal_connect(choice, "changed", G_CALLBACK(on_chosen), panel);
    return choice;
}

GtkWidget *dn_destination_new(GObject *config, const DnDestinations *destinations,
                              bool has_selection)
{
    GtkWidget *const box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    Panel *const panel = g_new(Panel, 1);
    *panel = (Panel){.config = config, .destinations = *destinations};
    g_object_set_data_full(G_OBJECT(box), "panel", panel, g_free);
    if (has_selection) {
        panel->outside = dn_control_new(config, &dn_param_outside_strength);
        g_object_set(panel->outside, "width-request", SLIDER_WIDTH, "margin-end", 12, "valign",
                     GTK_ALIGN_CENTER, NULL);
        gtk_container_add(GTK_CONTAINER(box), panel->outside);
    }
    panel->choice = new_choice(panel);
    GtkWidget *const label = gtk_label_new_with_mnemonic(_("_Write to"));
    gtk_label_set_mnemonic_widget(GTK_LABEL(label), panel->choice);
    gtk_container_add(GTK_CONTAINER(box), label);
    gtk_container_add(GTK_CONTAINER(box), panel->choice);
    follow_arguments(box);
    g_signal_connect_object(config, "notify", G_CALLBACK(follow_arguments), box, G_CONNECT_SWAPPED);
    return box;
}
