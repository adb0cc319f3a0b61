#include "techniques/shadow/region.h"

enum { MOST_PLANES = 18, MOST_PENDING = 24, SAMPLE = 48 };

#define WIDEST_SINGLE_FACE radians(50)
#define SMALL_PART 0.01f /* of the hull so far: a box this small is taken whole */

static Face face_looking(vec3s position, vec3s right, vec3s up, float extent) {
    vec4s depth = plane_through(glms_vec3_cross(up, right), position);
    return (Face){plane_through(right, position), plane_through(up, position), depth,
                  extent > 0 ? depth : VEC4(0, 0, 0, 1), extent};
}

int faces_of(const Lamp *lamp, Face faces[MOST_TILES]) {
    vec3s right, up, back = glms_vec3_negate(lamp->direction), at = lamp->position;
    basis_around(back, &right, &up);
    bool single = lamp->kind == LIGHT_DIRECTIONAL || (lamp->kind == LIGHT_SPOT && lamp->angle <= WIDEST_SINGLE_FACE);
    faces[0] = face_looking(at, right, up, single ? tanf(lamp->angle) : 1);
    if (single) return 1;
    faces[1] = face_looking(at, back, up, 1);
    faces[2] = face_looking(at, lamp->direction, up, 1);
    faces[3] = face_looking(at, right, back, 1);
    faces[4] = face_looking(at, right, lamp->direction, 1);
    faces[5] = face_looking(at, glms_vec3_negate(right), up, 1);
    return lamp->kind == LIGHT_SPOT ? 5 : 6;
}

/* The convex hull of triangles, found without visiting most of them: a box inside the hull so far is skipped. */
typedef struct {
    Region region;
    vec2s pending[MOST_POINTS + MOST_PENDING];
    int pending_count;
    float edge_x[MOST_POINTS], edge_y[MOST_POINTS], edge_offset[MOST_POINTS], small;
    const Mesh *mesh;
    Face face; /* this and the planes are in the space of what is being visited */
    vec4s planes[MOST_PLANES];
    int plane_count;
} HullSearch;

static void take_pending(HullSearch *search) {
    Polygon *hull = &search->region.polygon;
    if (search->pending_count == 0) return;
    memcpy(search->pending + search->pending_count, hull->points, (size_t)hull->count * sizeof(vec2s));
    *hull = polygon_around(search->pending, search->pending_count + hull->count);
    search->pending_count = 0;
    for (int i = 0; i < hull->count; i++) {
        vec3s line = polygon_edge(hull, i);
        search->edge_x[i] = line.x;
        search->edge_y[i] = line.y;
        search->edge_offset[i] = line.z;
    }
    vec4s bounds = polygon_bounds(hull, NULL);
    search->small = hull->count < 3 ? 0 : SMALL_PART * MIN(bounds.z - bounds.x, bounds.w - bounds.y);
}

static bool covers(const HullSearch *search, vec2s middle, vec2s half) {
    int count = search->region.polygon.count;
    for (int i = 0; i < count; i++) {
        float x = search->edge_x[i], y = search->edge_y[i];
        if (x * middle.x + y * middle.y + search->edge_offset[i] < fabsf(x) * half.x + fabsf(y) * half.y) return false;
    }
    return count >= 3;
}

static void add_point(HullSearch *search, vec2s p) {
    if (!isfinite(p.x) || !isfinite(p.y) || covers(search, p, VEC2(0, 0))) return;
    search->pending[search->pending_count++] = p;
    if (search->pending_count == MOST_PENDING) take_pending(search);
}

static void add_depths(HullSearch *search, vec2s depths) {
    vec2s *range = &search->region.depths;
    *range = VEC2(MIN(range->x, depths.x), MAX(range->y, depths.y));
}

/* Gives false if the box must be opened. */
static bool settle_box(HullSearch *search, Box box) {
    const Face *face = &search->face;
    vec2s x = box_range(box, face->x), y = box_range(box, face->y), depths = box_range(box, face->depth);
    if (face->extent > 0) {
        if (depths.x <= depths.y / 8) return false;
        x = VEC2(MIN(x.x / depths.x, x.x / depths.y), MAX(x.y / depths.x, x.y / depths.y));
        y = VEC2(MIN(y.x / depths.x, y.x / depths.y), MAX(y.y / depths.x, y.y / depths.y));
    }
    vec2s half = VEC2((x.y - x.x) / 2, (y.y - y.x) / 2);
    if (!covers(search, VEC2(x.x + half.x, y.x + half.y), half)) {
        if (half.x + half.y > search->small) return false;
        for (int i = 0; i < 4; i++) add_point(search, VEC2(x.raw[i / 2], y.raw[i % 2]));
    }
    add_depths(search, depths);
    return true;
}

/* `crossed` has a bit for each plane that may cut it. */
static void add_triangle(HullSearch *search, uint32_t triangle, unsigned crossed) {
    vec3s points[2][2 * (3 + MOST_PLANES)];
    int count = 3, side = 0;
    for (int c = 0; c < 3; c++) points[0][c] = mesh_corner(search->mesh, triangle, c)->position;
    for (; crossed && count > 0 && count <= 3 + MOST_PLANES; crossed &= crossed - 1, side ^= 1) {
        vec4s plane = search->planes[__builtin_ctz(crossed)];
        vec3s a = points[side][count - 1];
        float at_a = plane_at(plane, a);
        int kept = 0;
        for (int i = 0; i < count; i++) {
            vec3s b = points[side][i];
            float at_b = plane_at(plane, b);
            if ((at_a < 0) != (at_b < 0)) points[!side][kept++] = glms_vec3_lerp(a, b, at_a / (at_a - at_b));
            if (at_b >= 0) points[!side][kept++] = b;
            a = b, at_a = at_b;
        }
        count = kept;
    }
    for (int i = 0; i < count; i++) {
        vec2s at = face_project(&search->face, points[side][i]);
        float depth = plane_at(search->face.depth, points[side][i]);
        add_point(search,
                  search->face.extent > 0 ? glms_vec2_clamp(at, -search->face.extent, search->face.extent) : at);
        add_depths(search, VEC2(depth, depth));
    }
}

static void visit(HullSearch *search, uint32_t index, unsigned crossed) {
    const Node *node = &search->mesh->nodes.items[index];
    for (unsigned left = crossed; left; left &= left - 1) {
        vec2s range = box_range(node->bounds, search->planes[__builtin_ctz(left)]);
        if (range.y < 0) return;
        if (range.x >= 0) crossed ^= left & -left;
    }
    if (settle_box(search, node->bounds)) return;
    if (node->second_child) {
        visit(search, index + 1, crossed);
        visit(search, node->second_child, crossed);
    } else {
        for (uint32_t t = node->first; t < node->first + node->count; t++) add_triangle(search, t, crossed);
    }
}

/* A sample of its triangles first makes the hull nearly whole, so that the search can skip most of the rest. */
static void visit_part(HullSearch *search, const Part *part) {
    unsigned all = (1U << (unsigned)search->plane_count) - 1;
    for (uint64_t i = 0; part->count > 8 * SAMPLE && i < SAMPLE; i++)
        add_triangle(search, part->first + (uint32_t)(i * (part->count - 1) / (SAMPLE - 1)), all);
    if (part->count > 8 * SAMPLE) take_pending(search);
    visit(search, part->root, all);
    if (part->convex || part->slope >= 0) take_pending(search);
}

static void enter_space(HullSearch *search, const Face *face, const vec4s *planes, const mat4s *world_from_space) {
    mat4s m = glms_mat4_transpose(*world_from_space);
    search->face = (Face){glms_mat4_mulv(m, face->x), glms_mat4_mulv(m, face->y), glms_mat4_mulv(m, face->depth),
                          glms_mat4_mulv(m, face->w), face->extent};
    for (int i = 0; i < search->plane_count; i++) search->planes[i] = glms_mat4_mulv(m, planes[i]);
}

/* Around the wanted parts, or with NULL all, on the inner side of the planes. */
static Region region_around(const Snapshot *scene, const Face *face, const vec4s *planes, int plane_count,
                            PartFilter *wanted, const void *context) {
    vec4s all[MOST_PLANES];
    for (int i = 0; i < plane_count; i++) all[i] = planes[i];
    for (int i = 0; face->extent > 0 && i < 4; i++) all[plane_count++] = face_side(face, i);
    HullSearch search = {.region.depths = VEC2(FLT_MAX, -FLT_MAX), .plane_count = plane_count};
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (box_overlap(instance->bounds, all, plane_count) == OUTSIDE) continue;
        search.mesh = NULL;
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            const Part *part = &instance->mesh->parts.items[p];
            if (wanted && !wanted(context, instance, part)) continue;
            if (!search.mesh) {
                search.face = *face;
                if (settle_box(&search, instance->bounds)) break;
                enter_space(&search, face, all, &instance->world_from_mesh);
                search.mesh = instance->mesh;
            }
            visit_part(&search, part);
        }
    }
    take_pending(&search);
    return search.region;
}

static bool is_not_ground(const void *context, const Instance *instance, const Part *part) {
    const ShadowMap *map = context;
    return (part != map->ground || instance != map->ground_instance) &&
           (instance->object->casts_shadow || (map->ground && !map->ground_shadows_nothing));
}

static bool receives(const void *context, const Instance *instance, const Part *part) {
    (void)context, (void)part;
    return instance->object->receives_shadow;
}

/* A soft shadow reaches past its caster, and its filter past the receiver, by the widest penumbra. */
static void allow_for_penumbra(const Snapshot *scene, const ShadowMap *map, const Face *face, Region *region,
                               float nearest) {
    if (!map->filter.has_penumbra || map->lamp->radius == 0 || region->polygon.count < 3) return;
    float farthest = box_range(scene->bounds, face->depth).y;
    vec4s bounds = polygon_bounds(&region->polygon, NULL);
    float widest = face->extent > 0 ? 1 / MAX(nearest, farthest * 1e-3f) - 1 / farthest : farthest - nearest;
    polygon_grow(&region->polygon, MIN(map->lamp->radius * widest, hypotf(bounds.z - bounds.x, bounds.w - bounds.y)));
    region->depths.x = MIN(region->depths.x, nearest);
}

Region region_of_casters(const Snapshot *scene, const ShadowMap *map, const Face *face) {
    Region region = region_around(scene, face, NULL, 0, map->wanted ? map->wanted : is_not_ground, map);
    allow_for_penumbra(scene, map, face, &region, region.depths.x);
    return region;
}

/* A filter that stores linear depths leaks light by a share of their range, so the range is made as short as it can be:
 * from the nearest caster to the farthest receiver within the polygon's bounds. `planes` holds the receivers in view,
 * and has room for four more. */
static void fit_depths(const Snapshot *scene, const ShadowMap *map, const Face *face, vec4s *planes, int plane_count,
                       Region *region) {
    vec4s bounds = polygon_bounds(&region->polygon, NULL), *walls = planes + plane_count;
    for (int i = 0; i < 4; i++)
        walls[i] =
            glms_vec4_scale(glms_vec4_muladds(face->w, -bounds.raw[i], i % 2 ? face->y : face->x), i < 2 ? 1 : -1);
    vec2s seen = region_around(scene, face, planes, plane_count + 4, receives, NULL).depths,
          casting = region_around(scene, face, walls, 4, map->wanted ? map->wanted : is_not_ground, map).depths;
    if (seen.x <= seen.y) region->depths = VEC2(MIN(seen.x - MAX(map->bias.along_light, 0), casting.x), seen.y);
}

void region_view_planes(const View *view, vec4s planes[VIEW_PLANES]) {
    /* A pixel wider, since anti-aliasing shifts the picture. */
    mat4s widened = glms_scale_make(VEC3(view->width / (view->width + 2.0), view->height / (view->height + 2.0), 1));
    widened = glms_mat4_mul(widened, view->clip_from_world);
    frustum_planes(&widened, planes);
    planes[4] = plane_through(view->forward, along(view->position, view->forward, view->near));
    planes[5] = plane_through(glms_vec3_negate(view->forward), along(view->position, view->forward, view->far));
}

Region region_in_view(const Snapshot *scene, const ShadowMap *map, const Face *face, const Region *casters,
                      const vec4s *walls, int wall_count) {
    vec4s planes[MOST_PLANES];
    region_view_planes(&scene->view, planes);
    for (int i = 0; i < wall_count; i++) planes[6 + i] = walls[i];
    Region region = region_around(scene, face, planes, 6 + wall_count, receives, NULL);
    /* Nearer casters are flattened onto the least depth, so no biased receiver may lie before it. */
    region.depths.x -= MAX(map->bias.along_light, 0);
    if (!casters) return region;
    allow_for_penumbra(scene, map, face, &region, casters->depths.x);
    polygon_intersect(&region.polygon, &casters->polygon);
    if (map->filter.store_glsl && region.polygon.count >= 3)
        fit_depths(scene, map, face, planes, 6 + wall_count, &region);
    return region;
}

/* The static bounds, grown in doubling steps wherever a moving object sticks out. */
static Box steady_bounds(const Snapshot *scene) {
    Box box = scene->static_bounds;
    float step = box_radius(box) / 2;
    if (step == 0) return scene->bounds;
    for (int axis = 0; axis < 3; axis++) {
        float below = box.low.raw[axis] - scene->bounds.low.raw[axis],
              above = scene->bounds.high.raw[axis] - box.high.raw[axis];
        if (below > 0) box.low.raw[axis] -= step * exp2f(MAX(ceilf(log2f(below / step)), 0));
        if (above > 0) box.high.raw[axis] += step * exp2f(MAX(ceilf(log2f(above / step)), 0));
    }
    return box;
}

/* On a wide ground, a fitted map that must hold still keeps to the static casters. Their surroundings double in size
 * until they hold the moving ones. */
static Box steady_casters(const Snapshot *scene, const ShadowMap *map, Box all) {
    Box fixed = BOX_EMPTY, moving = BOX_EMPTY;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        Box *layer = instance->moving ? &moving : &fixed;
        for (size_t p = 0; p < instance->mesh->parts.count; p++)
            if (is_not_ground(map, instance, &instance->mesh->parts.items[p]))
                *layer = box_union(*layer, part_bounds(instance, &instance->mesh->parts.items[p]));
    }
    float reach = MAX(box_radius(fixed), box_radius(all) / 32), needed = 0;
    if (box_is_empty(fixed) || 8 * reach >= box_radius(all)) return all;
    for (int i = 0; i < 8 && !box_is_empty(moving); i++)
        needed = MAX(needed, box_distance(fixed, box_corner(moving, i)));
    while (reach < needed) reach *= 2;
    return (Box){glms_vec3_maxv(glms_vec3_subs(fixed.low, reach), all.low),
                 glms_vec3_minv(glms_vec3_adds(fixed.high, reach), all.high)};
}

Region region_steady(const Snapshot *scene, const ShadowMap *map, const Face *face) {
    Box box = steady_bounds(scene);
    Region region = {.depths = box_is_empty(box) ? VEC2(0, 0) : box_range(box, face->depth)};
    if (box_is_empty(box) || (face->extent > 0 && region.depths.y <= 0)) return region;
    if (face->extent > 0) {
        region.polygon = polygon_rectangle(VEC2(-face->extent, -face->extent), VEC2(face->extent, face->extent));
        region.depths.x = MAX(region.depths.x, region.depths.y * 1e-3f);
        return region;
    }
    if (map->hugs_casters) box = steady_casters(scene, map, box);
    vec2s corners[8];
    for (int i = 0; i < 8; i++) corners[i] = face_project(face, box_corner(box, i));
    region.polygon = polygon_around(corners, 8);
    allow_for_penumbra(scene, map, face, &region, region.depths.x);
    return region;
}
