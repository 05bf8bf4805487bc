/* Any file can be looked through without reading beyond it. */
#include "plugin/files/container.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const DnContainer container = dn_container_inspect(data, size);
    require(container.pages >= 0, "the pages are counted");
    DnJpegSegment segment = {0};
    while (container.format == DN_FORMAT_JPEG && container.whole && segment.marker != DN_JPEG_END) {
        const size_t before = segment.end;
        require(dn_jpeg_next(data, size, &segment), "a whole JPEG has an end");
        require(before <= segment.start && segment.start < segment.end && segment.end <= size,
                "its segments lie in it, in order");
    }
    return 0;
}
