/* Choosing a homography of the light's image plane. Sliding points along the light onto a plane and viewing that
 * through a camera is one; and since every one arises so, searching them chooses plane and camera together. */
#pragma once

#include "techniques/shadow/region.h"
#include "techniques/shadow/survey.h"

/* The surveyed points inside a polygon, each weighted by the wrong pixels that a texel of unit size there would cause.
 */
typedef struct {
    float x[SURVEY_POINTS], y[SURVEY_POINTS], depth[SURVEY_POINTS], weight[SURVEY_POINTS];
    int count;
    float evidence; /* how many of them are known to lie beside the edge of a shadow */
} Demand;

/* Takes the points that are also on the inner side of these planes. */
void demand_gather(Demand *demand, const Survey *survey, const Face *face, const Polygon *polygon, const vec4s *planes,
                   int plane_count);

/* The plane that lies nearest to the points, as a sun's depth for each (x, y, 1). */
vec3s demand_level(const Demand *demand, const Region *region);

/* The weighted mean size of a texel under a homography that is already cropped to a square. */
float demand_cost(const Demand *demand, const mat3s *warp);

/* The homography that makes that cost least over the polygon. */
mat3s warp_search(const Demand *demand, const Polygon *polygon);

/* The thesis's homography, for a plane and the eye's camera. With a demand, the camera is moved back along its axis as
 * far as serves best. Where that is undefined it eases toward a plain map, and says so in `eased`. */
mat3s warp_through_plane(const View *view, const Lamp *lamp, const Face *face, vec4s plane, const Polygon *polygon,
                         const Demand *demand, bool *eased);
