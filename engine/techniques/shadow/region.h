/* What a shadow map has to cover, as the light sees it. */
#pragma once

#include "techniques/shadow/polygon.h"
#include "techniques/shadow/shadow.h"

/* One view from a light: all of a sun's or a narrow spot's, or a face of a cube. A point's place in its image plane is
 * (x / w, y / w). For a sun w is 1, and else it is the depth. */
typedef struct {
    vec4s x, y, depth, w;
    float extent; /* the image plane ends at this tangent; 0 for a sun */
} Face;

typedef struct {
    Polygon polygon;
    vec2s depths; /* least and greatest */
    vec3s level;  /* optional: a sun's depth, for each (x, y, 1), on a plane near the receivers */
    bool has_level;
    bool keeps_unit_square; /* the tile also spans -1..1 of the homography's image */
} Region;

int faces_of(const Lamp *lamp, Face faces[MOST_TILES]);

static inline vec2s face_project(const Face *face, vec3s p) {
    float w = plane_at(face->w, p);
    return VEC2(plane_at(face->x, p) / w, plane_at(face->y, p) / w);
}

/* One of the four planes that bound a lamp's face. */
static inline vec4s face_side(const Face *face, int side) {
    return glms_vec4_muladds(side / 2 ? face->x : face->y, side % 2 ? 1 : -1, glms_vec4_scale(face->w, face->extent));
}

/* The planes around all that the camera sees, in any sample of anti-aliasing. */
enum { VIEW_PLANES = 6 };
void region_view_planes(const View *view, vec4s planes[VIEW_PLANES]);

/* Around all that could cast a shadow, or lie in one that the ground casts. */
Region region_of_casters(const Snapshot *scene, const ShadowMap *map, const Face *face);

/* Where the camera can see a shadow of these casters, or with NULL any receiver, on the inner side of up to four walls.
 */
Region region_in_view(const Snapshot *scene, const ShadowMap *map, const Face *face, const Region *casters,
                      const vec4s *walls, int wall_count);

/* All of the scene, in a way that does not follow the camera and seldom follows moving objects. */
Region region_steady(const Snapshot *scene, const ShadowMap *map, const Face *face);

/* Splits the map into this many tiles, which are then to be aimed. */
void tiles_lay_out(ShadowMap *map, int count);

/* The texels along an axis that tile_aim spreads a region over. */
static inline float tile_room(const Tile *tile, int axis) {
    return (float)tile->rectangle[axis + 2] - 2 * (tile->margin + 0.25f);
}

/* Aims a tile so that the region, after a homography of the image plane, just fills it. The homography's third
 * coordinate must be positive over the region. */
void tile_aim(Tile *tile, const Face *face, const Region *region, const mat3s *warp);
