#include "plugin/gegl/upstream.h"

#include <stdbool.h>

static bool runs(GeglNode *node, const char *operation)
{
    return node && g_strcmp0(gegl_node_get_operation(node), operation) == 0;
}

GeglNode *dn_upstream_node(GeglOperation *operation)
{
    /* A GimpDrawableFilter is a graph: its input, gegl:translate, gegl:crop, the operation. */
    GeglNode *input = gegl_operation_get_source_node(operation, "input");
    GeglNode *filter = gegl_node_get_parent(operation->node);
    if (!filter || !gegl_node_has_pad(filter, "input") || !runs(input, "gegl:crop"))
        return input;
    GeglNode *translate = gegl_node_get_producer(input, "input", NULL);
    if (!runs(translate, "gegl:translate"))
        return input;
    const bool is_gimps = g_type_from_name("GimpDrawableFilter") != G_TYPE_INVALID &&
                          gegl_node_get_producer(translate, "input", NULL) ==
                              gegl_node_get_input_proxy(filter, "input");
    return is_gimps ? translate : input;
}

GeglBuffer *dn_upstream_render(GeglNode *node, GeglRectangle rect)
{
    /* The sink hands over the node's own buffer, so a layer is not copied. */
    GeglBuffer *buffer = NULL;
    g_autoptr(GeglNode) sink =
        gegl_node_new_child(NULL, "operation", "gegl:buffer-sink", "buffer", &buffer, NULL);
    gegl_node_link(node, sink);
    gegl_node_blit(sink, 1, &rect, NULL, NULL, GEGL_AUTO_ROWSTRIDE, GEGL_BLIT_DEFAULT);
    gegl_node_disconnect(sink, "input");
    return buffer;
}
