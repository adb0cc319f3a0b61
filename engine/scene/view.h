/* From a camera to matrices and rays. */
#pragma once

#include "scene/snapshot.h"

/* Fills the view and target of a snapshot that has its bounds. */
bool view_of_camera(Snapshot *snapshot, int width, int height, Error *error);

/* Of any camera, onto a snapshot. */
bool view_through(const Snapshot *snapshot, const Camera *camera, int width, int height, View *view, Error *error);

/* A square view that holds a spot light's cone, or all of the scene as a sun sees it. */
View view_from_lamp(const Snapshot *snapshot, const Lamp *lamp, int side);

/* A box around its near plane. */
Box view_near_box(const View *view);

/* The ray through a point of the picture, which spans -1..1 with y up. At `t` it is `t` along the view axis. */
void view_ray(const View *view, vec2s at, vec3s *origin, vec3s *direction);

/* The side of a pixel, in world units, at a point. */
float view_pixel_size(const View *view, vec3s point);

/* Goes around the picture's corners, anticlockwise from the bottom left, again and again. */
static inline vec2s quad_corner(int index) { return VEC2((index + 1) % 4 < 2 ? -1 : 1, index % 4 < 2 ? -1 : 1); }

/* Looks along `forward`, a unit vector, as cglm's cameras do along -z. */
mat4s view_looking(vec3s position, vec3s forward);

/* Where a sample of anti-aliasing lies, in pixels from the pixel's centre; `side` samples a side. */
vec2s view_subpixel(int index, int side);
