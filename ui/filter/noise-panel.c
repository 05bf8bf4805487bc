#include "ui/filter/noise-panel.h"

#include <math.h>

#include "core/noise/measure.h"
#include "host/base/i18n.h"
#include "ui/filter/plot.h"
#include "ui/preview/box.h"
#include "ui/widgets/widgets.h"

/* The slider stops short of 0, which means Auto. */
static const double least_sigma = 0.1;

typedef struct {
    DnPreview *preview;
    const DnFilterState *state;
    GtkAdjustment *sigma;
    GtkWidget *slider, *automatic, *measure, *origin, *forget;
    bool updating; /* The widgets are following the state, not the user. */
} Panel;

static void on_level(Panel *panel)
{
    if (panel->updating)
        return;
    const bool automatic = gtk_switch_get_active(GTK_SWITCH(panel->automatic));
    /* Exactly the number on show, so that a script can repeat it. */
    const double shown = round(10 * gtk_adjustment_get_value(panel->sigma)) / 10;
    g_object_set(panel->state->config, "sigma", automatic ? 0.0 : shown, NULL);
}

static void on_forget(const Panel *panel)
{
    g_object_set(panel->state->config, "noise-profile", "", NULL);
}

static void on_measure(const Panel *panel)
{
    dn_preview_set_box(panel->preview, dn_box_new(&dn_preview_state(panel->preview)->viewport));
    dn_filter_measure_box(panel->preview);
}

static gboolean on_output(GtkSpinButton *slider, const Panel *panel)
{
    const DnFilterState *state = panel->state;
    const bool unknown = state->settings.sigma == 0 && state->profile_origin == DN_PROFILE_NONE;
    if (unknown)
        gtk_entry_set_text(GTK_ENTRY(slider), "…");
    return unknown;
}

static const char *origin_text(DnPreview *preview)
{
    const DnFilterState *state = dn_filter_state(preview);
    if (state->settings.sigma > 0)
        return _("Level set by hand");
    switch (state->profile_origin) {
    case DN_PROFILE_LAYER:
        return _("Measured on the whole layer");
    case DN_PROFILE_AREA:
        return _("Measured in the area you chose");
    case DN_PROFILE_STORED:
        return _("From a stored noise profile");
    case DN_PROFILE_NONE:
        break;
    }
    return dn_filter_error(preview) ? _("No measurement") : _("Measuring the noise…");
}

static void update_level(Panel *panel)
{
    const DnFilterState *state = panel->state;
    const bool automatic = state->settings.sigma == 0;
    double sigma = state->settings.sigma;
    if (automatic && state->profile_origin != DN_PROFILE_NONE)
        sigma = dn_profile_in_use(&state->profile, &state->settings).sigma;

    const DnSituation situation = dn_filter_situation(panel->preview);
    const bool relevant = dn_relevant(&situation, "sigma");
    panel->updating = true;
    /* Setting it at all would cancel a toggle that is still sliding across. */
    if (automatic != (bool)gtk_switch_get_active(GTK_SWITCH(panel->automatic)))
        gtk_switch_set_active(GTK_SWITCH(panel->automatic), automatic);
    gtk_widget_set_sensitive(panel->slider, relevant && !automatic);
    /* Setting it also rewrites the text, which the user may be typing. */
    if (automatic || sigma != gtk_adjustment_get_value(panel->sigma))
        gtk_spin_button_set_value(GTK_SPIN_BUTTON(panel->slider), sigma);
    panel->updating = false;
    gtk_widget_set_sensitive(gtk_widget_get_parent(panel->automatic), relevant);
    gtk_widget_set_sensitive(panel->measure, relevant && dn_preview_state(panel->preview)->placed &&
                                                 state->layer_measured);
}

static void update(GtkWidget *box, DnPreview *preview)
{
    Panel *panel = g_object_get_data(G_OBJECT(box), "panel");
    const DnFilterState *state = dn_filter_state(preview);
    update_level(panel);

    g_autofree char *text = NULL;
    g_object_get(state->config, "noise-profile", &text, NULL);
    const bool given = text && *text;
    g_autofree char *markup = g_markup_printf_escaped(
        given || state->settings.sigma > 0 ? "<b>%s</b>" : "%s", origin_text(preview));
    if (g_strcmp0(markup, gtk_label_get_label(GTK_LABEL(panel->origin))) != 0)
        gtk_label_set_markup(GTK_LABEL(panel->origin), markup);
    gtk_widget_set_sensitive(panel->forget, given);
}

static GtkWidget *new_level_row(Panel *panel)
{
    GParamSpec *spec =
        g_object_class_find_property(G_OBJECT_GET_CLASS(panel->state->config), "sigma");
    panel->sigma = gtk_adjustment_new(least_sigma, least_sigma, DN_SIGMA_MAX, 0.1, 1, 0);
    panel->slider =
        dn_slider_adapt(gimp_spin_scale_new(panel->sigma, g_param_spec_get_nick(spec), 1));
    /* Most photographs lie below 15, which this spreads over a third of the slider. */
    gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(panel->slider), 2);
    gtk_widget_set_tooltip_text(panel->slider,
                                _("How strong the noise is (sigma), in levels out of 255. Switch "
                                  "Auto off to set it yourself"));

    panel->automatic =
        g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, "receives-default", TRUE, NULL);
    GtkWidget *label = gtk_label_new_with_mnemonic(_("_Auto"));
    gtk_label_set_mnemonic_widget(GTK_LABEL(label), panel->automatic);
    GtkWidget *automatic = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    gtk_widget_set_tooltip_text(automatic, _("Use the noise level that was measured"));
    gtk_container_add(GTK_CONTAINER(automatic), label);
    gtk_container_add(GTK_CONTAINER(automatic), panel->automatic);

    g_signal_connect(panel->slider, "output", G_CALLBACK(on_output), panel);
    g_signal_connect_swapped(panel->sigma, "value-changed", G_CALLBACK(on_level), panel);
    g_signal_connect_swapped(panel->automatic, "notify::active", G_CALLBACK(on_level), panel);
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    gtk_box_pack_start(GTK_BOX(row), panel->slider, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(row), automatic);
    return row;
}

static GtkWidget *new_measure_row(Panel *panel)
{
    panel->measure = gtk_button_new_with_mnemonic(_("_Measure in this area"));
    gtk_widget_set_tooltip_text(
        panel->measure,
        _("If fine texture was taken for noise, or noise was missed, measure the noise in a box "
          "that you put on a plain part of the picture"));
    g_signal_connect_swapped(panel->measure, "clicked", G_CALLBACK(on_measure), panel);
    panel->forget =
        dn_icon_button_new(GIMP_ICON_EDIT_CLEAR, _("Go back to measuring the whole layer"));
    g_signal_connect_swapped(panel->forget, "clicked", G_CALLBACK(on_forget), panel);
    return dn_row_new(panel->measure, panel->forget);
}

GtkWidget *dn_noise_panel_new(DnPreview *preview)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    Panel *panel = g_new0(Panel, 1);
    panel->preview = preview;
    panel->state = dn_filter_state(preview);
    g_object_set_data_full(G_OBJECT(box), "panel", panel, g_free);
    panel->origin = dn_paragraph_new();

    gtk_container_add(GTK_CONTAINER(box), new_level_row(panel));
    gtk_container_add(GTK_CONTAINER(box), dn_plot_new(preview));
    gtk_container_add(GTK_CONTAINER(box), panel->origin);
    gtk_container_add(GTK_CONTAINER(box), new_measure_row(panel));
    dn_preview_watch(preview, box, update);
    return box;
}
