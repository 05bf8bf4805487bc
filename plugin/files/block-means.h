/* The mean colours of blocks all over a page, by which a file is compared with what was meant. */
#ifndef DN_BLOCK_MEANS_H
#define DN_BLOCK_MEANS_H

#include "plugin/files/page.h"

enum {
    DN_BLOCKS_ALONG = 8, /* Each side. */
};

typedef struct {
    int width, height;
    const Babl *format; /* The page's own values, times their alpha, and then the alpha. */
    float means[DN_BLOCKS_ALONG * DN_BLOCKS_ALONG][4];
} DnBlockMeans;

DnBlockMeans dn_block_means(const DnPage *page);

typedef struct {
    bool has_alpha;       /* If not, only opaque blocks are compared. */
    bool stretched;       /* The file's values were scaled to fill their range. */
    bool ignores_profile; /* The file's values count as if they had the meant page's profile. */
} DnComparison;

/* The root mean square of the differences, in 8-bit levels. The page has the size that was meant.
 */
double dn_block_means_distance(const DnBlockMeans *meant, const DnPage *page, DnComparison how);

#endif
