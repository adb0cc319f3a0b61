/* The steps of Kwon, "View-dependent Shadow Maps Using Projective Geometry". Section numbers are the thesis's. */
#pragma once

#include "techniques/shadow/region.h"

/* 3.1.2: the eye's clip x, y and w of the point where the light's ray through (x, y) meets the shadow plane. */
mat3s thesis_projection(const View *view, const Lamp *lamp, const Face *face, vec4s plane);

/* 4.1: what the map must hold, which is the part of each object's bounding box that is in view and on the inner side of
 * up to four walls. Region adjustment crops the map to this; without it the map spans the eye's whole picture too. */
Region thesis_region(const Snapshot *scene, const ShadowMap *map, const Face *face, const vec4s *walls, int wall_count);

/* 5: the shadow plane of its experiments, which is level and at the objects' mean height. */
vec4s thesis_plane(const Snapshot *scene);
