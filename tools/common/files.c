#include "tools/common/files.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_printerr("%s: %s\n", g_get_prgname(), message);
    exit(EXIT_FAILURE);
}

void require_ok(DnStatus status, const char *subject)
{
    if (status != DN_OK)
        fail("%s: %s", subject, dn_status_message(status));
}

void parse_options(int *argc, char ***argv, const char *usage, const char *summary,
                   const GOptionEntry *entries)
{
    (void)setlocale(LC_CTYPE, ""); /* File names follow the locale; numbers do not. */
    g_autoptr(GOptionContext) context = g_option_context_new(usage);
    g_option_context_set_summary(context, summary);
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, argc, argv, &error))
        fail("%s", error->message);
}

int parse_choice(const char *option, const char *value, const char *const *names)
{
    for (int i = 0; names[i]; i++)
        if (!value || strcmp(value, names[i]) == 0)
            return i;
    g_autofree char *list = g_strjoinv(", ", (char **)names);
    fail("--%s is one of %s, not '%s'", option, list, value);
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GPtrArray *list_pictures(const char *folder)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GDir) dir = g_dir_open(folder, 0, &error);
    if (!dir)
        fail("%s", error->message);
    GPtrArray *const paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *lower = g_ascii_strdown(name, -1);
        if (name[0] != '.' && (g_str_has_suffix(lower, ".png") || g_str_has_suffix(lower, ".jpg") ||
                               g_str_has_suffix(lower, ".jpeg")))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
    if (paths->len == 0)
        fail("%s holds no PNG or JPEG picture", folder);
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

static const guint8 *pixel_at(const GdkPixbuf *pixbuf, size_t i)
{
    const size_t width = (size_t)gdk_pixbuf_get_width(pixbuf);
    return gdk_pixbuf_read_pixels(pixbuf) + i / width * gdk_pixbuf_get_rowstride(pixbuf) +
           i % width * gdk_pixbuf_get_n_channels(pixbuf);
}

Picture *load_picture(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkPixbuf) pixbuf = gdk_pixbuf_new_from_file(path, &error);
    if (!pixbuf)
        fail("cannot read %s: %s", path, error->message);
    const int width = gdk_pixbuf_get_width(pixbuf), height = gdk_pixbuf_get_height(pixbuf);
    const size_t area = (size_t)width * height;
    bool grey = true;
    for (size_t i = 0; grey && i < area; i++) {
        const guint8 *const pixel = pixel_at(pixbuf, i);
        grey = pixel[0] == pixel[1] && pixel[0] == pixel[2];
    }
    Picture *const picture = picture_new(width, height, grey ? 1 : 3);
    for (size_t i = 0; i < area; i++) {
        const guint8 *const pixel = pixel_at(pixbuf, i);
        for (int c = 0; c < picture->channels; c++)
            picture->pixels[i * picture->channels + c] = (float)pixel[c] / DN_LEVELS;
    }
    return picture;
}

void save_png(const Picture *picture, const char *path)
{
    const size_t area = (size_t)picture->width * picture->height;
    guint8 *const bytes = g_malloc_n(area, 3);
    for (size_t i = 0; i < 3 * area; i++) {
        const float value = picture->pixels[picture->channels == 3 ? i : i / 3];
        bytes[i] = (guint8)lroundf(dn_clamp(value, 0, 1) * DN_LEVELS);
    }
    g_autoptr(GdkPixbuf) pixbuf =
        gdk_pixbuf_new_from_data(bytes, GDK_COLORSPACE_RGB, FALSE, 8, picture->width,
                                 picture->height, 3 * picture->width, NULL, NULL);
    g_autoptr(GError) error = NULL;
    if (!gdk_pixbuf_save(pixbuf, path, "png", &error, NULL))
        fail("%s", error->message);
    g_free(bytes);
}

DnTransform *load_transform(const char *path)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, &error);
    if (!file)
        fail("%s", error->message);
    DnTransform *transform;
    require_ok(dn_transform_parse((const uint8_t *)g_mapped_file_get_contents(file),
                                  g_mapped_file_get_length(file), &transform),
               path);
    return transform;
}

void save_transform(const DnTransform *transform, const char *path)
{
    const size_t length = dn_transform_file_length(transform->size);
    g_autofree uint8_t *bytes = g_malloc(length);
    dn_transform_serialise(transform, bytes);
    save_bytes(bytes, length, path);
}

void save_bytes(const void *bytes, size_t length, const char *path)
{
    g_autoptr(GError) error = NULL;
    if (!g_file_set_contents(path, bytes, (gssize)length, &error))
        fail("%s", error->message);
}
