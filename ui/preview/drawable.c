#include "ui/preview/drawable.h"

/* A few milliseconds of GIMP's pixel traffic. */
enum {
    SLICE_PIXELS = 128 * 1024
};

typedef struct {
    GeglBuffer *buffer;
    DnRect rest;
    const Babl *format;
    guint8 *pixels;
    bool writes;
    GAsyncQueue *finished;
} Transfer;

static gboolean move_slice(void *user)
{
    Transfer *transfer = user;
    DnRect *const rest = &transfer->rest;
    const int tile = (int)gimp_tile_height();
    /* It ends where a row of GIMP's tiles does, so that none is moved twice. */
    const int bottom = (rest->y + SLICE_PIXELS / rest->width) / tile * tile;
    const int height =
        MIN(bottom > rest->y ? bottom - rest->y : bottom + tile - rest->y, rest->height);
    const GeglRectangle slice = {rest->x, rest->y, rest->width, height};
    const int stride = slice.width * babl_format_get_bytes_per_pixel(transfer->format);
    if (transfer->writes)
        gegl_buffer_set(transfer->buffer, &slice, 0, transfer->format, transfer->pixels, stride);
    else
        gegl_buffer_get(transfer->buffer, &slice, 1, transfer->format, transfer->pixels, stride,
                        GEGL_ABYSS_NONE);
    transfer->pixels += (size_t)height * (size_t)stride;
    rest->y += height;
    rest->height -= height;
    if (rest->height > 0)
        return G_SOURCE_CONTINUE;

    /* The caller may return, and drop its own reference, before the push has returned. */
    g_autoptr(GAsyncQueue) finished = g_async_queue_ref(transfer->finished);
    g_async_queue_push(finished, transfer);
    return G_SOURCE_REMOVE;
}

static void move_on_main_thread(Transfer transfer)
{
    g_autoptr(GAsyncQueue) finished = g_async_queue_new();
    transfer.finished = finished;
    g_idle_add(move_slice, &transfer);
    g_async_queue_pop(finished);
}

void dn_drawable_read(const DnDrawable *source, DnRect rect, const Babl *format, void *pixels)
{
    move_on_main_thread((Transfer){source->pixels, rect, format, pixels, .writes = false});
}

void dn_drawable_write(const DnDrawable *target, DnRect rect, uint8_t *native)
{
    move_on_main_thread((Transfer){target->pixels, rect, target->native, native, .writes = true});
}

static void read_selection_as(const char *format, const DnDrawable *source, DnRect rect,
                              void *values)
{
    rect.x += source->offset_x;
    rect.y += source->offset_y;
    move_on_main_thread(
        (Transfer){source->selection, rect, babl_format(format), values, .writes = false});
}

void dn_drawable_read_selection(const DnDrawable *source, DnRect rect, float *weights)
{
    if (source->selection)
        read_selection_as("Y float", source, rect, weights);
    for (size_t i = 0; !source->selection && i < dn_drawable_area(rect); i++)
        weights[i] = 1;
}

bool dn_drawable_selection_for_core(void *source, DnRect rect, float *weights)
{
    uint8_t *const bytes = g_try_malloc(dn_drawable_area(rect));
    if (!bytes)
        return false;
    read_selection_as("Y u8", source, rect, bytes);
    for (size_t i = 0; i < dn_drawable_area(rect); i++)
        weights[i] = (float)bytes[i] / UINT8_MAX;
    g_free(bytes);
    return true;
}

uint8_t *dn_drawable_read_native(const DnDrawable *source, DnRect rect)
{
    const size_t pixel_bytes = (size_t)babl_format_get_bytes_per_pixel(source->native);
    uint8_t *native = g_try_malloc_n(dn_drawable_area(rect), pixel_bytes);
    if (native)
        dn_drawable_read(source, rect, source->native, native);
    return native;
}

static bool read_for_core(void *user, DnRect rect, float *pixels)
{
    const DnDrawable *source = user;
    g_autofree uint8_t *native = dn_drawable_read_native(source, rect);
    if (!native || !source->codec)
        return false;
    dn_pixels_decode(source->codec, native, pixels, dn_drawable_area(rect));
    return true;
}

static void find_selection(DnDrawable *source, GimpImage *image)
{
    DnRect *bounds = &source->bounds;
    if (!gimp_drawable_mask_intersect(source->drawable, &bounds->x, &bounds->y, &bounds->width,
                                      &bounds->height))
        *bounds = (DnRect){0, 0, source->layer.width, source->layer.height};
    gimp_drawable_get_offsets(source->drawable, &source->offset_x, &source->offset_y);
    if (!gimp_selection_is_empty(image) && !gimp_item_is_selection(GIMP_ITEM(source->drawable)))
        source->selection =
            gimp_drawable_get_buffer(GIMP_DRAWABLE(gimp_image_get_selection(image)));
}

DnDrawable *dn_drawable_new_unplaced(GimpDrawable *drawable)
{
    DnDrawable *source = g_new0(DnDrawable, 1);
    source->drawable = drawable;
    source->pixels = gimp_drawable_get_buffer(drawable);
    source->native = gegl_buffer_get_format(source->pixels);
    source->codec = dn_pixels_new(source->native);
    source->layer = (DnLayer){
        .width = gegl_buffer_get_width(source->pixels),
        .height = gegl_buffer_get_height(source->pixels),
        .colours = gimp_drawable_is_rgb(drawable) ? 3 : 1,
        .alpha = gimp_drawable_has_alpha(drawable),
        .read = read_for_core,
        .user = source,
    };
    return source;
}

DnDrawable *dn_drawable_new(GimpDrawable *drawable)
{
    DnDrawable *source = dn_drawable_new_unplaced(drawable);
    const bool colour = source->layer.colours == 3;
    GimpImage *image = gimp_item_get_image(GIMP_ITEM(drawable));
    find_selection(source, image);
    static const GimpChannelType rgb[] = {GIMP_CHANNEL_RED, GIMP_CHANNEL_GREEN, GIMP_CHANNEL_BLUE};
    if (GIMP_IS_LAYER(drawable))
        for (int c = 0; c < source->layer.colours; c++)
            source->locked[c] =
                !gimp_image_get_component_active(image, colour ? rgb[c] : GIMP_CHANNEL_GRAY);
    return source;
}

void dn_drawable_free(DnDrawable *source)
{
    g_clear_pointer(&source->codec, dn_pixels_free);
    g_object_unref(source->pixels);
    g_clear_object(&source->selection);
    g_free(source);
}
