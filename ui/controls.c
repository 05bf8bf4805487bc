#include "ui/controls.h"

#include <math.h>

#include "bridge/i18n.h"
#include "ui/relevance.h"

static GParamSpec *spec_of(GObject *config, const char *argument)
{
    return g_object_class_find_property(G_OBJECT_GET_CLASS(config), argument);
}

static void update_sensitivity(GtkWidget *widget, DnPreview *preview)
{
    const char *argument = g_object_get_data(G_OBJECT(widget), "argument");
    const bool relevant = dn_relevant(dn_preview_state(preview), argument);
    gtk_widget_set_sensitive(widget, relevant);
    /* GIMP's themes hardly dim an insensitive slider. */
    if (GIMP_IS_SPIN_SCALE(widget))
        gtk_widget_set_opacity(widget, relevant ? 1 : 0.45);
}

static void add(GtkWidget *box, DnPreview *preview, const char *argument, GtkWidget *widget)
{
    GParamSpec *spec = spec_of(dn_preview_state(preview)->config, argument);
    gtk_widget_set_tooltip_text(widget, g_param_spec_get_blurb(spec));
    g_object_set_data_full(G_OBJECT(widget), "argument", g_strdup(argument), g_free);
    dn_preview_watch(preview, widget, update_sensitivity);
    gtk_container_add(GTK_CONTAINER(box), widget);
}

/* GIMP's slider draws its label itself, which hides it from screen readers. */
static void name_slider(GtkWidget *slider)
{
    g_autofree char *name = gimp_strip_uline(gimp_spin_scale_get_label(GIMP_SPIN_SCALE(slider)));
    atk_object_set_name(gtk_widget_get_accessible(slider), name);
}

static void add_slider(GtkWidget *box, DnPreview *preview, const char *argument, double step)
{
    GObject *config = dn_preview_state(preview)->config;
    GtkWidget *slider = gimp_prop_spin_scale_new(config, argument, step, 5 * step, 2);
    name_slider(slider);
    add(box, preview, argument, slider);
}

static void keep_odd(GtkAdjustment *adjustment)
{
    gtk_adjustment_set_value(adjustment, 2 * floor(gtk_adjustment_get_value(adjustment) / 2) + 1);
}

static void add_odd_slider(GtkWidget *box, DnPreview *preview, const char *argument)
{
    GObject *config = dn_preview_state(preview)->config;
    GParamSpec *spec = spec_of(config, argument);
    const GParamSpecInt *range = G_PARAM_SPEC_INT(spec);
    GtkAdjustment *adjustment =
        gtk_adjustment_new(range->minimum, range->minimum, range->maximum, 2, 4, 0);
    /* GTK tells the binding of a new value only after this handler has made it odd. */
    g_signal_connect(adjustment, "value-changed", G_CALLBACK(keep_odd), NULL);
    g_object_bind_property(config, argument, adjustment, "value",
                           G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
    GtkWidget *slider = gimp_spin_scale_new(adjustment, g_param_spec_get_nick(spec), 0);
    name_slider(slider);
    add(box, preview, argument, slider);
}

/* The label stands above the control, which leaves both the full width in any language. */
static void add_labelled(GtkWidget *box, DnPreview *preview, const char *argument,
                         GtkWidget *control, GtkWidget *focus)
{
    GParamSpec *spec = spec_of(dn_preview_state(preview)->config, argument);
    /* "Measure in this area" has the only letter of "Method" that was free as a mnemonic. */
    const bool method = g_str_equal(argument, "method");
    GtkWidget *label = gtk_label_new_with_mnemonic(method ? _("Method (speed or _quality)")
                                                          : g_param_spec_get_nick(spec));
    gtk_label_set_mnemonic_widget(GTK_LABEL(label), focus);
    gtk_label_set_xalign(GTK_LABEL(label), 0);
    GtkWidget *pair = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_container_add(GTK_CONTAINER(pair), label);
    gtk_container_add(GTK_CONTAINER(pair), control);
    add(box, preview, argument, pair);
}

/* Scrolling down the sidebar must not change the choices that pass under the pointer. */
static gboolean pass_wheel_on(GtkWidget *combo)
{
    g_signal_stop_emission_by_name(combo, "scroll-event");
    return GDK_EVENT_PROPAGATE;
}

static void add_choice(GtkWidget *box, DnPreview *preview, const char *argument)
{
    GtkWidget *combo = gimp_prop_choice_combo_box_new(dn_preview_state(preview)->config, argument);
    g_signal_connect(combo, "scroll-event", G_CALLBACK(pass_wheel_on), NULL);
    add_labelled(box, preview, argument, combo, combo);
}

static void choose_transform(GtkWidget *button, GObject *config)
{
    g_autoptr(GtkFileChooserNative) chooser = gtk_file_chooser_native_new(
        _("Choose a Transform File"), GTK_WINDOW(gtk_widget_get_toplevel(button)),
        GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
    if (gtk_native_dialog_run(GTK_NATIVE_DIALOG(chooser)) != GTK_RESPONSE_ACCEPT)
        return;
    g_autoptr(GFile) file = gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser));
    g_object_set(config, "transform-file", file, NULL);
}

static void clear_transform(GObject *config)
{
    g_object_set(config, "transform-file", NULL, NULL);
}

static gboolean to_file_name(G_GNUC_UNUSED GBinding *binding, const GValue *from, GValue *to,
                             G_GNUC_UNUSED void *user)
{
    GFile *file = g_value_get_object(from);
    g_autofree char *name = file ? g_file_get_basename(file) : NULL;
    /* TRANSLATORS: shown in place of the name of a transform file. */
    g_value_take_string(to, name && *name ? g_filename_display_name(name) : g_strdup(_("(None)")));
    return TRUE;
}

static void update_clear(GtkWidget *button, DnPreview *preview)
{
    gtk_widget_set_sensitive(button, dn_preview_state(preview)->own_transform);
}

/* Not a GtkFileChooserButton, which cannot be emptied and is slow to make. */
static void add_transform(GtkWidget *box, DnPreview *preview)
{
    GObject *config = dn_preview_state(preview)->config;
    GtkWidget *name = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                   "max-width-chars", 20, NULL);
    g_object_bind_property_full(config, "transform-file", name, "label", G_BINDING_SYNC_CREATE,
                                to_file_name, NULL, NULL, NULL);
    GtkWidget *choose = gtk_button_new();
    gtk_container_add(GTK_CONTAINER(choose), name);
    g_signal_connect(choose, "clicked", G_CALLBACK(choose_transform), config);

    GtkWidget *clear = gtk_button_new_from_icon_name(GIMP_ICON_EDIT_CLEAR, GTK_ICON_SIZE_BUTTON);
    gtk_widget_set_tooltip_text(clear, _("Use the bundled transform"));
    atk_object_set_name(gtk_widget_get_accessible(clear), _("Use the bundled transform"));
    g_signal_connect_swapped(clear, "clicked", G_CALLBACK(clear_transform), config);
    dn_preview_watch(preview, clear, update_clear);

    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    gtk_box_pack_start(GTK_BOX(row), choose, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(row), clear);
    add_labelled(box, preview, "transform-file", row, choose);
}

/* Opened below the fold, the expander would seem to hold nothing. */
static void scroll_into_view(GtkWidget *contents, G_GNUC_UNUSED GdkRectangle *size)
{
    if (!gtk_widget_get_mapped(contents) || !g_object_steal_data(G_OBJECT(contents), "opened"))
        return;
    GtkWidget *scroller = gtk_widget_get_ancestor(contents, GTK_TYPE_SCROLLED_WINDOW);
    GtkAdjustment *position = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller));
    gtk_adjustment_set_value(position, gtk_adjustment_get_upper(position));
}

static void note_opened(GtkWidget *contents)
{
    g_object_set_data(G_OBJECT(contents), "opened", contents);
}

/* A setting that is left from the last run must not act unseen. */
static void update_expander(GtkWidget *expander, DnPreview *preview)
{
    const DnPreviewState *state = dn_preview_state(preview);
    const DnSettings *now = &state->settings;
    const DnSettings usual = dn_settings_default();
    gboolean new_layer = FALSE;
    g_object_get(state->config, "new-layer", &new_layer, NULL);
    const bool changed =
        now->method != usual.method || now->output != usual.output ||
        now->noise_model != usual.noise_model || now->classifier != usual.classifier ||
        fabs(now->edge_threshold - usual.edge_threshold) > 1e-6 ||
        fabs(now->refine - usual.refine) > 1e-6 || state->own_transform || new_layer;
    const char *label = changed ? _("E_xpert settings (changed)") : _("E_xpert settings");
    if (g_strcmp0(label, gtk_expander_get_label(GTK_EXPANDER(expander))) != 0)
        gtk_expander_set_label(GTK_EXPANDER(expander), label);
}

static GtkWidget *new_expander(DnPreview *preview)
{
    GObject *config = dn_preview_state(preview)->config;
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_widget_set_margin_top(box, 6);
    add_slider(box, preview, "refine", 0.05);
    add_slider(box, preview, "edge-threshold", 0.01);
    add_choice(box, preview, "classifier");
    add_choice(box, preview, "method");
    add_choice(box, preview, "noise-model");
    GtkWidget *profile = gimp_prop_entry_new(config, "noise-profile", -1);
    add_labelled(box, preview, "noise-profile", profile, profile);
    add_transform(box, preview);
    add_choice(box, preview, "output");
    add(box, preview, "new-layer", gimp_prop_check_button_new(config, "new-layer", NULL));

    GtkWidget *expander = gtk_expander_new_with_mnemonic(NULL);
    gtk_widget_set_margin_top(expander, 4);
    gtk_container_add(GTK_CONTAINER(expander), box);
    g_signal_connect(box, "map", G_CALLBACK(note_opened), NULL);
    g_signal_connect_after(box, "size-allocate", G_CALLBACK(scroll_into_view), NULL);
    dn_preview_watch(preview, expander, update_expander);
    return expander;
}

GtkWidget *dn_controls_new(DnPreview *preview)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    add_slider(box, preview, "luma-strength", 0.05);
    add_slider(box, preview, "chroma-strength", 0.05);
    add_slider(box, preview, "grain", 0.05);
    add_odd_slider(box, preview, "patch-size");
    add_odd_slider(box, preview, "dilation");
    gtk_container_add(GTK_CONTAINER(box), new_expander(preview));
    return box;
}
