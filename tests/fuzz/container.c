/* Any file can be looked through, and have its tags carried over, without reading beyond it. */
#include "plugin/containers/container.h"
#include "plugin/containers/xmp.h"
#include "tests/fuzz/target.h"

static void carry_over(const DnContainer *container, bool turned)
{
    g_auto(DnTags) tags = dn_tags_copy(&container->tags);
    dn_tags_set_upright(&tags, 1, 1);
    dn_xmp_remove_attachments(&tags.xmp);
    dn_xmp_remove_regions(&tags.xmp);
    DnAssembly assembly = {container, container, &tags, turned, 1, 1, container->extras};
    g_autoptr(GBytes) result = dn_container_assemble(&assembly);
    g_auto(DnContainer) again = dn_container_inspect(result);
    require(again.format == container->format, "a result has its format");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) file = g_bytes_new_static(data, size);
    g_auto(DnContainer) container = dn_container_inspect(file);
    for (guint i = 0; i < container.coded->len; i++) {
        const DnBytes part = g_array_index(container.coded, DnBytes, i);
        require(!part.length || (part.data >= data && part.data + part.length <= data + size),
                "its pixels lie in it");
    }
    if (container.whole && !(container.format == DN_FORMAT_PNG && dn_png_is_damaged(&container))) {
        carry_over(&container, false);
        carry_over(&container, true);
    }
    return 0;
}
