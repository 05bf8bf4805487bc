#include "host/drawables/drawable.h"

#include "core/base/plane.h"
#include "host/drawables/memory.h"
#include "host/pixels/formats.h"

/* A region so wide that a row of the core's tiles would leave more than this for the next is done
 * in upright strips. */
#define CARRIED_BYTES (28 * DN_MEBIBYTE)

typedef struct {
    const DnDrawable *source;
    float *decoded;
    const float *to_encode;
} Floats;

static void code_row(void *user, size_t index, const uint8_t *source, uint8_t *result, int count)
{
    const Floats *const floats = user;
    const size_t at = index * dn_drawable_channels(floats->source);
    if (result)
        dn_pixels_encode(floats->source->codec, floats->to_encode + at, source, result, count);
    else
        dn_pixels_decode(floats->source->codec, source, floats->decoded + at, count);
}

static bool read_floats(void *user, DnRect rect, float *pixels)
{
    Floats floats = {.source = user};
    floats.decoded = pixels;
    return dn_transfer_rows(floats.source->pixels, rect, false, code_row, &floats);
}

bool dn_drawable_write(void *source, DnRect rect, const float *pixels)
{
    Floats floats = {source, NULL, pixels};
    return dn_transfer_rows(floats.source->pixels, rect, true, code_row, &floats);
}

typedef struct {
    const Babl *fish;
    uint8_t *pixels;
    size_t pixel_bytes;
} Conversion;

static void convert_row(void *user, size_t index, const uint8_t *source,
                        G_GNUC_UNUSED uint8_t *result, int count)
{
    const Conversion *const to = user;
    babl_process(to->fish, source, to->pixels + index * to->pixel_bytes, count);
}

static bool read_as(DnTransfer *transfer, DnRect rect, const Babl *format, void *pixels)
{
    Conversion to = {babl_fish(transfer->format, format), pixels,
                     babl_format_get_bytes_per_pixel(format)};
    return dn_transfer_rows(transfer, rect, false, convert_row, &to);
}

void *dn_drawable_read(const DnDrawable *source, DnRect rect, const Babl *format)
{
    void *pixels = g_try_malloc_n(dn_drawable_area(rect), babl_format_get_bytes_per_pixel(format));
    if (pixels && !read_as(source->pixels, rect, format, pixels))
        g_clear_pointer(&pixels, g_free);
    return pixels;
}

bool dn_drawable_read_selection(const DnDrawable *source, DnRect rect, float *weights)
{
    for (size_t i = 0; !source->selection && i < dn_drawable_area(rect); i++)
        weights[i] = 1;
    return !source->selection || read_as(source->selection, rect, babl_format("Y float"), weights);
}

static bool read_rounded_selection(void *source, DnRect rect, float *weights)
{
    const bool read = dn_drawable_read_selection(source, rect, weights);
    for (size_t i = 0; read && i < dn_drawable_area(rect); i++)
        weights[i] = roundf(dn_clamp(weights[i], 0, 1) * UINT8_MAX) / UINT8_MAX;
    return read;
}

DnSelection dn_drawable_both_sides(const DnDrawable *source, double outside_strength)
{
    return (DnSelection){source->selection && outside_strength > 0 ? read_rounded_selection : NULL,
                         (void *)source, outside_strength};
}

DnDrawable *dn_drawable_new(GimpDrawable *drawable, const Babl *format)
{
    GeglBuffer *const buffer = gimp_drawable_get_buffer(drawable);
    DnDrawable *const source = g_new0(DnDrawable, 1);
    source->drawable = drawable;
    source->native = format ? format : gegl_buffer_get_format(buffer);
    source->codec = dn_pixels_new(source->native);
    source->layer = dn_format_layer(source->native, gegl_buffer_get_width(buffer),
                                    gegl_buffer_get_height(buffer), read_floats, source);
    source->bounds = dn_layer_rect(&source->layer);
    source->pixels = dn_transfer_new(buffer, source->bounds, source->native);
    if (!source->codec)
        source->pixels->store.failure = DN_ERROR_MEMORY;
    gimp_drawable_get_offsets(drawable, &source->offset_x, &source->offset_y);
    return source;
}

void dn_drawable_free(DnDrawable *source)
{
    g_clear_pointer(&source->codec, dn_pixels_free);
    dn_transfer_free(source->pixels);
    g_clear_pointer(&source->selection, dn_transfer_free);
    if (source->selection_copy)
        gimp_item_delete(GIMP_ITEM(source->selection_copy));
    g_free(source);
}

void dn_drawable_take_selection(DnDrawable *source)
{
    static const GimpChannelType rgb[] = {GIMP_CHANNEL_RED, GIMP_CHANNEL_GREEN, GIMP_CHANNEL_BLUE};
    GimpImage *const image = gimp_item_get_image(GIMP_ITEM(source->drawable));
    const int colours = source->layer.colours;
    for (int c = 0; GIMP_IS_LAYER(source->drawable) && c < colours; c++)
        source->locked[c] =
            !gimp_image_get_component_active(image, colours == 3 ? rgb[c] : GIMP_CHANNEL_GRAY);
    DnRect part;
    if (gimp_drawable_mask_intersect(source->drawable, &part.x, &part.y, &part.width, &part.height))
        source->bounds = part;
    if (gimp_selection_is_empty(image) || gimp_item_is_selection(GIMP_ITEM(source->drawable)))
        return;
    /* GIMP stays usable while a plug-in works. */
    GimpSelection *const selection = gimp_image_get_selection(image);
    source->selection_copy = gimp_channel_copy(GIMP_CHANNEL(selection));
    GeglBuffer *const buffer = gimp_drawable_get_buffer(GIMP_DRAWABLE(source->selection_copy));
    /* GIMP copies 8 bits as they are, and gives the copy another tone curve. */
    gegl_buffer_set_format(buffer, gimp_drawable_get_format(GIMP_DRAWABLE(selection)));
    source->selection = dn_transfer_new(
        buffer,
        (DnRect){source->offset_x, source->offset_y, source->layer.width, source->layer.height},
        gegl_buffer_get_format(buffer));
}

void dn_drawable_write_to(DnDrawable *source, GeglBuffer *destination, DnRect region)
{
    source->pixels->destination = destination;
    dn_store_plan(&source->pixels->store, region, true);
}

/* The strip of `region` that starts at `x`. Strips meet where blocks do. */
static DnRect strip_at(const DnBlockStore *store, DnRect region, int x)
{
    const DnBlockGrid *const grid = &store->grid;
    /* A row of tiles leaves its lower margin, as much again above that, and a row of blocks that it
     * cut through, both as source and as result. */
    const int carried_rows = 2 * store->margin + 2 * grid->block_height;
    const size_t column_bytes = grid->pixel_bytes * grid->block_width * carried_rows;
    const int columns = (int)MAX(CARRIED_BYTES / column_bytes, 1);
    const int right = (x / grid->block_width + columns) * grid->block_width;
    return dn_intersect((DnRect){x, 0, right - x, grid->layer.height}, region);
}

void dn_drawable_stream_to(DnDrawable *source, GeglBuffer *destination, DnRect region, int margin)
{
    DnBlockStore *const store = &source->pixels->store;
    source->pixels->destination = destination;
    dn_store_read_ahead(store, margin);
    dn_store_plan(store, strip_at(store, region, region.x), false);
}

DnStatus dn_drawable_denoise(DnDrawable *source, DnJob job)
{
    const DnRect region = job.region;
    DnBlockStore *const store = &source->pixels->store;
    DnMonitorPart part = {job.monitor, 0, 0};
    job.layer = source->layer;
    job.write = dn_drawable_write;
    job.write_user = source;
    job.monitor = dn_monitor_of_part(&part);
    DnStatus status = DN_OK;
    for (int x = region.x; status == DN_OK && x < dn_right(region); x += job.region.width) {
        job.region = strip_at(store, region, x);
        part.start += part.share;
        part.share = (double)job.region.width / region.width;
        dn_store_plan(store, job.region, true);
        status = dn_denoise(&job);
    }
    return status;
}
