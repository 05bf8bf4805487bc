/* Small widgets, as the dialogs want them. */
#ifndef DN_WIDGETS_H
#define DN_WIDGETS_H

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>
#include <stdbool.h>

/* Makes a GimpSpinScale take a decimal point or comma in any language, leave the wheel to the panel
 * that it is in, and tell screen readers its name. Returns it. */
GtkWidget *dn_slider_adapt(GtkWidget *slider);

/* For an argument that is a choice. It leaves the wheel alone too. */
GtkWidget *dn_choice_new(GObject *config, const char *argument);

/* `name` is the tooltip, and what screen readers say. */
GtkWidget *dn_icon_button_new(const char *icon, const char *name);

/* It wraps to the width that it is given. */
GtkWidget *dn_paragraph_new(void);

/* Does nothing for the same text, which would have the whole window laid out again. */
void dn_label_update(GtkWidget *label, const char *text);

/* The label stands above the control, which leaves both the full width in any language. Its
 * mnemonic goes to `focus`. */
GtkWidget *dn_labelled_new(const char *text, GtkWidget *control, GtkWidget *focus);

/* `wide` takes the room that `narrow` leaves. */
GtkWidget *dn_row_new(GtkWidget *wide, GtkWidget *narrow);

/* It scrolls where the screen is too low for `column`. */
GtkWidget *dn_sidebar_new(GtkWidget *column);

/* NULL for Cancel. `name` is suggested for a file to be saved, and may be NULL. */
GFile *dn_choose_file(GtkWidget *from, const char *title, GtkFileChooserAction action,
                      const char *name);

/* Whether the user answers with `verb`, and not with Cancel. */
bool dn_confirm(GtkWidget *from, const char *question, const char *verb);

/* As wished, or as large as the screen allows. */
void dn_window_set_size(GtkWindow *window, int width, int height);

#endif
