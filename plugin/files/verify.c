#include "plugin/files/verify.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/draft.h"
#include "plugin/files/original.h"

static bool has_pixels(const DnContainer *file, const DnPage *page, const DnBlockMeans *meant,
                       int quality, DnParts *lost)
{
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(page));
    const bool listed = file->format != DN_FORMAT_UNLISTED;
    /* A PDF is drawn at another size, and a PGM has no colour. */
    if (gimp_drawable_get_width(layer) != meant->width ||
        gimp_drawable_get_height(layer) != meant->height ||
        (!listed && gimp_drawable_is_gray(layer)))
        return !listed;
    /* In 8-bit levels. A JPEG of quality 1 is off by about 12, and a dithered GIF by 3. */
    const double tolerance = 5 + (listed && !file->lossless ? 0.3 * (100 - quality) : 0);
    DnComparison how = {.has_alpha = listed && dn_formats[file->format].has_alpha,
                        .stretched = file->format == DN_FORMAT_FITS};
    const double as_colours = dn_block_means_distance(meant, page, how);
    how.ignores_profile = true;
    const double as_values = dn_block_means_distance(meant, page, how);
    *lost |= as_values < as_colours / 2 && as_colours > 1 ? DN_PART_PROFILE : 0;
    return MIN(as_colours, as_values) <= tolerance;
}

bool dn_verify(GFile *draft, const GArray *meant, int quality, DnParts *lost, GError **error)
{
    if (!dn_draft_flush(draft, error))
        return false;
    g_auto(DnOriginal) file = {0};
    const DnFormat format = dn_format_of_name(g_file_peek_path(draft));
    bool whole = dn_original_open(&file, draft, NULL) &&
                 dn_original_pages(&file) == (int)meant->len &&
                 (format == DN_FORMAT_UNLISTED || file.container.format == format);
    for (guint i = 0; whole && i < meant->len; i++) {
        g_auto(DnPage) page = {0};
        whole = dn_original_decode(&file, (int)i, &page, NULL) && dn_page_layer(&page);
        if (whole && !has_pixels(&file.container, &page, &g_array_index(meant, DnBlockMeans, i),
                                 quality, lost))
            return dn_fail(error, "%s %s", _("The result cannot be written."),
                           _("GIMP writes other pixels to this format. Write a TIFF instead."));
    }
    return whole || dn_fail(error, "%s %s", _("The result cannot be written."),
                            _("It was incomplete when read back. The disk may be full."));
}
