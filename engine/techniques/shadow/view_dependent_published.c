/* Two steps of the thesis are shared with every other map, and are in tile.c: depth_row is the depth z / w of 3.1.3,
 * and crop_to the translation and scale of 4.1. */
#include "techniques/shadow/view_dependent_published.h"

#include "scene/view.h"

enum { BOX_SIDES = 6, MOST_LIMITS = VIEW_PLANES + 4 + 4, MOST_CORNERS = 4 + BOX_SIDES + MOST_LIMITS };

mat3s thesis_projection(const View *view, const Lamp *lamp, const Face *face, vec4s plane) {
    bool sun = face->extent == 0;
    vec4s light = sun ? glms_vec4(glms_vec3_negate(lamp->direction), 0) : glms_vec4(lamp->position, 1);
    const vec4s on_ray[] = {glms_vec4(glms_vec3(face->x), 0), glms_vec4(glms_vec3(face->y), 0),
                            sun ? VEC4(0, 0, 0, 1) : glms_vec4(glms_vec3(face->depth), 0)};
    if ((glms_vec4_dot(plane, light) < 0)) plane = glms_vec4_negate(plane);
    mat3s result;
    for (int i = 0; i < 3; i++) {
        vec4s meeting = glms_vec4_muladds(light, -glms_vec4_dot(plane, on_ray[i]),
                                          glms_vec4_scale(on_ray[i], glms_vec4_dot(plane, light)));
        vec4s clip = glms_mat4_mulv(view->clip_from_world, meeting);
        result.col[i] = VEC3(clip.x, clip.y, clip.w);
    }
    return result;
}

/* The outline, as the light sees it, of boxes that are cut by some planes. */
typedef struct {
    const Face *face;
    vec4s limits[MOST_LIMITS];
    const mat4s *world_from_mesh;          /* of the object whose box is being cut */
    vec4s planes[MOST_LIMITS + BOX_SIDES]; /* in that mesh's space: the limits, and then the sides of the box */
    int limit_count;
    vec2s points[2 * MOST_POINTS];
    int point_count;
    vec2s depths;
} Outline;

static void keep_hull(Outline *outline, Polygon *hull) {
    *hull = polygon_around(outline->points, outline->point_count);
    outline->point_count = hull->count;
    memcpy(outline->points, hull->points, (size_t)hull->count * sizeof(vec2s));
}

static void add_corner(Outline *outline, vec3s corner) {
    const Face *face = outline->face;
    corner = transform_point(outline->world_from_mesh, corner);
    vec2s at = face_project(face, corner);
    if (!isfinite(at.x) || !isfinite(at.y)) return;
    if (outline->point_count == COUNT_OF(outline->points)) keep_hull(outline, &(Polygon){0});
    outline->points[outline->point_count++] = face->extent > 0 ? glms_vec2_clamp(at, -face->extent, face->extent) : at;
    float depth = plane_at(face->depth, corner);
    outline->depths = VEC2(MIN(outline->depths.x, depth), MAX(outline->depths.y, depth));
}

/* Keeps the part of a convex polygon that is on the inner side of a plane, and gives its number of corners. */
static int cut_polygon(vec3s corners[MOST_CORNERS], int count, vec4s plane) {
    vec3s kept[2 * MOST_CORNERS];
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        vec3s a = corners[i], b = corners[(i + 1) % count];
        float at_a = plane_at(plane, a), at_b = plane_at(plane, b);
        if (at_a >= 0) kept[kept_count++] = a;
        if ((at_a < 0) != (at_b < 0)) kept[kept_count++] = glms_vec3_lerp(a, b, at_a / (at_a - at_b));
    }
    kept_count = MIN(kept_count, MOST_CORNERS);
    memcpy(corners, kept, (size_t)kept_count * sizeof(vec3s));
    return kept_count;
}

/* Each face of the cut box lies in one of the planes: it is a large square there, cut by all the others. */
static void add_face(Outline *outline, Box box, int index) {
    vec4s plane = outline->planes[index];
    float length = glms_vec3_norm(glms_vec3(plane)), reach = 1.01f * box_radius(box);
    vec3s normal = unit(glms_vec3(plane)), across, up, corners[MOST_CORNERS];
    vec3s middle = along(box_center(box), normal, -plane_at(plane, box_center(box)) / length);
    basis_around(normal, &across, &up);
    for (int i = 0; i < 4; i++)
        corners[i] = along(along(middle, across, reach * quad_corner(i).x), up, reach * quad_corner(i).y);
    int count = 4;
    for (int i = 0; i < outline->limit_count + BOX_SIDES; i++)
        if (i != index) count = cut_polygon(corners, count, outline->planes[i]);
    for (int i = 0; i < count; i++) add_corner(outline, corners[i]);
}

/* The thesis does not say what becomes of a box that reaches behind the eye, where it has no projection. Each is cut to
 * the view first. */
static void add_box(Outline *outline, Box box) {
    float thickness = 1e-5f * box_radius(box); /* so that rounding cannot cut a flat box away */
    box = (Box){glms_vec3_subs(box.low, thickness), glms_vec3_adds(box.high, thickness)};
    Overlap overlap = box_overlap(box, outline->planes, outline->limit_count);
    if (overlap == OUTSIDE) return;
    if (overlap != CROSSING) {
        for (int i = 0; i < 8; i++) add_corner(outline, box_corner(box, i));
        return;
    }
    for (int side = 0; side < BOX_SIDES; side++) {
        vec3s inward = VEC3(0, 0, 0);
        inward.raw[side / 2] = side % 2 ? -1 : 1;
        outline->planes[outline->limit_count + side] = plane_through(inward, side % 2 ? box.high : box.low);
    }
    for (int i = 0; i < outline->limit_count + BOX_SIDES; i++) add_face(outline, box, i);
}

/* A model file may hold a whole scene in one mesh, so each closed piece of a mesh counts as an object. */
static void add_object(Outline *outline, const Instance *instance) {
    const Mesh *mesh = instance->mesh;
    if (!instance->object->receives_shadow) return;
    outline->world_from_mesh = &instance->world_from_mesh;
    mat4s transposed = glms_mat4_transpose(instance->world_from_mesh);
    for (int i = 0; i < outline->limit_count; i++) outline->planes[i] = glms_mat4_mulv(transposed, outline->limits[i]);
    for (size_t i = 0; i < mesh->solids.count; i++) add_box(outline, mesh->solids.items[i]);
    for (size_t i = 0; i < mesh->parts.count; i++)
        if (!mesh->parts.items[i].closed) add_box(outline, mesh->nodes.items[mesh->parts.items[i].root].bounds);
}

/* Filters that came after the thesis need room for their penumbras, or the casters' depths. */
static void allow_for_filter(Outline *outline, const Snapshot *scene, const ShadowMap *map, const vec4s *walls,
                             int wall_count) {
    if (!map->filter.has_penumbra && !map->filter.store_glsl) return;
    Region casters = region_of_casters(scene, map, outline->face),
           needed = region_in_view(scene, map, outline->face, &casters, walls, wall_count);
    keep_hull(outline, &(Polygon){0});
    for (int i = 0; i < needed.polygon.count; i++) outline->points[outline->point_count++] = needed.polygon.points[i];
    outline->depths = VEC2(MIN(outline->depths.x, needed.depths.x), MAX(outline->depths.y, needed.depths.y));
}

Region thesis_region(const Snapshot *scene, const ShadowMap *map, const Face *face, const vec4s *walls,
                     int wall_count) {
    Outline outline = {.face = face, .limit_count = VIEW_PLANES, .depths = VEC2(FLT_MAX, -FLT_MAX)};
    region_view_planes(&scene->view, outline.limits);
    for (int i = 0; i < wall_count; i++) outline.limits[outline.limit_count++] = walls[i];
    for (int i = 0; face->extent > 0 && i < 4; i++) outline.limits[outline.limit_count++] = face_side(face, i);
    for (size_t i = 0; i < scene->instances.count; i++) add_object(&outline, &scene->instances.items[i]);
    /* Nearer casters are flattened onto the least depth, so no biased receiver may lie before it. */
    outline.depths.x -= MAX(map->bias.along_light, 0);
    allow_for_filter(&outline, scene, map, walls, wall_count);
    Region region = {.depths = outline.depths};
    keep_hull(&outline, &region.polygon);
    return region;
}

vec4s thesis_plane(const Snapshot *scene) {
    vec4s plane = VEC4(0, 1, 0, 0);
    for (size_t i = 0; i < scene->instances.count; i++)
        plane.w -= box_center(scene->instances.items[i].bounds).y / (float)scene->instances.count;
    return plane;
}
