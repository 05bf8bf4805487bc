#include "ui/filter/plot.h"

#include <math.h>

#include "core/noise/measure.h"
#include "host/base/i18n.h"

enum {
    GRAPH_HEIGHT = 44,
    GAP = 14,
    POINTS_MAX = MAX((int)DN_BANDS, (int)DN_KNOTS),
};

typedef enum {
    LUMA,
    CHROMA,
    LINES,
} Line;

typedef struct {
    const char *from, *to; /* The ends of the x axis. */
    int count;
    double x[POINTS_MAX];        /* From 0 to 1. */
    double y[LINES][POINTS_MAX]; /* In 8-bit levels. */
} Graph;

/* Legible on the light, grey and dark themes. Luminance takes the text's colour. */
static const GdkRGBA chroma_colour = {0.93, 0.47, 0.1, 1};

static void set_point(Graph *graph, int point, double x, const double noise[DN_CHANNELS])
{
    graph->x[point] = x;
    graph->y[LUMA][point] = noise[0];
    graph->y[CHROMA][point] = hypot(noise[1], noise[2]) / G_SQRT2;
}

/* The tables are those of the pushed picture. A small step there is this much in the layer. */
static double undo_push(const DnProfile *profile, float brightness)
{
    const float gain = exp2f((float)-profile->exposure), step = 0.5F / (DN_KNOTS - 1);
    const float low = fmaxf(brightness - step, 0), high = brightness + step;
    return (dn_push(high, gain) - dn_push(low, gain)) / (high - low);
}

static Graph by_brightness(const DnProfile *profile)
{
    /* TRANSLATORS: the ends of a graph's axis, with room for about ten letters each. */
    Graph graph = {.from = _("Dark"), .to = _("Bright"), .count = DN_KNOTS};
    for (int k = 0; k < DN_KNOTS; k++) {
        double noise[DN_CHANNELS];
        for (int c = 0; c < DN_CHANNELS; c++)
            noise[c] = profile->sigma * dn_profile_channel_gain(profile, c) * profile->curve[c][k] *
                       undo_push(profile, (float)k / (DN_KNOTS - 1));
        set_point(&graph, k, (double)k / (DN_KNOTS - 1), noise);
    }
    return graph;
}

static Graph by_scale(const DnProfile *profile)
{
    /* TRANSLATORS: the ends of a graph's axis, with room for about ten letters each. */
    Graph graph = {.from = _("Fine"), .to = _("Coarse"), .count = DN_BANDS};
    const double finest = dn_band_frequency(DN_BANDS - 1);
    const double octaves = log2(finest / dn_band_frequency(0));
    for (int b = 0; b < DN_BANDS; b++) {
        double noise[DN_CHANNELS];
        for (int c = 0; c < DN_CHANNELS; c++)
            noise[c] = profile->sigma * profile->spectrum[c][b];
        set_point(&graph, b, log2(finest / dn_band_frequency(b)) / octaves, noise);
    }
    return graph;
}

static PangoLayout *small_text(GtkWidget *widget, const char *text)
{
    PangoLayout *layout = gtk_widget_create_pango_layout(widget, text);
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_scale_new(PANGO_SCALE_SMALL));
    pango_layout_set_attributes(layout, attributes);
    return layout;
}

static int text_height(GtkWidget *widget)
{
    g_autoptr(PangoLayout) layout = small_text(widget, _("Dark"));
    int height = 0;
    pango_layout_get_pixel_size(layout, NULL, &height);
    return height;
}

/* `align` is 0 for text that begins at x, and 1 for text that ends there. Returns its width. */
static int draw_text(GtkWidget *widget, cairo_t *cr, const char *text, double x, double y,
                     double align)
{
    g_autoptr(PangoLayout) layout = small_text(widget, text);
    int width = 0;
    pango_layout_get_pixel_size(layout, &width, NULL);
    cairo_move_to(cr, x - align * width, y);
    pango_cairo_show_layout(cr, layout);
    cairo_new_path(cr);
    return width;
}

/* The graphs show shapes. The level is the slider's to tell. */
static double top_of(const Graph *graph, int lines)
{
    double peak = 1e-9;
    for (int line = 0; line < lines; line++)
        for (int i = 0; i < graph->count; i++)
            peak = MAX(peak, 1.15 * graph->y[line][i]);
    return peak;
}

static void draw_graph(GtkWidget *widget, cairo_t *cr, const Graph *graph, int width,
                       const GdkRGBA colours[LINES], int lines)
{
    const GdkRGBA ink = colours[LUMA];
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.09);
    cairo_rectangle(cr, 0, 0, width, GRAPH_HEIGHT);
    cairo_fill(cr);
    cairo_set_source_rgba(cr, ink.red, ink.green, ink.blue, 0.75);
    draw_text(widget, cr, graph->from, 0, GRAPH_HEIGHT, 0);
    draw_text(widget, cr, graph->to, width, GRAPH_HEIGHT, 1);
    if (lines == 0)
        return;

    const double top = top_of(graph, lines);
    cairo_set_line_width(cr, 1.5);
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    for (int line = lines - 1; line >= 0; line--) {
        for (int i = 0; i < graph->count; i++)
            cairo_line_to(cr, graph->x[i] * width,
                          (GRAPH_HEIGHT - 1) * (1 - graph->y[line][i] / top));
        gdk_cairo_set_source_rgba(cr, &colours[line]);
        cairo_stroke(cr);
    }
}

static void draw_legend(GtkWidget *widget, cairo_t *cr, const GdkRGBA colours[LINES], int lines)
{
    const char *const names[LINES] = {_("Luminance noise"), _("Colour noise")};
    const int middle = text_height(widget) / 2;
    int x = 0;
    for (int line = 0; line < lines; line++) {
        gdk_cairo_set_source_rgba(cr, &colours[line]);
        cairo_rectangle(cr, x, middle - 1, GAP, 2);
        cairo_fill(cr);
        gdk_cairo_set_source_rgba(cr, &colours[LUMA]);
        x += draw_text(widget, cr, names[line], x + GAP + 4, 0, 0) + 2 * GAP;
    }
}

static gboolean on_draw(GtkWidget *widget, cairo_t *cr, DnPreview *preview)
{
    const DnFilterState *state = dn_filter_state(preview);
    GtkStyleContext *style = gtk_widget_get_style_context(widget);
    GdkRGBA colours[LINES] = {[CHROMA] = chroma_colour};
    gtk_style_context_get_color(style, gtk_style_context_get_state(style), &colours[LUMA]);
    const int lines = dn_preview_state(preview)->drawable->layer.colours == 3 ? LINES : 1;
    draw_legend(widget, cr, colours, lines);

    const bool known = state->profile_origin != DN_PROFILE_NONE;
    const DnProfile profile =
        known ? dn_profile_in_use(&state->profile, &state->settings) : dn_profile_white(0);
    const Graph graphs[] = {by_brightness(&profile), by_scale(&profile)};
    const int width = (gtk_widget_get_allocated_width(widget) - GAP) / 2;
    cairo_translate(cr, 0, text_height(widget) + 2);
    for (size_t i = 0; i < G_N_ELEMENTS(graphs); i++) {
        draw_graph(widget, cr, &graphs[i], width, colours, known ? lines : 0);
        cairo_translate(cr, width + GAP, 0);
    }
    return TRUE;
}

static void fit_font(GtkWidget *widget)
{
    gtk_widget_set_size_request(widget, -1, GRAPH_HEIGHT + 2 * text_height(widget) + 2);
}

static void update(GtkWidget *widget, G_GNUC_UNUSED DnPreview *preview)
{
    gtk_widget_queue_draw(widget);
}

GtkWidget *dn_plot_new(DnPreview *preview)
{
    GtkWidget *widget = gtk_drawing_area_new();
    atk_object_set_name(gtk_widget_get_accessible(widget), _("Noise graphs"));
    gtk_widget_set_tooltip_text(
        widget, _("Where the noise is strongest: on the left from shadows to highlights, on the "
                  "right from fine speckle to coarse blotches"));
    fit_font(widget);
    g_signal_connect(widget, "style-updated", G_CALLBACK(fit_font), NULL);
    g_signal_connect(widget, "draw", G_CALLBACK(on_draw), preview);
    dn_preview_watch(preview, widget, update);
    return widget;
}
