#include "plugin/stream.h"

#include "bridge/pixels.h"
#include "plugin/memory.h"

/* Blocks are fetched before they are asked for until this much is held. It takes a whole 24 MP
 * 8-bit photograph, which then arrives while its noise is being measured. */
#define READ_AHEAD_BYTES (72 * DN_MEBIBYTE)
/* What a row of the core's tiles may leave for the next: its lower margin, as much again above
 * that, and a row of blocks that it cut through, both as source and as result. A region so wide
 * that this would exceed CARRIED_BYTES is done in upright strips. */
#define CARRIED_ROWS(stream) (2 * (stream)->margin + 2 * (stream)->block_height)
#define CARRIED_BYTES (40 * DN_MEBIBYTE)
/* libgimp would otherwise keep every tile that passes, up to GIMP's own cache size. */
#define GEGL_CACHE_BYTES (1 * DN_MEBIBYTE)
/* More than libgimp and GEGL allocate to move one block. */
#define TRAFFIC_BYTES (4 * DN_MEBIBYTE)
/* libgimp does not show a finer step. */
#define PROGRESS_STEP (1.0 / 256)

typedef struct {
    uint8_t *source; /* NULL unless it has been fetched. */
    uint8_t *result; /* NULL unless it is partly written, or waits to be sent. */
    int unwritten;   /* Pixels of the strip that `result` still lacks. */
    int dependants;  /* Blocks within the margin that have unwritten pixels. */
    int readers;
    GList fetching, sending; /* Links for the queues, so that joining one cannot fail. */
} Block;

/* A range of blocks; `right` and `bottom` are just outside it. */
typedef struct {
    int left, top, right, bottom;
} Span;

struct DnStream {
    /* Fixed while the work runs. */
    DnLayer layer;
    DnRect region;
    int margin;
    DnMonitor monitor;
    const Babl *format;
    DnPixels *pixels;
    int block_width, block_height, columns, rows;
    size_t pixel_bytes, block_bytes, read_ahead_bytes;
    DnStreamWork *work;
    void *user;

    /* For the main thread alone. */
    GeglBuffer *source, *shadow;

    GMutex mutex; /* Guards the rest, but not the pixels of a block. */
    GCond errand; /* The main thread has something to do. */
    GCond served; /* A block has arrived, or the stream has failed. */
    Block *blocks;
    GQueue to_fetch, to_send;
    int ahead; /* Read-ahead has passed the blocks before this index. */
    size_t held_bytes;
    Span last_sample; /* What the measurement read last. */
    double progress, progress_per_pixel;
    bool denoising, finished;
    DnStatus failure; /* Of the stream itself, which then serves no more. */
    DnStatus status;  /* Of the work. */
};

/* Geometry. */

static DnRect intersect(DnRect a, DnRect b)
{
    DnRect both = {0};
    gimp_rectangle_intersect(a.x, a.y, a.width, a.height, b.x, b.y, b.width, b.height, &both.x,
                             &both.y, &both.width, &both.height);
    return both;
}

static DnRect whole_layer(const DnStream *stream)
{
    return (DnRect){0, 0, stream->layer.width, stream->layer.height};
}

static DnRect rect_of(const DnStream *stream, const Block *block)
{
    const int index = (int)(block - stream->blocks);
    const DnRect full = {index % stream->columns * stream->block_width,
                         index / stream->columns * stream->block_height, stream->block_width,
                         stream->block_height};
    return intersect(full, whole_layer(stream));
}

static Span span_of(const DnStream *stream, DnRect rect)
{
    if (rect.width <= 0 || rect.height <= 0)
        return (Span){0};
    return (Span){rect.x / stream->block_width, rect.y / stream->block_height,
                  (rect.x + rect.width - 1) / stream->block_width + 1,
                  (rect.y + rect.height - 1) / stream->block_height + 1};
}

static Span span_within_margin(const DnStream *stream, const Block *block)
{
    const DnRect grown = dn_grow(rect_of(stream, block), stream->margin);
    return span_of(stream, intersect(grown, whole_layer(stream)));
}

/* The block after `block` in reading order; the first after NULL, and NULL after the last. */
static Block *next_block(const DnStream *stream, Span span, Block *block)
{
    if (!block)
        return span.top < span.bottom ? &stream->blocks[span.top * stream->columns + span.left]
                                      : NULL;
    const int index = (int)(block - stream->blocks);
    if (index % stream->columns + 1 < span.right)
        return block + 1;
    const int row = index / stream->columns + 1;
    return row < span.bottom ? &stream->blocks[row * stream->columns + span.left] : NULL;
}

/* Where the layer's pixel (x, y) lies in its block, in bytes. */
static size_t offset_in_block(const DnStream *stream, int x, int y)
{
    return (y % stream->block_height * stream->block_width + x % stream->block_width) *
           stream->pixel_bytes;
}

/* Where the layer's pixel (x, y) lies among the core's floats for `rect`. */
static size_t offset_in_rect(const DnStream *stream, DnRect rect, int x, int y)
{
    return ((size_t)(y - rect.y) * rect.width + (x - rect.x)) *
           (stream->layer.colours + stream->layer.alpha);
}

/* Bookkeeping, all with the mutex held. */

static void enqueue(GQueue *queue, GList *link, Block *block)
{
    if (link->data)
        return;
    link->data = block;
    g_queue_push_tail_link(queue, link);
}

static Block *dequeue(GQueue *queue)
{
    return g_steal_pointer(&g_queue_pop_head_link(queue)->data);
}

static void fail(DnStream *stream, DnStatus cause)
{
    stream->failure = cause;
    g_cond_broadcast(&stream->served);
}

static void drop_if_spent(DnStream *stream, Block *block)
{
    if (!block->source || block->readers > 0)
        return;
    /* What the measurement has read is kept for the denoising while there is room. */
    const bool needed = block->dependants > 0;
    const bool room = stream->held_bytes <= stream->read_ahead_bytes;
    const bool in_line = needed && block - stream->blocks < stream->ahead;
    if (stream->denoising ? needed : room || in_line)
        return;
    g_clear_pointer(&block->source, g_free);
    stream->held_bytes -= stream->block_bytes;
}

/* Waits until the blocks are there; they stay until they are released, even on failure. */
static bool acquire(DnStream *stream, Span span)
{
    for (Block *block = NULL; (block = next_block(stream, span, block));)
        if (block->readers++ == 0 && !block->source)
            enqueue(&stream->to_fetch, &block->fetching, block);
    g_cond_signal(&stream->errand);
    for (Block *block = NULL; (block = next_block(stream, span, block));)
        while (!block->source && stream->failure == DN_OK)
            g_cond_wait(&stream->served, &stream->mutex);
    return stream->failure == DN_OK;
}

static void release(DnStream *stream, Span span)
{
    for (Block *block = NULL; (block = next_block(stream, span, block));) {
        block->readers--;
        drop_if_spent(stream, block);
    }
}

/* Works out which blocks the strip will write and read. */
static void plan_strip(DnStream *stream, DnRect strip)
{
    const int count = stream->columns * stream->rows;
    for (int i = 0; i < count; i++)
        stream->blocks[i].dependants = 0;
    for (Block *block = NULL; (block = next_block(stream, span_of(stream, strip), block));) {
        const DnRect part = intersect(rect_of(stream, block), strip);
        block->unwritten = part.width * part.height;
        const Span around = span_within_margin(stream, block);
        for (Block *near = NULL; (near = next_block(stream, around, near));)
            near->dependants++;
    }
    for (int i = 0; i < count; i++)
        drop_if_spent(stream, &stream->blocks[i]);
    stream->ahead = 0;
}

static void count_written(DnStream *stream, Block *block, DnRect part)
{
    block->unwritten -= part.width * part.height;
    if (block->unwritten > 0)
        return;
    enqueue(&stream->to_send, &block->sending, block);
    const Span around = span_within_margin(stream, block);
    for (Block *near = NULL; (near = next_block(stream, around, near));) {
        near->dependants--;
        drop_if_spent(stream, near);
    }
}

/* The core's side. */

static bool read_pixels(void *user, DnRect rect, float *values)
{
    DnStream *stream = user;
    const Span span = span_of(stream, rect);
    g_mutex_lock(&stream->mutex);
    const bool arrived = acquire(stream, span);
    g_mutex_unlock(&stream->mutex);

    for (Block *block = NULL; arrived && (block = next_block(stream, span, block));) {
        const DnRect part = intersect(rect_of(stream, block), rect);
        for (int y = part.y; y < part.y + part.height; y++)
            dn_pixels_decode(stream->pixels, block->source + offset_in_block(stream, part.x, y),
                             values + offset_in_rect(stream, rect, part.x, y), part.width);
    }

    g_mutex_lock(&stream->mutex);
    release(stream, stream->last_sample);
    /* Samples that follow one another often share a block. */
    stream->last_sample = stream->denoising ? (Span){0} : span;
    if (stream->denoising)
        release(stream, span);
    g_mutex_unlock(&stream->mutex);
    return arrived;
}

static bool write_pixels(void *user, DnRect rect, const float *values)
{
    DnStream *stream = user;
    const Span span = span_of(stream, rect);
    g_mutex_lock(&stream->mutex);
    for (Block *block = NULL; (block = next_block(stream, span, block));) {
        if (!block->result)
            block->result = g_try_malloc0(stream->block_bytes);
        if (!block->result)
            fail(stream, DN_ERROR_MEMORY);
    }
    const bool ready = acquire(stream, span);
    g_mutex_unlock(&stream->mutex);

    for (Block *block = NULL; ready && (block = next_block(stream, span, block));) {
        const DnRect part = intersect(rect_of(stream, block), rect);
        for (int y = part.y; y < part.y + part.height; y++) {
            const size_t at = offset_in_block(stream, part.x, y);
            dn_pixels_encode(stream->pixels, values + offset_in_rect(stream, rect, part.x, y),
                             block->source + at, block->result + at, part.width);
        }
    }

    g_mutex_lock(&stream->mutex);
    for (Block *block = NULL; ready && (block = next_block(stream, span, block));)
        count_written(stream, block, intersect(rect_of(stream, block), rect));
    release(stream, span);
    stream->progress += stream->progress_per_pixel * rect.width * rect.height;
    g_cond_signal(&stream->errand);
    g_mutex_unlock(&stream->mutex);
    return ready;
}

/* The strip of the region that starts at `x`. Strips meet where blocks do. */
static DnRect strip_at(const DnStream *stream, int x)
{
    const size_t column_bytes = stream->pixel_bytes * stream->block_width * CARRIED_ROWS(stream);
    const int columns = (int)MAX(CARRIED_BYTES / column_bytes, 1);
    const int right = (x / stream->block_width + columns) * stream->block_width;
    return intersect((DnRect){x, 0, right - x, stream->layer.height}, stream->region);
}

DnStatus dn_stream_denoise(DnStream *stream, DnJob job, double share)
{
    const DnRect region = stream->region;
    job.layer = stream->layer;
    job.write = write_pixels;
    job.write_user = stream;

    DnStatus status = DN_OK;
    for (int x = region.x; status == DN_OK && x < region.x + region.width; x += job.region.width) {
        job.region = strip_at(stream, x);
        g_mutex_lock(&stream->mutex);
        stream->denoising = true;
        stream->progress_per_pixel = share / region.width / region.height;
        plan_strip(stream, job.region);
        g_mutex_unlock(&stream->mutex);
        status = dn_denoise(&job);
    }
    return status;
}

void dn_stream_set_progress(DnStream *stream, double done)
{
    g_mutex_lock(&stream->mutex);
    stream->progress = done;
    g_cond_signal(&stream->errand);
    g_mutex_unlock(&stream->mutex);
}

static void *run_work(void *user)
{
    DnStream *stream = user;
    const DnStatus status = stream->work(stream, &stream->layer, stream->user);
    g_mutex_lock(&stream->mutex);
    stream->status = status;
    stream->finished = true;
    g_cond_signal(&stream->errand);
    g_mutex_unlock(&stream->mutex);
    return NULL;
}

/* GIMP's side. Each errand starts and ends with the mutex held, and talks to GIMP without it. */

static void fetch(DnStream *stream, Block *block)
{
    if (block->source)
        return;
    g_mutex_unlock(&stream->mutex);
    const DnRect rect = rect_of(stream, block);
    uint8_t *bytes = g_try_malloc(stream->block_bytes);
    if (bytes && dn_memory_available(TRAFFIC_BYTES))
        gegl_buffer_get(stream->source, GEGL_RECTANGLE(rect.x, rect.y, rect.width, rect.height), 1,
                        stream->format, bytes, (int)stream->pixel_bytes * stream->block_width,
                        GEGL_ABYSS_NONE);
    else
        g_clear_pointer(&bytes, g_free);
    g_mutex_lock(&stream->mutex);

    if (!bytes) {
        fail(stream, DN_ERROR_MEMORY);
        return;
    }
    block->source = bytes;
    stream->held_bytes += stream->block_bytes;
    drop_if_spent(stream, block);
    if (block->readers > 0)
        g_cond_broadcast(&stream->served);
}

static void send_result(DnStream *stream, Block *block)
{
    uint8_t *bytes = g_steal_pointer(&block->result);
    g_mutex_unlock(&stream->mutex);
    /* GEGL would fetch a block that is only partly set. GIMP ignores what is outside the region. */
    const DnRect rect = rect_of(stream, block);
    const bool room = dn_memory_available(TRAFFIC_BYTES);
    if (room) {
        gegl_buffer_set(stream->shadow, GEGL_RECTANGLE(rect.x, rect.y, rect.width, rect.height), 0,
                        stream->format, bytes, (int)stream->pixel_bytes * stream->block_width);
        gegl_buffer_flush(stream->shadow);
    }
    g_free(bytes);
    g_mutex_lock(&stream->mutex);
    if (!room)
        fail(stream, DN_ERROR_MEMORY);
}

/* Fetches one block that will be needed, if there is one and room for it. */
static bool read_ahead(DnStream *stream)
{
    if (stream->held_bytes + stream->block_bytes > stream->read_ahead_bytes)
        return false;
    while (stream->ahead < stream->columns * stream->rows) {
        Block *block = &stream->blocks[stream->ahead++];
        if (block->dependants > 0 && !block->source) {
            fetch(stream, block);
            return true;
        }
    }
    return false;
}

/* Results go first, so that they cannot pile up. */
static void serve(DnStream *stream)
{
    double shown = 0;
    g_mutex_lock(&stream->mutex);
    while (stream->failure == DN_OK) {
        if (stream->progress > shown + PROGRESS_STEP) {
            shown = stream->progress;
            g_mutex_unlock(&stream->mutex);
            const bool wanted = stream->monitor.report(stream->monitor.user, shown);
            g_mutex_lock(&stream->mutex);
            if (!wanted)
                fail(stream, DN_CANCELLED);
        } else if (!g_queue_is_empty(&stream->to_send)) {
            send_result(stream, dequeue(&stream->to_send));
        } else if (stream->finished) {
            break;
        } else if (!g_queue_is_empty(&stream->to_fetch)) {
            fetch(stream, dequeue(&stream->to_fetch));
        } else if (!read_ahead(stream)) {
            g_cond_wait(&stream->errand, &stream->mutex);
        }
    }
    g_mutex_unlock(&stream->mutex);
}

static bool open_stream(DnStream *stream, GimpDrawable *drawable)
{
    g_mutex_init(&stream->mutex);
    g_cond_init(&stream->errand);
    g_cond_init(&stream->served);
    if (!dn_memory_available(TRAFFIC_BYTES))
        return false;

    g_object_set(gegl_config(), "tile-cache-size", (guint64)GEGL_CACHE_BYTES, NULL);
    stream->source = gimp_drawable_get_buffer(drawable);
    stream->shadow = gimp_drawable_get_shadow_buffer(drawable);
    stream->format = gegl_buffer_get_format(stream->source);
    const bool alpha = babl_format_has_alpha(stream->format);
    stream->layer = (DnLayer){
        .width = gegl_buffer_get_width(stream->source),
        .height = gegl_buffer_get_height(stream->source),
        .colours = babl_format_get_n_components(stream->format) - alpha,
        .alpha = alpha,
        .read = read_pixels,
        .user = stream,
    };

    stream->block_width = (int)gimp_tile_width();
    stream->block_height = (int)gimp_tile_height();
    stream->columns = (stream->layer.width - 1) / stream->block_width + 1;
    stream->rows = (stream->layer.height - 1) / stream->block_height + 1;
    stream->pixel_bytes = babl_format_get_bytes_per_pixel(stream->format);
    stream->block_bytes = stream->pixel_bytes * stream->block_width * stream->block_height;
    /* Reading ahead is a luxury, and must not be what exhausts the memory. */
    stream->read_ahead_bytes = dn_memory_available(8 * READ_AHEAD_BYTES) ? READ_AHEAD_BYTES : 0;
    stream->blocks = g_try_new0(Block, (size_t)stream->columns * stream->rows);
    stream->pixels = dn_pixels_new(stream->format);
    return stream->blocks && stream->pixels;
}

static void close_stream(DnStream *stream)
{
    for (int i = 0; stream->blocks && i < stream->columns * stream->rows; i++) {
        g_free(stream->blocks[i].source);
        g_free(stream->blocks[i].result);
    }
    g_free(stream->blocks);
    dn_pixels_free(stream->pixels);
    g_clear_object(&stream->shadow);
    g_clear_object(&stream->source);
    g_cond_clear(&stream->served);
    g_cond_clear(&stream->errand);
    g_mutex_clear(&stream->mutex);
}

DnStatus dn_stream_run(GimpDrawable *drawable, DnRect region, int margin, DnMonitor monitor,
                       DnStreamWork *work, void *user)
{
    DnStream stream = {
        .region = region, .margin = margin, .monitor = monitor, .work = work, .user = user};
    GThread *thread = NULL;
    if (open_stream(&stream, drawable)) {
        plan_strip(&stream, strip_at(&stream, region.x));
        thread = g_thread_try_new("dct2net", run_work, &stream, NULL);
    }
    if (thread) {
        serve(&stream);
        g_thread_join(thread);
    }
    close_stream(&stream);
    if (!thread)
        return DN_ERROR_MEMORY;
    return stream.failure != DN_OK ? stream.failure : stream.status;
}
