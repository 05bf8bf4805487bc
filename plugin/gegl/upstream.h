/* Where the layer is in the graph, which is not always at the operation's input. */
#ifndef DN_GEGL_UPSTREAM_H
#define DN_GEGL_UPSTREAM_H

#include <gegl-plugin.h>

/* The node that yields the whole layer, in the operation's coordinates; NULL if there is none.
 *
 * GIMP crops an effect's input to the selection. Measuring only that part, and making up the
 * pixels around it, would make a selection differ from the same pixels of the whole. So this looks
 * past GIMP's crop, and past no other. */
GeglNode *dn_upstream_node(GeglOperation *operation);

/* Renders `rect` of a node at full size, outside the evaluation that is under way. */
GeglBuffer *dn_upstream_render(GeglNode *node, GeglRectangle rect);

#endif
