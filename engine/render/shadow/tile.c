/* Placing tiles in a map, and aiming them; declared in region.h. */
#include "render/shadow/region.h"

void tiles_lay_out(ShadowMap *map, int count) {
    int size = map->shadow->size, rows = count > 2 ? 2 : 1, upper = count / rows;
    map->tile_count = count;
    for (int i = 0; i < count; i++) {
        int row = i < count - upper || rows == 1 ? 0 : 1, in_row = rows == 1 ? count : row ? upper : count - upper;
        int column = row ? i - (count - upper) : i, split = rows == 1 ? size : size * (count - upper) / count;
        int left = size * column / in_row, width = size * (column + 1) / in_row - left,
            height = row ? size - split : split;
        map->tiles[i] = (Tile){.rectangle = {left, row * split, width, height},
                               .margin = MIN(map->reach, (float)MIN(width, height) / 4)};
    }
}

/* Sends the bounds to the tile less its margin, and a little more, so that rounding leaves no point of them outside. */
static mat3s crop_to(const Tile *tile, vec4s bounds) {
    mat3s crop = GLMS_MAT3_IDENTITY_INIT;
    float longest = MAX(MAX(bounds.z - bounds.x, bounds.w - bounds.y), FLT_MIN * 1e12f);
    for (int axis = 0; axis < 2; axis++) {
        float side = MAX(bounds.raw[axis + 2] - bounds.raw[axis], longest * 1e-3f);
        crop.raw[axis][axis] = 2 * (1 - 2 * (tile->margin + 0.25f) / (float)tile->rectangle[axis + 2]) / side;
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
    vec2s h = VEC2(FLT_MAX, 0), keys = region->depths;
    vec4s key = face->depth;
    for (int i = 0; i < region->polygon.count; i++) {
        float value =
            m->raw[0][2] * region->polygon.points[i].x + m->raw[1][2] * region->polygon.points[i].y + m->raw[2][2];
        h = VEC2(MIN(h.x, value), MAX(h.y, value));
    }
    if (face->extent > 0) {
        key = VEC4(0, 0, 0, -1);
        keys = VEC2(-0.99f / MAX(keys.x * 0.98f, keys.y * 1e-4f), -0.99f / keys.y);
    } else {
        vec4s bounds = polygon_bounds(&region->polygon, NULL);
        float half = (keys.y - keys.x) / 2 + 0.01f * (bounds.z - bounds.x + bounds.w - bounds.y);
        key.w -= (keys.x + keys.y) / 2;
        keys = VEC2(-half, half);
    }
    float low = MIN(keys.x / h.x, keys.x / h.y), high = MAX(keys.y / h.x, keys.y / h.y);
    return glms_vec4_muladds(key, 2 / (high - low), glms_vec4_scale(w, -(high + low) / (high - low)));
}

void tile_aim(Tile *tile, const Face *face, const Region *region, const mat3s *warp) {
    mat3s m = glms_mat3_mul(crop_to(tile, polygon_bounds(&region->polygon, warp)), *warp);
    vec4s w = world_row(face, &m, 2);
    tile->clip_from_world =
        matrix_of_rows(world_row(face, &m, 0), world_row(face, &m, 1), depth_row(face, region, &m, w), w);
    tile->texel_area = 4 / (fabsf(glms_mat3_det(m)) * (float)tile->rectangle[2] * (float)tile->rectangle[3]);
}
