/* The edge-aware filters with which cameras smooth the luma. They leave speckles and worms. */
#ifndef TOOLS_SMOOTHING_H
#define TOOLS_SMOOTHING_H

#include "tools/simulator/camera.h"

/* A new picture, smoothed over about `radius` pixels. Steps of over `level` are spared. */
Picture *smoothing_apply(LumaFilter filter, const Picture *luma, float radius, float level);

#endif
