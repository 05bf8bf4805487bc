#include "host/drawables/digest.h"

#include "host/drawables/memory.h"
#include "host/drawables/transfer.h"

enum {
    SIDE = 128, /* Of GIMP's tiles. */
};

/* FNV-1a, on eight bytes at a time. The shift lets the high bits reach the low ones. */
static uint64_t add_words(uint64_t digest, const uint64_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        digest = (digest ^ digest >> 32 ^ words[i]) * 0x100000001B3U;
    return digest;
}

uint64_t dn_drawable_digest(GimpDrawable *drawable, DnRect rect)
{
    if (!gimp_display_name() ||
        !gimp_image_undo_is_enabled(gimp_item_get_image(GIMP_ITEM(drawable))))
        return 0;
    dn_transfer_limit_cache(DN_MEBIBYTE);
    g_autoptr(GeglBuffer) buffer = gimp_drawable_get_buffer(drawable);
    const size_t count = (size_t)SIDE * SIDE * gimp_drawable_get_bpp(drawable) / sizeof(uint64_t);
    g_autofree uint64_t *words = g_new(uint64_t, count);
    uint64_t digest = 1;
    for (int y = rect.y / SIDE * SIDE; y < rect.y + rect.height; y += SIDE)
        for (int x = rect.x / SIDE * SIDE; x < rect.x + rect.width; x += SIDE) {
            gegl_buffer_get(buffer, GEGL_RECTANGLE(x, y, SIDE, SIDE), 1, NULL, words,
                            GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
            digest = add_words(digest, words, count);
        }
    return digest; /* NOLINT(clang-analyzer-unix.Malloc): g_autofree frees it. */
}
