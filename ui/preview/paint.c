#include "ui/preview/paint.h"

#include "host/base/i18n.h"

enum {
    BADGE_MARGIN = 8,
    BADGE_PADDING = 6,
    HANDLE_RADIUS = 13,
    CORNER = 7,
    DASH = 4,
};

cairo_pattern_t *dn_paint_checks_new(void)
{
    GeglColor *first = gegl_color_duplicate((GeglColor *)gimp_check_custom_color1());
    GeglColor *second = gegl_color_duplicate((GeglColor *)gimp_check_custom_color2());
    gimp_checks_get_colors(gimp_check_type(), &first, &second);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    cairo_t *cr = cairo_create(surface);
    cairo_pattern_t *checks =
        gimp_cairo_checkerboard_create(cr, 4 << gimp_check_size(), first, second);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
    g_object_unref(first);
    g_object_unref(second);
    return checks;
}

/* Fills the picture's place with the current source or, as a `stencil`, paints that source through
 * the picture. */
static void paint_picture(cairo_t *cr, const DnViewport *viewport, const DnPicture *picture,
                          bool stencil)
{
    if (!picture->surface)
        return;
    const DnRect place = dn_viewport_place(viewport, picture->rect);
    cairo_save(cr);
    cairo_translate(cr, place.x, place.y);
    cairo_scale(cr, viewport->zoom, viewport->zoom);
    cairo_rectangle(cr, 0, 0, picture->rect.width, picture->rect.height);
    cairo_clip(cr);
    cairo_scale(cr, picture->reduction, picture->reduction);

    cairo_pattern_t *pixels = cairo_pattern_create_for_surface(picture->surface);
    cairo_pattern_set_extend(pixels, CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(
        pixels, viewport->zoom * picture->reduction < 1 ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
    if (stencil) {
        cairo_mask(cr, pixels);
    } else {
        cairo_paint(cr);
        cairo_set_source(cr, pixels);
        cairo_paint(cr);
    }
    cairo_pattern_destroy(pixels);
    cairo_restore(cr);
}

/* A caption along the top that begins at `x`, or with `ends` set, ends there. */
static void paint_badge(GtkWidget *widget, cairo_t *cr, const char *text, int x, bool ends)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    int width = 0;
    int height = 0;
    pango_layout_get_pixel_size(layout, &width, &height);
    width += 2 * BADGE_PADDING;
    const int left = ends ? x - BADGE_MARGIN - width : x + BADGE_MARGIN;
    cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
    cairo_rectangle(cr, left, BADGE_MARGIN, width, height + BADGE_PADDING);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_move_to(cr, left + BADGE_PADDING, BADGE_MARGIN + BADGE_PADDING / 2.0);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
}

static void paint_divider(GtkWidget *widget, cairo_t *cr, int split, int height)
{
    const double x = split + 0.5;
    const double y = height / 2.0;
    cairo_set_source_rgba(cr, 0, 0, 0, 0.4);
    cairo_rectangle(cr, split - 1, 0, 3, height);
    cairo_fill(cr);
    cairo_arc(cr, x, y, HANDLE_RADIUS + 1, 0, 2 * G_PI);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_rectangle(cr, split, 0, 1, height);
    cairo_fill(cr);
    cairo_arc(cr, x, y, HANDLE_RADIUS, 0, 2 * G_PI);
    cairo_fill(cr);

    cairo_set_source_rgb(cr, 0.2, 0.2, 0.2);
    for (int side = -1; side <= 1; side += 2) {
        cairo_move_to(cr, x + side * 9, y);
        cairo_line_to(cr, x + side * 3, y - 5);
        cairo_line_to(cr, x + side * 3, y + 5);
        cairo_fill(cr);
    }
    /* TRANSLATORS: the two sides of the split preview. */
    paint_badge(widget, cr, _("Before"), split, true);
    paint_badge(widget, cr, _("After"), split, false);
}

/* The pixels of the widget that lie just outside the selection. */
static void paint_outline(cairo_t *cr, const DnViewport *viewport, const DnPicture *selection)
{
    guint32 *pixels = NULL;
    cairo_surface_t *stripes =
        selection->surface ? dn_surface_new(2 * DASH, 2 * DASH, &pixels) : NULL;
    if (!stripes)
        return;
    for (int i = 0; i < 4 * DASH * DASH; i++)
        pixels[i] = (i + i / (2 * DASH)) % (2 * DASH) < DASH ? 0xFF000000 : 0xFFFFFFFF;
    cairo_surface_mark_dirty(stripes);

    cairo_push_group_with_content(cr, CAIRO_CONTENT_ALPHA);
    cairo_set_source_rgb(cr, 0, 0, 0);
    static const DnPoint shifts[] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(shifts); i++) {
        cairo_translate(cr, shifts[i].x, shifts[i].y);
        paint_picture(cr, viewport, selection, true);
        cairo_translate(cr, -shifts[i].x, -shifts[i].y);
    }
    cairo_set_operator(cr, CAIRO_OPERATOR_DEST_OUT);
    paint_picture(cr, viewport, selection, true);
    cairo_pattern_t *outline = cairo_pop_group(cr);

    cairo_set_source_surface(cr, stripes, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_REPEAT);
    cairo_mask(cr, outline);
    cairo_pattern_destroy(outline);
    cairo_surface_destroy(stripes);
}

static void paint_box(cairo_t *cr, DnRect box)
{
    cairo_rectangle(cr, box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
    for (int down = 0; down < 2; down++)
        for (int across = 0; across < 2; across++)
            cairo_rectangle(cr, box.x + across * box.width - CORNER / 2.0,
                            box.y + down * box.height - CORNER / 2.0, CORNER, CORNER);
    cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
    cairo_set_line_width(cr, 3);
    cairo_stroke_preserve(cr);
    cairo_set_source_rgb(cr, 1, 0.85, 0.2);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
}

void dn_paint_preview(GtkWidget *widget, cairo_t *cr, const DnPreviewState *state,
                      cairo_pattern_t *checks, int split)
{
    const DnViewport *viewport = &state->viewport;
    cairo_set_source_rgba(cr, 0, 0, 0, 0.2);
    cairo_paint(cr);
    /* The original also stands in wherever the picture has yet to arrive. */
    cairo_set_source(cr, checks);
    paint_picture(cr, viewport, &state->original, false);

    if (state->show_original) {
        paint_badge(widget, cr, _("Original"), 0, false);
    } else if (state->view == DN_VIEW_SPLIT) {
        cairo_save(cr);
        cairo_rectangle(cr, split, 0, viewport->width - split, viewport->height);
        cairo_clip(cr);
        paint_picture(cr, viewport, &state->picture, false);
        cairo_restore(cr);
        paint_divider(widget, cr, split, viewport->height);
    } else if (state->view == DN_VIEW_TINTED_MASK) {
        /* Magenta is the colour that photographs hold least of. */
        cairo_set_source_rgba(cr, 1, 0, 0.8, 0.45);
        paint_picture(cr, viewport, &state->picture, true);
    } else {
        if (state->view == DN_VIEW_MASK)
            cairo_set_source_rgb(cr, 0, 0, 0);
        paint_picture(cr, viewport, &state->picture, false);
    }
    paint_outline(cr, viewport, &state->selection);
    if (state->box.width > 0)
        paint_box(cr, dn_viewport_place(viewport, state->box));
}
