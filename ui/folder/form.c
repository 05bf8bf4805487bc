#include "ui/folder/form.h"

#include "host/base/i18n.h"
#include "host/settings/params.h"
#include "ui/stored/presets.h"
#include "ui/stored/profiles.h"
#include "ui/widgets/controls.h"

static GParamSpec *spec_of(GObject *config, const char *argument)
{
    return g_object_class_find_property(G_OBJECT_GET_CLASS(config), argument);
}

static void add_labelled(GtkWidget *form, GParamSpec *spec, GtkWidget *control, GtkWidget *focus)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", g_param_spec_get_nick(spec), "xalign",
                                    0.0, "mnemonic-widget", focus, NULL);
    GtkWidget *pair = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_widget_set_tooltip_text(pair, g_param_spec_get_blurb(spec));
    gtk_container_add(GTK_CONTAINER(pair), label);
    gtk_container_add(GTK_CONTAINER(pair), control);
    gtk_container_add(GTK_CONTAINER(form), pair);
}

static gboolean to_folder(G_GNUC_UNUSED GBinding *binding, const GValue *from, GValue *to,
                          G_GNUC_UNUSED void *user)
{
    const char *name = g_value_get_string(from);
    g_value_take_object(to, *name ? g_file_parse_name(name) : NULL);
    return TRUE;
}

static void browse(GtkWidget *button, GtkEntry *entry)
{
    g_autoptr(GFile) folder =
        dn_choose_file(button, _("Choose a folder"), GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL);
    g_autofree char *name = folder ? g_file_get_parse_name(folder) : NULL;
    if (name)
        gtk_entry_set_text(entry, name);
}

/* An entry, since the folder for the results need not exist yet. */
static GtkEntry *add_folder(GtkWidget *form, GObject *config, const char *argument)
{
    g_autoptr(GFile) folder = dn_params_file(config, argument);
    g_autofree char *name = folder ? g_file_get_parse_name(folder) : NULL;
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "text", name ? name : "", "activates-default", TRUE, NULL);
    g_object_bind_property_full(entry, "text", config, argument, G_BINDING_DEFAULT, to_folder, NULL,
                                NULL, NULL);
    GtkWidget *button = dn_icon_button_new(GIMP_ICON_DOCUMENT_OPEN, _("Choose a folder"));
    g_signal_connect(button, "clicked", G_CALLBACK(browse), entry);
    add_labelled(form, spec_of(config, argument), dn_row_new(entry, button), entry);
    return GTK_ENTRY(entry);
}

/* The caller frees it. */
static char *proposal_for(GtkEntry *originals)
{
    const char *const folder = gtk_entry_get_text(originals);
    /* TRANSLATORS: the name that is proposed for the folder of results. */
    return *folder ? g_build_filename(folder, _("denoised"), NULL) : g_strdup("");
}

/* Unless the user has chosen another. */
static void propose_results(GtkEntry *originals, GtkEntry *results)
{
    const char *const shown = gtk_entry_get_text(results);
    char *const proposal = proposal_for(originals);
    if (!*shown || g_strcmp0(shown, g_object_get_data(G_OBJECT(results), "proposal")) == 0)
        gtk_entry_set_text(results, proposal);
    g_object_set_data_full(G_OBJECT(results), "proposal", proposal, g_free);
}

static void add_choice(GtkWidget *form, GObject *config, const char *argument)
{
    GtkWidget *const choice = dn_choice_new(config, argument);
    g_object_set(choice, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    add_labelled(form, spec_of(config, argument), choice, choice);
}

GtkWidget *dn_folder_form_new(GObject *config)
{
    GtkWidget *const form = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
    GtkEntry *const originals = add_folder(form, config, "input-folder");
    add_choice(form, config, "include");
    gtk_container_add(GTK_CONTAINER(form), gimp_prop_check_button_new(config, "subfolders", NULL));
    gtk_container_add(GTK_CONTAINER(form),
                      gimp_prop_check_button_new(config, "merge-bursts", NULL));
    GtkEntry *const results = add_folder(form, config, "output-folder");
    g_signal_connect(originals, "changed", G_CALLBACK(propose_results), results);
    propose_results(originals, results);
    add_choice(form, config, "format");
    add_choice(form, config, "depth");
    gtk_container_add(GTK_CONTAINER(form),
                      dn_slider_adapt(gimp_prop_spin_scale_new(config, "quality", 1, 5, 0)));
    gtk_container_add(GTK_CONTAINER(form), gimp_prop_check_button_new(config, "redo", NULL));
    return form;
}

static void forget_profile(GObject *config)
{
    g_object_set(config, "noise-profile", "", NULL);
}

static void update(GObject *column, G_GNUC_UNUSED GParamSpec *spec, GObject *config)
{
    const DnSituation situation = {dn_params_settings(config), .colour = true, .faulty = true};
    const bool given = !dn_param_is_default(dn_param_find("noise-profile"), config);
    dn_controls_dim(g_object_get_data(column, "controls"), &situation);
    gtk_widget_set_sensitive(g_object_get_data(column, "forget"), given);
    dn_label_update(g_object_get_data(column, "origin"), situation.settings.sigma > 0
                                                             ? _("Level set by hand")
                                                         : given ? _("From a stored noise profile")
                                                                 : _("Measured on each picture"));
}

static GtkWidget *new_level_slider(GObject *config)
{
    GtkWidget *slider = gimp_prop_spin_scale_new(config, "sigma", 0.1, 1, 1);
    gimp_spin_scale_set_label(GIMP_SPIN_SCALE(slider), _("Noise level (0 = automatic)"));
    gimp_spin_scale_set_gamma(GIMP_SPIN_SCALE(slider), 2);
    return dn_slider_adapt(slider);
}

GtkWidget *dn_folder_settings_new(GObject *config)
{
    GtkWidget *stored = g_object_new(GTK_TYPE_BOX, "spacing", 4, "homogeneous", TRUE, NULL);
    gtk_container_add(GTK_CONTAINER(stored), dn_presets_button_new(config));
    gtk_container_add(GTK_CONTAINER(stored), dn_profiles_button_new((DnProfileSource){
                                                 config, dn_profiles_given, config, {"", 0}}));
    GtkWidget *origin = dn_paragraph_new(), *controls = dn_controls_new(config);
    GtkWidget *forget =
        dn_icon_button_new(GIMP_ICON_EDIT_CLEAR, _("Go back to measuring each picture"));
    g_signal_connect_swapped(forget, "clicked", G_CALLBACK(forget_profile), config);

    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
    gtk_container_add(GTK_CONTAINER(column), stored);
    gtk_container_add(GTK_CONTAINER(column), new_level_slider(config));
    gtk_container_add(GTK_CONTAINER(column), dn_row_new(origin, forget));
    gtk_container_add(GTK_CONTAINER(column), controls);
    g_object_set_data(G_OBJECT(column), "controls", controls);
    g_object_set_data(G_OBJECT(column), "origin", origin);
    g_object_set_data(G_OBJECT(column), "forget", forget);
    g_signal_connect_object(config, "notify", G_CALLBACK(update), column, G_CONNECT_SWAPPED);
    update(G_OBJECT(column), NULL, config);
    return dn_sidebar_new(column);
}
