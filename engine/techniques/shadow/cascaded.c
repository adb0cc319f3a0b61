/* ms.shadow.cascaded: a tile for each slice of the view. */
#include "techniques/shadow/region.h"

#define LOGARITHMIC 0.8f /* the splits' share of an even ratio; the rest is of an even step */
#define DEEPEST 256.0f   /* the most that the farthest depth counts as, in nearest depths */

typedef struct {
    Shadow shadow;
    int count;
    double blend;
    bool stable;
} Cascaded;

/* The depths in view between which a shadow can be seen: the outline of the receivers, with depth as its x. */
static vec2s shadowed_depths(const Snapshot *scene, const ShadowMap *map, const Face *face, const Region *casters) {
    const View *view = &scene->view;
    vec4s depth = plane_through(view->forward, view->position), bounds = polygon_bounds(&casters->polygon, NULL),
          walls[4];
    for (int i = 0; i < 4; i++)
        walls[i] =
            glms_vec4_scale(glms_vec4_muladds(face->w, -bounds.raw[i], i % 2 ? face->y : face->x), i < 2 ? 1 : -1);
    Face from_above = {depth, plane_through(glms_vec3_add(view->right, view->up), view->position), depth,
                       VEC4(0, 0, 0, 1), 0};
    Region seen = region_in_view(scene, map, &from_above, NULL, walls, 4);
    if (seen.polygon.count < 3) return VEC2(view->near, view->far);
    bounds = polygon_bounds(&seen.polygon, NULL);
    return VEC2(MAX(bounds.x, view->near), MAX(bounds.z, view->near * 1.001f + FLT_MIN));
}

/* Depths that stay as they are while the camera turns, and change in rare steps as it moves. */
static vec2s steady_depths(const Snapshot *scene) {
    const Camera *camera = scene->scene->camera;
    float reach = 2 * box_radius(scene->static_bounds) + box_distance(scene->static_bounds, scene->view.position),
          farthest = FLT_MIN;
    if (box_is_empty(scene->static_bounds)) reach = 0;
    for (int i = 0; i < 8; i++)
        farthest = MAX(farthest, glms_vec3_distance(box_corner(scene->bounds, i), scene->view.position));
    float far = exp2f(ceilf(2 * log2f(MAX(reach, farthest))) / 2);
    if (camera && !isnan(camera->far)) far = MIN(far, scene->view.far);
    return VEC2(scene->view.orthographic ? 0 : far / 64, far);
}

static float split_at(const View *view, vec2s depths, float share) {
    float even = glm_lerp(depths.x, depths.y, share), near = MAX(depths.x, depths.y / DEEPEST);
    return view->orthographic ? even : glm_lerp(even, near * powf(depths.y / near, share), LOGARITHMIC);
}

/* A square around the slice's bounding sphere, whose size does not change as the camera turns, moved in whole texels.
 */
static Polygon snapped_square(const View *view, const Face *face, const Tile *tile, float near, float far) {
    float spread = glms_vec2_norm2(view->half_size),
          middle = view->orthographic ? (near + far) / 2 : MIN((near + far) / 2 * (1 + spread), far);
    float radius = sqrtf((far - middle) * (far - middle) + spread * (view->orthographic ? 1 : far * far));
    vec2s center = face_project(face, along(view->position, view->forward, middle)), half;
    for (int axis = 0; axis < 2; axis++) {
        float texels = tile_room(tile, axis), texel = 2 * radius / (texels - 1);
        center.raw[axis] = roundf(center.raw[axis] / texel) * texel;
        half.raw[axis] = texel * texels / 2;
    }
    return polygon_rectangle(glms_vec2_sub(center, half), glms_vec2_add(center, half));
}

static bool plan(Frame *frame, ShadowMap *map, Error *error) {
    (void)error;
    const Cascaded *settings = (const Cascaded *)map->shadow;
    const Snapshot *scene = frame->scene;
    const View *view = &scene->view;
    Face faces[MOST_TILES], *face = faces;
    bool stable = settings->stable || !settings->shadow.fit;
    map->steady = stable;
    if (faces_of(map->lamp, faces) > 1 || (stable && face->extent > 0)) {
        frame_warn(frame, "cascades need a sun or, unless stable, a spot light of at most 50 degrees, so this light "
                          "gets a plain map");
        shadow_plan_plain(frame, map);
        return true;
    }
    Region casters = region_of_casters(scene, map, face), regions[MOST_TILES];
    vec2s all_depths = region_steady(scene, map, face).depths, fades[MOST_TILES];
    map->tile_count = 0;
    if (casters.polygon.count < 3) return true;
    vec2s depths = stable ? steady_depths(scene) : shadowed_depths(scene, map, face, &casters);
    tiles_lay_out(map, settings->count);
    int count = 0;
    float near = stable ? 0 : view->near;
    for (int i = 0; i < settings->count; i++) {
        float start = split_at(view, depths, (float)i / (float)settings->count),
              far = split_at(view, depths, (float)(i + 1) / (float)settings->count);
        fades[count] = VEC2(far - MAX((float)settings->blend * (far - start), 1e-5f * far), far);
        const vec4s walls[] = {
            plane_through(view->forward, along(view->position, view->forward, near)),
            plane_through(glms_vec3_negate(view->forward), along(view->position, view->forward, far))};
        if (stable) regions[count] = (Region){.polygon = snapped_square(view, face, &map->tiles[i], near, far)};
        else regions[count] = region_in_view(scene, map, face, &casters, walls, i + 1 < settings->count ? 2 : 1);
        if (stable || !map->filter.store_glsl) regions[count].depths = all_depths;
        if (regions[count].polygon.count >= 3) near = fades[count++].x;
    }
    tiles_lay_out(map, count);
    map->by_depth = true;
    for (int i = 0; i < count; i++) {
        mat3s warp = stable ? glms_mat3_identity() : polygon_upright(&regions[i].polygon);
        tile_aim(&map->tiles[i], face, &regions[i], &warp);
        map->tiles[i].fade = fades[i];
    }
    return true;
}

const Type cascaded_type = {
    .name = "shadow.cascaded",
    .family = "shadow",
    .size = sizeof(Cascaded),
    .hooks = &(const ShadowHooks){.plan = plan},
    .help = "Cascaded shadow maps: the view is cut into slices by distance, and nearer slices get finer maps.",
    .fields = FIELDS(
        SHADOW_FIELDS,
        FIELD(INTEGER, Cascaded, count, .initial = 4, .min = 1, .max = MOST_TILES, .help = "the number of cascades"),
        FIELD(NUMBER, Cascaded, blend, .initial = 0.1, .min = 0, .max = 0.5,
              .help = "the fraction of each cascade over which the next one fades in"),
        FIELD(BOOLEAN, Cascaded, stable,
              .help = "keeps edges from crawling as the camera moves, at the cost of coarser texels"), ),
};
