/* The core's side of a stream: its callbacks, which convert the blocks' pixels, and its thread. */
#include "plugin/drawables/stream.h"

#include "bridge/pixels.h"
#include "core/base/plane.h"
#include "plugin/drawables/memory.h"
#include "plugin/drawables/transfer.h"

/* A region so wide that a row of the core's tiles would leave more than this for the next is done
 * in upright strips. */
#define CARRIED_BYTES (28 * DN_MEBIBYTE)

struct DnStream {
    DnLayer layer;
    DnRect region;
    DnPixels *pixels;
    DnStreamWork *work;
    void *user;
    DnStatus status; /* Of the work. */

    DnBlockStore store;
    /* Under the store's mutex. */
    DnBlockSpan last_sample; /* What the measurement read last. */
    double progress_per_pixel;
};

/* Where the layer's pixel (x, y) lies among the core's floats for `rect`. */
static size_t offset_in_rect(const DnStream *stream, DnRect rect, int x, int y)
{
    return ((size_t)(y - rect.y) * rect.width + (x - rect.x)) *
           (stream->layer.colours + stream->layer.alpha);
}

static bool read_pixels(void *user, DnRect rect, float *values)
{
    DnStream *const stream = user;
    DnBlockStore *const store = &stream->store;
    const DnBlockGrid *const grid = &store->grid;
    const DnBlockSpan span = dn_blocks_under(grid, rect);
    g_mutex_lock(&store->mutex);
    const bool arrived = dn_store_acquire(store, span);
    g_mutex_unlock(&store->mutex);

    for (int i = -1; arrived && (i = dn_next_block(grid, span, i)) >= 0;) {
        const DnRect part = dn_intersect(dn_block_rect(grid, i), rect);
        for (int y = part.y; y < dn_bottom(part); y++)
            dn_pixels_decode(stream->pixels,
                             store->blocks[i].source + dn_block_offset(grid, part.x, y),
                             values + offset_in_rect(stream, rect, part.x, y), part.width);
    }

    g_mutex_lock(&store->mutex);
    dn_store_release(store, stream->last_sample);
    /* Samples that follow one another often share a block. */
    stream->last_sample = store->denoising ? (DnBlockSpan){0} : span;
    if (store->denoising)
        dn_store_release(store, span);
    g_mutex_unlock(&store->mutex);
    return arrived;
}

static bool write_pixels(void *user, DnRect rect, const float *values)
{
    DnStream *const stream = user;
    DnBlockStore *const store = &stream->store;
    const DnBlockGrid *const grid = &store->grid;
    const DnBlockSpan span = dn_blocks_under(grid, rect);
    g_mutex_lock(&store->mutex);
    dn_store_reserve_results(store, span);
    const bool ready = dn_store_acquire(store, span);
    g_mutex_unlock(&store->mutex);

    for (int i = -1; ready && (i = dn_next_block(grid, span, i)) >= 0;) {
        const DnStoredBlock *const block = &store->blocks[i];
        const DnRect part = dn_intersect(dn_block_rect(grid, i), rect);
        for (int y = part.y; y < dn_bottom(part); y++) {
            const size_t at = dn_block_offset(grid, part.x, y);
            dn_pixels_encode(stream->pixels, values + offset_in_rect(stream, rect, part.x, y),
                             block->source + at, block->result + at, part.width);
        }
    }

    g_mutex_lock(&store->mutex);
    if (ready)
        dn_store_count_written(store, rect);
    dn_store_release(store, span);
    store->progress += stream->progress_per_pixel * rect.width * rect.height;
    g_cond_signal(&store->pending);
    g_mutex_unlock(&store->mutex);
    return ready;
}

/* The strip of the region that starts at `x`. Strips meet where blocks do. */
static DnRect strip_at(const DnStream *stream, int x)
{
    const DnBlockGrid *const grid = &stream->store.grid;
    /* A row of tiles leaves its lower margin, as much again above that, and a row of blocks that it
     * cut through, both as source and as result. */
    const int carried_rows = 2 * stream->store.margin + 2 * grid->block_height;
    const size_t column_bytes = grid->pixel_bytes * grid->block_width * carried_rows;
    const int columns = (int)MAX(CARRIED_BYTES / column_bytes, 1);
    const int right = (x / grid->block_width + columns) * grid->block_width;
    return dn_intersect((DnRect){x, 0, right - x, stream->layer.height}, stream->region);
}

/* The transfer reports the progress, and notes a cancel as the store's failure. */
static bool goes_on(void *user, G_GNUC_UNUSED double done)
{
    DnBlockStore *const store = user;
    g_mutex_lock(&store->mutex);
    const bool sound = store->failure == DN_OK;
    g_mutex_unlock(&store->mutex);
    return sound;
}

DnStatus dn_stream_denoise(DnStream *stream, DnJob job, double share)
{
    const DnRect region = stream->region;
    DnBlockStore *const store = &stream->store;
    job.layer = stream->layer;
    job.write = write_pixels;
    job.write_user = stream;
    job.monitor = (DnMonitor){goes_on, store};

    DnStatus status = DN_OK;
    for (int x = region.x; status == DN_OK && x < dn_right(region); x += job.region.width) {
        job.region = strip_at(stream, x);
        g_mutex_lock(&store->mutex);
        store->denoising = true;
        stream->progress_per_pixel = share / region.width / region.height;
        dn_store_plan_strip(store, job.region);
        g_mutex_unlock(&store->mutex);
        status = dn_denoise(&job);
    }
    return status;
}

void dn_stream_set_progress(DnStream *stream, double done)
{
    g_mutex_lock(&stream->store.mutex);
    stream->store.progress = done;
    g_cond_signal(&stream->store.pending);
    g_mutex_unlock(&stream->store.mutex);
}

static void *run_work(void *user)
{
    DnStream *stream = user;
    stream->status = stream->work(stream, &stream->layer, stream->user);
    g_mutex_lock(&stream->store.mutex);
    stream->store.finished = true;
    g_cond_signal(&stream->store.pending);
    g_mutex_unlock(&stream->store.mutex);
    return NULL;
}

static DnStatus serve_work(DnStream *stream, const DnTransfer *transfer, DnMonitor monitor)
{
    dn_store_plan_strip(&stream->store, strip_at(stream, stream->region.x));
    GThread *const thread = g_thread_try_new("dct2net", run_work, stream, NULL);
    if (!thread)
        return DN_ERROR_MEMORY;
    dn_transfer_serve(transfer, &stream->store, monitor);
    g_thread_join(thread);
    return stream->store.failure != DN_OK ? stream->store.failure : stream->status;
}

DnStatus dn_stream_run(GimpDrawable *drawable, DnRect region, int margin, DnMonitor monitor,
                       DnStreamWork *work, void *user)
{
    DnTransfer transfer;
    if (!dn_transfer_open(&transfer, drawable))
        return DN_ERROR_MEMORY;
    const bool alpha = babl_format_has_alpha(transfer.format);
    DnStream stream = {
        .region = region, .pixels = dn_pixels_new(transfer.format), .work = work, .user = user};
    stream.layer = (DnLayer){
        .width = gegl_buffer_get_width(transfer.source),
        .height = gegl_buffer_get_height(transfer.source),
        .colours = babl_format_get_n_components(transfer.format) - alpha,
        .alpha = alpha,
        .read = read_pixels,
        .user = &stream,
    };
    const DnBlockGrid grid = dn_block_grid(stream.layer.width, stream.layer.height,
                                           babl_format_get_bytes_per_pixel(transfer.format));
    const DnStatus status = dn_store_init(&stream.store, grid, margin) && stream.pixels
                                ? serve_work(&stream, &transfer, monitor)
                                : DN_ERROR_MEMORY;
    dn_store_clear(&stream.store);
    dn_pixels_free(stream.pixels);
    dn_transfer_close(&transfer);
    return status;
}
