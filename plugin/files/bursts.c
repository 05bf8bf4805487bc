#include "plugin/files/bursts.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <string.h>

#include "core/burst/burst.h"
#include "plugin/containers/container.h"
#include "plugin/files/draft.h"

enum {
    LONGEST_PAUSE = 5, /* Seconds, from the end of one exposure to the start of the next. */
    THUMBNAIL_SIDE = 320,
};

typedef struct {
    DnListed *picture;
    char *kind;        /* What the frames of a burst have in common. */
    double start, end; /* Of the exposure, in seconds. */
} Shot;

static void clear_shot(void *shot)
{
    g_free(((Shot *)shot)->kind);
}

static char *text_of(const DnIfd *ifd, DnTag tag)
{
    const DnBytes bytes = dn_ifd_bytes(ifd, tag);
    return bytes.length ? g_strndup((const char *)bytes.data, bytes.length) : g_strdup("");
}

/* NULL if the tag holds no time. Exif writes the date with colons too. */
static GDateTime *time_taken(const DnIfd *photo)
{
    g_autofree char *text = text_of(photo, DN_TAG_DATE_TIME_ORIGINAL);
    if (strlen(text) != strlen("YYYY:MM:DD HH:MM:SS"))
        return NULL;
    text[4] = text[7] = '-';
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    return g_date_time_new_from_iso8601(text, utc);
}

static void add_shot(GArray *shots, DnListed *picture)
{
    g_autoptr(GBytes) bytes = dn_map_file(picture->original, NULL);
    g_auto(DnContainer) file = bytes ? dn_container_inspect(bytes) : (DnContainer){0};
    const DnIfd *const photo = dn_ifd_child(file.tags.exif, DN_TAG_EXIF);
    g_autoptr(GDateTime) taken = time_taken(photo);
    if (!taken || !file.whole || file.pixels > DN_MOST_PIXELS ||
        (file.pages && file.pages->len > 1))
        return;
    const DnBytes exposure = dn_ifd_bytes(photo, DN_TAG_EXPOSURE_TIME);
    g_autofree char *folder = g_path_get_dirname(picture->name);
    g_autofree char *camera = text_of(file.tags.exif, DN_TAG_MODEL);
    Shot shot = {picture,
                 g_strdup_printf("%s %s %d %.0f %d", folder, camera, file.format, file.pixels,
                                 (int)dn_ifd_number(file.tags.exif, DN_TAG_ORIENTATION, 0, 1)),
                 (double)g_date_time_to_unix(taken), 0};
    shot.end = shot.start +
               (double)dn_number_at(exposure, 0, 4) / (double)MAX(dn_number_at(exposure, 4, 4), 1);
    g_array_append_val(shots, shot);
}

/* The sort is stable, so frames of one second stay in the order of their names. */
static int by_time(const void *a, const void *b)
{
    const Shot *const first = a, *const second = b;
    const int kinds = strcmp(first->kind, second->kind);
    return kinds ? kinds : (first->start > second->start) - (first->start < second->start);
}

static bool read_thumbnail(void *thumbnail, DnRect rect, float *pixels)
{
    const ptrdiff_t step = gdk_pixbuf_get_n_channels(thumbnail);
    const ptrdiff_t stride = gdk_pixbuf_get_rowstride(thumbnail);
    const guint8 *const green = gdk_pixbuf_read_pixels(thumbnail) + 1;
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            *pixels++ = (float)green[y * stride + x * step] / 255;
    return true;
}

/* Whether the merge takes them for frames of one scene. If a format has no thumbnails, the merge of
 * the pictures themselves decides. */
static bool show_one_scene(GdkPixbuf *first, GdkPixbuf *second)
{
    if (!first || !second)
        return true;
    DnFrame frames[2];
    for (int i = 0; i < 2; i++) {
        GdkPixbuf *const thumbnail = i ? second : first;
        frames[i] = (DnFrame){.layer = {.width = gdk_pixbuf_get_width(thumbnail),
                                        .height = gdk_pixbuf_get_height(thumbnail),
                                        .colours = 1,
                                        .read = read_thumbnail,
                                        .user = thumbnail}};
    }
    DnBurst *burst = NULL;
    const DnStatus status =
        dn_burst_new(&(DnBurstJob){frames, 2, .align = true, .threads = 1}, &burst);
    dn_burst_free(burst);
    return status == DN_OK;
}

static GdkPixbuf *thumbnail_of(const Shot *shot)
{
    return gdk_pixbuf_new_from_file_at_size(g_file_peek_path(shot->picture->original),
                                            THUMBNAIL_SIDE, THUMBNAIL_SIDE, NULL);
}

static bool follows(const Shot *before, const Shot *shot)
{
    return g_str_equal(before->kind, shot->kind) && shot->start <= before->end + LONGEST_PAUSE;
}

static bool goes_on(DnBatchMonitor monitor, const DnListed *picture)
{
    return monitor.report(monitor.user, &(DnBatchProgress){.name = picture->name});
}

/* How many of the `count` shots make the burst that begins with the first; 1 if there is none. */
static int burst_length(const Shot *shots, int count, DnBatchMonitor monitor)
{
    g_autoptr(GdkPixbuf) first =
        count > 1 && follows(shots, shots + 1) ? thumbnail_of(shots) : NULL;
    int length = 1;
    for (; length < MIN(count, DN_FRAMES_MAX) && follows(&shots[length - 1], &shots[length]) &&
           goes_on(monitor, shots[length].picture);
         length++) {
        g_autoptr(GdkPixbuf) next = thumbnail_of(&shots[length]);
        if (!show_one_scene(first, next))
            break;
    }
    return length;
}

void dn_find_bursts(const GPtrArray *listed, DnBatchMonitor monitor)
{
    g_autoptr(GArray) shots = g_array_new(FALSE, FALSE, sizeof(Shot));
    g_array_set_clear_func(shots, clear_shot);
    for (guint i = 0; i < listed->len && goes_on(monitor, listed->pdata[i]); i++) {
        DnListed *const picture = listed->pdata[i];
        if (!picture->left && !picture->error)
            add_shot(shots, picture);
    }
    g_array_sort(shots, by_time);
    for (int i = 0, bursts = 0, length = 0; i < (int)shots->len; i += length) {
        const Shot *const first = &g_array_index(shots, Shot, i);
        length = burst_length(first, (int)shots->len - i, monitor);
        bursts += length > 1;
        for (int k = 0; length > 1 && k < length; k++)
            first[k].picture->burst = bursts;
    }
}
