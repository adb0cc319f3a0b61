#include "techniques/shadow/ground.h"

static Box bounds_in_mesh(const Instance *instance, const Part *part) {
    return instance->mesh->nodes.items[part->root].bounds;
}

/* Whether every ray from the terrain to the light climbs faster than the terrain can. */
static bool is_lit_steeply(const Lamp *lamp, const Instance *instance, const Part *part) {
    mat4s mesh_from_world = glms_mat4_inv(instance->world_from_mesh);
    bool sun = lamp->kind == LIGHT_DIRECTIONAL;
    vec3s light = glms_mat4_mulv3(mesh_from_world, sun ? glms_vec3_negate(lamp->direction) : lamp->position, !sun);
    for (int i = 0; i < 8; i++) {
        vec3s way = sun ? light : glms_vec3_sub(light, box_corner(bounds_in_mesh(instance, part), i));
        if (!(way.y > part->slope * hypotf(way.x, way.z))) return false;
    }
    return true;
}

/* Whether all of the scene lies on the light's side of a flat part. */
static bool nothing_is_behind(const Snapshot *scene, const Lamp *lamp, const Instance *floor, const Part *part) {
    vec3s p[3];
    instance_corners(floor, part->first, p);
    vec3s normal = unit(triangle_cross(p[0], p[1], p[2]));
    vec4s plane =
        plane_through(glms_vec3_dot(normal, lamp_toward(lamp, p[0])) < 0 ? glms_vec3_negate(normal) : normal, p[0]);
    float slack = 1e-6f * box_radius(scene->bounds);
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *other = &scene->instances.items[i];
        vec4s in_mesh = glms_mat4_mulv(glms_mat4_transpose(other->world_from_mesh), plane);
        if (box_range(other->mesh->bounds, in_mesh).x < -slack) return false;
    }
    return !glms_vec3_eq(normal, 0);
}

/* The plane of a solid's face, positive outside the solid. */
static vec4s outward_plane(const Instance *instance, uint32_t triangle) {
    vec3s p[3];
    instance_corners(instance, triangle, p);
    return plane_through(unit(instance->mirrored ? triangle_cross(p[0], p[2], p[1]) : triangle_cross(p[0], p[1], p[2])),
                         p[0]);
}

static bool is_inside_solid(const Instance *instance, const Part *part, vec3s point) {
    for (uint32_t t = part->first; t < part->first + part->count; t++)
        if (!(plane_at(outward_plane(instance, t), point) < 0)) return false;
    return true;
}

static bool is_outside_solid(const Instance *instance, const Part *part, Box box) {
    for (uint32_t t = part->first; t < part->first + part->count; t++)
        if (box_range(box, outward_plane(instance, t)).x > 0) return true;
    return false;
}

/* A flat part never shadows itself. A convex solid shadows only its own inside, and only under a light that is outside
 * it; the camera sees that inside from within, or through a hole. */
static bool convex_shows_no_own_shadow(const Frame *frame, const Lamp *lamp, const Instance *instance,
                                       const Part *part) {
    if (!part->closed || (lamp->kind != LIGHT_DIRECTIONAL && is_inside_solid(instance, part, lamp->position)))
        return true;
    Surface surface = instance_surface(instance, part);
    return !surface_is_cut(&surface, instance->mesh) && is_outside_solid(instance, part, draw_eye_box(frame));
}

static bool is_over(Box box, Box footprint) {
    return box.low.x >= footprint.low.x && box.high.x <= footprint.high.x && box.low.z >= footprint.low.z &&
           box.high.z <= footprint.high.z;
}

static bool clears(Box box, const Node *nodes, uint32_t index) {
    Box other = nodes[index].bounds;
    if (box.low.y > other.high.y || box.low.x > other.high.x || box.high.x < other.low.x || box.low.z > other.high.z ||
        box.high.z < other.low.z)
        return true;
    return nodes[index].second_child && clears(box, nodes, index + 1) && clears(box, nodes, nodes[index].second_child);
}

/* A steeply lit terrain shadows only what is under it, or low beside it. This tells whether the camera is above the
 * terrain, which then hides what is under it, and no other object lies low beside it. */
static bool hides_its_shadow(const Frame *frame, const ShadowMap *map) {
    const Snapshot *scene = frame->scene;
    const Instance *terrain = map->ground_instance;
    Surface surface = instance_surface(terrain, map->ground);
    mat4s mesh_from_world = glms_mat4_inv(terrain->world_from_mesh);
    Box footprint = bounds_in_mesh(terrain, map->ground), eye = box_transform(&mesh_from_world, draw_eye_box(frame));
    if (surface_is_cut(&surface, terrain->mesh) || !is_over(eye, footprint) ||
        !clears(eye, terrain->mesh->nodes.items, map->ground->root))
        return false;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *other = &scene->instances.items[i];
        Box box = other == terrain ? other->mesh->bounds : box_transform(&mesh_from_world, other->bounds);
        if (!is_over(box, footprint) && box.low.y < footprint.high.y) return false;
    }
    return true;
}

bool ground_is_under_all(const Snapshot *scene, const Lamp *lamp, const Instance *instance) {
    const Part *part = instance->mesh->parts.items;
    if (instance->mesh->parts.count != 1) return false;
    if (part->convex && !part->closed) return nothing_is_behind(scene, lamp, instance, part);
    bool room = part->convex && lamp->kind != LIGHT_DIRECTIONAL && is_inside_solid(instance, part, lamp->position);
    if (!room && !(part->slope >= 0 && is_lit_steeply(lamp, instance, part))) return false;
    mat4s mesh_from_world = glms_mat4_inv(instance->world_from_mesh);
    for (const Instance *other = scene->instances.items; other < scene->instances.items + scene->instances.count;
         other++) {
        vec3s middle = box_center(other->bounds);
        if (other == instance) continue;
        if (room ? !is_inside_solid(instance, part, middle)
                 : transform_point(&mesh_from_world, middle).y < instance->mesh->bounds.low.y)
            return false;
    }
    return true;
}

void ground_find(const Frame *frame, ShadowMap *map) {
    const Snapshot *scene = frame->scene;
    float widest = 0;
    bool is_terrain = false;
    map->ground_instance = NULL;
    map->ground = NULL;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (size_t p = 0; box_radius(instance->bounds) > widest && p < instance->mesh->parts.count; p++) {
            const Part *part = &instance->mesh->parts.items[p];
            if (!part->convex && part->slope < 0) continue;
            float radius = box_radius(part_bounds(instance, part));
            if (radius <= widest) continue;
            bool lit_terrain = part->slope >= 0 && is_lit_steeply(map->lamp, instance, part);
            if (!lit_terrain && !(part->convex && convex_shows_no_own_shadow(frame, map->lamp, instance, part)))
                continue;
            widest = radius;
            is_terrain = lit_terrain;
            map->ground_instance = instance;
            map->ground = part;
        }
    }
    /* A steady map must not depend on the camera, or on where the moving objects are. */
    map->ground_shadows_nothing =
        map->ground && !map->ground->closed && !map->steady &&
        ((map->ground->convex && nothing_is_behind(scene, map->lamp, map->ground_instance, map->ground)) ||
         (is_terrain && hides_its_shadow(frame, map)));
}
