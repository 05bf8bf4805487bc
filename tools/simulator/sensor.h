/* From light to a developed picture: mosaic, noise, white balance, demosaicing, matrix, tone curve.
 */
#ifndef TOOLS_SENSOR_H
#define TOOLS_SENSOR_H

#include "tools/simulator/camera.h"

/* What the sites see of `scene`: one channel under a mosaic, or else three. */
Picture *sensor_light(const Camera *camera, const Picture *scene);

/* The noise of one exposure to that light. */
Picture *sensor_noise(const Camera *camera, const Picture *light, Random *random);

/* Makes some sites of that noise hot or dead. */
void sensor_stick(const Camera *camera, const Picture *light, Picture *noise, Random random);

/* The picture that light + share * noise gives. */
Picture *sensor_develop(const Camera *camera, const Picture *light, const Picture *noise,
                        float share);

/* A count of photons, less its mean. */
float sensor_photon_noise(float mean, Random *random);

#endif
