/* Placing tiles in a map, and aiming them; declared in region.h. */
#include "scene/view.h"
#include "techniques/shadow/region.h"

void tiles_lay_out(ShadowMap *map, int count) {
    int size = map->shadow->size, rows = count > 2 ? 2 : 1, upper = count / rows;
    map->tile_count = count;
    for (int i = 0; i < count; i++) {
        int row = i < count - upper || rows == 1 ? 0 : 1, in_row = rows == 1 ? count : row ? upper : count - upper;
        int column = row ? i - (count - upper) : i, split = rows == 1 ? size : size * (count - upper) / count;
        int left = size * column / in_row, width = size * (column + 1) / in_row - left,
            height = row ? size - split : split;
        map->tiles[i] = (Tile){.rectangle = {left, row * split, width, height},
                               .margin = MIN(map->filter.reach, (float)MIN(width, height) / 4)};
    }
}

/* Sends the bounds to the tile less its margin, and a little more, so that rounding leaves no point of them outside. */
static mat3s crop_to(const Tile *tile, vec4s bounds) {
    mat3s crop = GLMS_MAT3_IDENTITY_INIT;
    float longest = MAX(MAX(bounds.z - bounds.x, bounds.w - bounds.y), FLT_MIN * 1e12f);
    for (int axis = 0; axis < 2; axis++) {
        float side = MAX(bounds.raw[axis + 2] - bounds.raw[axis], longest * 1e-3f);
        crop.raw[axis][axis] = 2 * tile_room(tile, axis) / (float)tile->rectangle[axis + 2] / side;
        crop.raw[2][axis] = -crop.raw[axis][axis] * (bounds.raw[axis] + bounds.raw[axis + 2]) / 2;
    }
    return crop;
}

static vec4s world_row(const Face *face, const mat3s *m, int row) {
    return glms_vec4_muladds(face->x, m->raw[0][row],
                             glms_vec4_muladds(face->y, m->raw[1][row], glms_vec4_scale(face->w, m->raw[2][row])));
}

/* Points that share a texel share the homography's third coordinate h, so key / h orders them as the light does. For a
 * sun the key is the depth; for a lamp it is -1 / depth, which the division by w makes of a constant. */
static vec4s depth_row(const Face *face, const Region *region, const mat3s *m, vec4s w) {
    vec2s h = polygon_range(&region->polygon, VEC3(m->raw[0][2], m->raw[1][2], m->raw[2][2])), keys = region->depths;
    vec4s key = face->depth;
    if (face->extent > 0) {
        key = VEC4(0, 0, 0, -1);
        keys = VEC2(-0.99f / MAX(keys.x * 0.98f, keys.y * 1e-4f), -0.99f / keys.y);
    } else {
        vec4s bounds = polygon_bounds(&region->polygon, NULL);
        /* Measured from a plane near the receivers, the key is small there, and the division by h tilts little. */
        vec3s level = region->has_level ? region->level : VEC3(0, 0, (keys.x + keys.y) / 2);
        vec2s levels = polygon_range(&region->polygon, level);
        float spare = 0.01f * (bounds.z - bounds.x + bounds.w - bounds.y);
        key = glms_vec4_sub(
            key, glms_vec4_muladds(face->x, level.x, glms_vec4_muladds(face->y, level.y, VEC4(0, 0, 0, level.z))));
        keys = VEC2(keys.x - levels.y - spare, keys.y - levels.x + spare);
    }
    float low = MIN(keys.x / h.x, keys.x / h.y), high = MAX(keys.y / h.x, keys.y / h.y);
    return glms_vec4_muladds(key, 2 / (high - low), glms_vec4_scale(w, -(high + low) / (high - low)));
}

void tile_aim(Tile *tile, const Face *face, const Region *region, const mat3s *warp) {
    vec4s bounds = polygon_bounds(&region->polygon, warp);
    if (region->keeps_unit_square)
        bounds = VEC4(MIN(bounds.x, -1), MIN(bounds.y, -1), MAX(bounds.z, 1), MAX(bounds.w, 1));
    mat3s m = glms_mat3_mul(crop_to(tile, bounds), *warp);
    vec4s w = world_row(face, &m, 2);
    tile->clip_from_world =
        matrix_of_rows(world_row(face, &m, 0), world_row(face, &m, 1), depth_row(face, region, &m, w), w);
    tile->clip_from_face = m;
    tile->axis = face->depth;
    tile->depths = region->depths;
    tile->texel_area = 4 / (fabsf(glms_mat3_det(m)) * (float)tile->rectangle[2] * (float)tile->rectangle[3]);
    if (face->extent > 0) return;
    float h = polygon_range(&region->polygon, VEC3(m.raw[0][2], m.raw[1][2], m.raw[2][2])).x;
    float depth_per_unit =
        glms_vec3_dot(glms_vec3(matrix_row(&tile->clip_from_world, 2)), glms_vec3(face->depth)) / h / 2;
    tile->depth_in_texels = 1 / (depth_per_unit * sqrtf(tile->texel_area * h * h * h));
}

void tile_corners(const Tile *tile, Box scene, vec3s corners[8]) {
    mat4s world_from_clip = glms_mat4_inv(tile->clip_from_world);
    for (int i = 0; i < 8; i++) {
        vec2s at = quad_corner(i);
        vec4s p = glms_mat4_mulv(world_from_clip, VEC4(at.x, at.y, i < 4 ? -1 : 1, 1));
        corners[i] = glms_vec3_divs(glms_vec3(p), copysignf(MAX(fabsf(p.w), FLT_MIN * 1e20f), p.w));
    }
    /* A warp's range of depth reaches far past the scene, so each edge is cut to the scene's extent along it; and,
     * since a wide floor makes that extent long, to where it crosses the scene's thinnest side.
     * A lamp's edges still start at the lamp.
     */
    vec3s size = box_size(scene);
    int thin = size.y <= MIN(size.x, size.z) ? 1 : size.x <= size.z ? 0 : 2;
    bool parallel = glms_vec3_dot(unit(glms_vec3_sub(corners[4], corners[0])),
                                  unit(glms_vec3_sub(corners[6], corners[2]))) > 0.9999f;
    for (int i = 0; i < 4; i++) {
        vec3s start = corners[i], way = unit(glms_vec3_sub(corners[i + 4], start));
        vec2s range = box_range(scene, plane_through(way, start));
        float low = (scene.low.raw[thin] - start.raw[thin]) / way.raw[thin],
              high = (scene.high.raw[thin] - start.raw[thin]) / way.raw[thin];
        if (fabsf(way.raw[thin]) > 0.01f)
            range = VEC2(parallel ? MAX(range.x, MIN(low, high)) : 0, MIN(range.y, MAX(low, high)));
        corners[i + 4] = along(start, way, MIN(glms_vec3_distance(start, corners[i + 4]), MAX(range.y, 0)));
        corners[i] = along(start, way, MAX(range.x, 0));
    }
}
