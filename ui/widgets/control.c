#include "ui/widgets/control.h"

#include <math.h>

#include "host/base/i18n.h"

static GtkWidget *new_slider(GObject *config, const DnParam *param)
{
    const double step = param->setting->minimum > 0 ? 0.01 : 0.05;
    return dn_slider_adapt(gimp_prop_spin_scale_new(config, param->name, step, 5 * step, 2));
}

static void keep_odd(GtkAdjustment *adjustment)
{
    gtk_adjustment_set_value(adjustment, 2 * floor(gtk_adjustment_get_value(adjustment) / 2) + 1);
}

/* The integers are the sides of squares. */
static GtkWidget *new_odd_slider(GObject *config, const DnParam *param)
{
    GtkAdjustment *adjustment = gtk_adjustment_new(param->setting->minimum, param->setting->minimum,
                                                   param->setting->maximum, 2, 4, 0);
    /* GTK tells the binding of a new value only after this handler has made it odd. */
    g_signal_connect(adjustment, "value-changed", G_CALLBACK(keep_odd), NULL);
    g_object_bind_property(config, param->name, adjustment, "value",
                           G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
    return dn_slider_adapt(gimp_spin_scale_new(adjustment, _(param->label), 0));
}

static GtkWidget *labelled(const DnParam *param, GtkWidget *control, GtkWidget *focus)
{
    /* "Measure in this area" has the only letter of "Method" that was free as a mnemonic. */
    const bool method = g_str_equal(param->name, "method");
    return dn_labelled_new(method ? _("Method (speed or _quality)") : _(param->label), control,
                           focus ? focus : control);
}

static void choose_transform(GtkWidget *button, GObject *config)
{
    g_autoptr(GFile) file =
        dn_choose_file(button, _("Choose a Transform File"), GTK_FILE_CHOOSER_ACTION_OPEN, NULL);
    if (file)
        g_object_set(config, "transform-file", file, NULL);
}

static void clear_transform(GObject *config)
{
    g_object_set(config, "transform-file", NULL, NULL);
}

static gboolean describe_transform(GBinding *binding, G_GNUC_UNUSED const GValue *from, GValue *to,
                                   G_GNUC_UNUSED void *user)
{
    g_autoptr(GObject) config = g_binding_dup_source(binding);
    g_autoptr(GFile) file = dn_params_file(config, "transform-file");
    g_autofree char *name = file ? g_file_get_basename(file) : NULL;
    if (G_VALUE_HOLDS_BOOLEAN(to))
        g_value_set_boolean(to, file != NULL);
    else
        /* TRANSLATORS: shown in place of the name of a transform file. */
        g_value_take_string(to, name ? g_filename_display_name(name) : g_strdup(_("(None)")));
    return TRUE;
}

/* Not a GtkFileChooserButton, which cannot be emptied and is slow to make. */
static GtkWidget *new_transform_chooser(GObject *config, const DnParam *param)
{
    GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                   "max-width-chars", 20, NULL);
    g_object_bind_property_full(config, param->name, name, "label", G_BINDING_SYNC_CREATE,
                                describe_transform, NULL, NULL, NULL);
    GtkWidget *choose = gtk_button_new();
    gtk_container_add(GTK_CONTAINER(choose), name);
    g_signal_connect(choose, "clicked", G_CALLBACK(choose_transform), config);

    GtkWidget *clear = dn_icon_button_new(GIMP_ICON_EDIT_CLEAR, _("Use the bundled transform"));
    g_signal_connect_swapped(clear, "clicked", G_CALLBACK(clear_transform), config);
    g_object_bind_property_full(config, param->name, clear, "sensitive", G_BINDING_SYNC_CREATE,
                                describe_transform, NULL, NULL, NULL);
    return labelled(param, dn_row_new(choose, clear), choose);
}

static GtkWidget *new_widget(GObject *config, const DnParam *param)
{
    switch (param->type) {
    case DN_PARAM_REAL:
        return new_slider(config, param);
    case DN_PARAM_INTEGER:
        return new_odd_slider(config, param);
    case DN_PARAM_CHOICE:
        return labelled(param, dn_choice_new(config, param->name), NULL);
    case DN_PARAM_BOOLEAN:
        return gimp_prop_check_button_new(config, param->name, NULL);
    case DN_PARAM_TEXT:
        return labelled(param, gimp_prop_entry_new(config, param->name, -1), NULL);
    case DN_PARAM_FILE:
        return new_transform_chooser(config, param);
    }
    g_return_val_if_reached(NULL);
}

GtkWidget *dn_control_new(GObject *config, const DnParam *param)
{
    GtkWidget *widget = new_widget(config, param);
    gtk_widget_set_tooltip_text(widget, _(param->tooltip));
    /* So that Enter ticks it: Space shows the original. */
    gtk_widget_set_receives_default(widget, param->type == DN_PARAM_BOOLEAN);
    return widget;
}

void dn_control_dim(GtkWidget *control, bool relevant)
{
    gtk_widget_set_sensitive(control, relevant);
    /* GIMP's themes hardly dim an insensitive slider. */
    if (GIMP_IS_SPIN_SCALE(control))
        gtk_widget_set_opacity(control, relevant ? 1 : 0.45);
}
