#include "ui/widgets/controls.h"

#include "host/base/i18n.h"
#include "ui/widgets/control.h"

static const char *const titles[] = {
    [DN_GROUP_TOO_SMOOTH] = N_("Too smooth?"),
    [DN_GROUP_NOISE_LEFT] = N_("Noise is left?"),
    [DN_GROUP_FAULTS] = N_("Hot pixels or stripes?"),
    [DN_GROUP_EXPERT] = N_("E_xpert settings"),
};

/* All but the first, which is sigma. */
static const char *const *const arguments = dn_params_shown + 1;

/* `controls` holds each as data, under its argument's name. */
static void add_group(GtkWidget *controls, GtkWidget *box, GObject *config, DnParamGroup group)
{
    for (size_t i = 0; arguments[i]; i++) {
        const DnParam *param = dn_param_find(arguments[i]);
        if (param->group != group)
            continue;
        GtkWidget *control = dn_control_new(config, param);
        g_object_set_data(G_OBJECT(controls), param->name, control);
        gtk_container_add(GTK_CONTAINER(box), control);
    }
}

/* Opened below the fold, a group would seem to hold nothing. */
static void scroll_into_view(GtkWidget *expander, const GdkRectangle *place)
{
    if (!g_object_steal_data(G_OBJECT(expander), "opened"))
        return;
    GtkWidget *scroller = gtk_widget_get_ancestor(expander, GTK_TYPE_SCROLLED_WINDOW);
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)),
                              place->y, place->y + place->height);
}

/* Unless they are hidden outright, folded controls keep their mnemonics. */
static void on_folded(GtkExpander *expander, G_GNUC_UNUSED GParamSpec *spec, GtkWidget *contents)
{
    const bool open = gtk_expander_get_expanded(expander);
    gtk_widget_set_visible(contents, open);
    g_object_set_data(G_OBJECT(expander), "opened", open ? expander : NULL);
}

/* A setting that is left from the last run must not act unseen. The noise profile has a caption. */
static void update_title(GtkExpander *expander, G_GNUC_UNUSED GParamSpec *spec, GObject *config)
{
    const DnParamGroup group = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(expander), "group"));
    bool changed = false;
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++)
        changed |= param->group == group && param->type != DN_PARAM_TEXT &&
                   !dn_param_is_default(param, config);
    /* TRANSLATORS: the title of a group of settings that are not at their defaults. */
    g_autofree char *title = g_strdup_printf(changed ? _("%s (changed)") : "%s", _(titles[group]));
    if (g_strcmp0(title, gtk_expander_get_label(expander)) != 0)
        gtk_expander_set_label(expander, title);
}

static GtkWidget *new_expander(GtkWidget *controls, GObject *config, DnParamGroup group)
{
    GtkWidget *contents = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    g_object_set(contents, "margin-top", 4, "margin-bottom", 6, NULL);
    add_group(controls, contents, config, group);
    gtk_widget_show_all(contents);
    g_object_set(contents, "visible", FALSE, "no-show-all", TRUE, NULL);

    GtkWidget *expander = gtk_expander_new_with_mnemonic(NULL);
    gtk_widget_set_receives_default(expander, TRUE);
    gtk_container_add(GTK_CONTAINER(expander), contents);
    g_object_set_data(G_OBJECT(expander), "group", GINT_TO_POINTER(group));
    g_signal_connect(expander, "notify::expanded", G_CALLBACK(on_folded), contents);
    g_signal_connect_after(expander, "size-allocate", G_CALLBACK(scroll_into_view), NULL);
    g_signal_connect_object(config, "notify", G_CALLBACK(update_title), expander,
                            G_CONNECT_SWAPPED);
    update_title(GTK_EXPANDER(expander), NULL, config);
    return expander;
}

GtkWidget *dn_controls_new(GObject *config)
{
    GtkWidget *controls = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    add_group(controls, controls, config, DN_GROUP_EVERYDAY);
    for (DnParamGroup group = DN_GROUP_TOO_SMOOTH; group <= DN_GROUP_EXPERT; group++)
        gtk_container_add(GTK_CONTAINER(controls), new_expander(controls, config, group));
    return controls;
}

void dn_controls_dim(GtkWidget *controls, const DnSituation *situation)
{
    for (size_t i = 0; arguments[i]; i++)
        dn_control_dim(g_object_get_data(G_OBJECT(controls), arguments[i]),
                       dn_relevant(situation, arguments[i]));
}

void dn_controls_reveal(GtkWidget *controls, const char *argument)
{
    GtkWidget *contents = gtk_widget_get_parent(g_object_get_data(G_OBJECT(controls), argument));
    g_autoptr(GList) children = gtk_container_get_children(GTK_CONTAINER(controls));
    for (const GList *child = children; child; child = child->next)
        if (GTK_IS_EXPANDER(child->data) && gtk_bin_get_child(child->data) == contents)
            gtk_expander_set_expanded(child->data, TRUE);
}
