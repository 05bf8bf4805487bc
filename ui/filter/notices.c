#include "ui/filter/notices.h"

#include "host/base/i18n.h"
#include "ui/stored/profiles.h"
#include "ui/widgets/controls.h"

typedef struct {
    DnPreview *preview;
    const DnFilterState *state;
    GtkWidget *controls;
    char *offer; /* NULL without a saved profile that fits. */
    DnProfile offered;
} Notices;

static const char *error_text(const Notices *notices)
{
    return dn_filter_error(notices->preview);
}

static const char *unsure_text(const Notices *notices)
{
    const DnFilterState *state = notices->state;
    if (state->certainty == DN_SURE || state->settings.sigma > 0)
        return NULL;
    if (state->certainty == DN_UNSURE_SMALL)
        return _("Unsure: there are too few pixels to measure. Switch Auto off and set the level "
                 "by eye.");
    return _("Unsure: noise and texture look alike here. Measure in a plain area, or switch Auto "
             "off and set the level by eye.");
}

static const char *hot_pixels_text(const Notices *notices)
{
    const DnFilterState *state = notices->state;
    return state->stuck_pixels && state->settings.hot_pixels == 0
               ? _("This picture seems to have hot pixels.")
               : NULL;
}

static const char *banding_text(const Notices *notices)
{
    const DnFilterState *state = notices->state;
    return state->stripes && state->settings.banding == 0 ? _("This picture seems to have banding.")
                                                          : NULL;
}

static const char *offer_text(const Notices *notices)
{
    return notices->state->profile_origin == DN_PROFILE_LAYER ? notices->offer : NULL;
}

static void repair(const Notices *notices, const char *argument, double amount)
{
    g_object_set(notices->state->config, argument, amount, NULL);
    dn_controls_reveal(notices->controls, argument);
}

static void mend_hot_pixels(const Notices *notices)
{
    repair(notices, "hot-pixels", 1);
}

static void remove_banding(const Notices *notices)
{
    repair(notices, "banding", 1);
}

static void take_offer(const Notices *notices)
{
    dn_profiles_use(notices->state->config, &notices->offered);
}

static const struct {
    const char *(*text)(const Notices *notices); /* NULL for none. */
    const char *icon, *button;
    void (*act)(const Notices *notices);
} lines[] = {
    {error_text, GIMP_ICON_DIALOG_WARNING, NULL, NULL},
    {unsure_text, GIMP_ICON_DIALOG_INFORMATION, NULL, NULL},
    {hot_pixels_text, GIMP_ICON_DIALOG_INFORMATION, N_("Mend them"), mend_hot_pixels},
    {banding_text, GIMP_ICON_DIALOG_INFORMATION, N_("Remove it"), remove_banding},
    {offer_text, GIMP_ICON_DIALOG_INFORMATION, N_("Use it"), take_offer},
};

static void update(GtkWidget *box, G_GNUC_UNUSED DnPreview *preview)
{
    const Notices *notices = g_object_get_data(G_OBJECT(box), "notices");
    g_autoptr(GList) rows = gtk_container_get_children(GTK_CONTAINER(box));
    bool any = false;
    for (guint i = 0; i < G_N_ELEMENTS(lines); i++) {
        GtkWidget *row = g_list_nth_data(rows, i);
        const char *text = lines[i].text(notices);
        if (text)
            dn_label_update(g_object_get_data(G_OBJECT(row), "label"), text);
        gtk_widget_set_visible(row, text != NULL);
        any |= text != NULL;
    }
    gtk_widget_set_visible(box, any);
}

static GtkWidget *new_row(Notices *notices, size_t line)
{
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6), *label = dn_paragraph_new();
    if (lines[line].text == error_text)
        gimp_label_set_attributes(GTK_LABEL(label), PANGO_ATTR_WEIGHT, PANGO_WEIGHT_BOLD, -1);
    g_object_set_data(G_OBJECT(row), "label", label);
    gtk_container_add(GTK_CONTAINER(row),
                      gtk_image_new_from_icon_name(lines[line].icon, GTK_ICON_SIZE_BUTTON));
    gtk_box_pack_start(GTK_BOX(row), label, TRUE, TRUE, 0);
    if (lines[line].act) {
        GtkWidget *button = gtk_button_new_with_label(_(lines[line].button));
        g_signal_connect_swapped(button, "clicked", G_CALLBACK(lines[line].act), notices);
        gtk_container_add(GTK_CONTAINER(row), button);
    }
    gtk_widget_show_all(row);
    return row;
}

static void free_notices(void *data)
{
    g_free(((Notices *)data)->offer);
    g_free(data);
}

GtkWidget *dn_notices_new(DnPreview *preview, GtkWidget *controls, const DnShot *shot)
{
    Notices *notices = g_new(Notices, 1);
    *notices =
        (Notices){.preview = preview, .state = dn_filter_state(preview), .controls = controls};
    g_autofree char *name = dn_profiles_find(shot, &notices->offered);
    if (name)
        notices->offer =
            g_strdup_printf(_("The noise profile “%s” is for this camera and ISO."), name);

    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_widget_set_no_show_all(box, TRUE);
    g_object_set_data_full(G_OBJECT(box), "notices", notices, free_notices);
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
        gtk_container_add(GTK_CONTAINER(box), new_row(notices, i));
    dn_preview_watch(preview, box, update);
    return box;
}
