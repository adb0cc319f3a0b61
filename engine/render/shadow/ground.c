#include "render/shadow/ground.h"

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

/* Whether the ground is flat, with all else on the light's side of it. */
static bool nothing_is_behind(const Snapshot *scene, const ShadowMap *map) {
    const Instance *floor = map->ground_instance;
    vec3s p[3];
    for (int c = 0; c < 3; c++)
        p[c] = transform_point(&floor->world_from_mesh, mesh_corner(floor->mesh, map->ground->first, c)->position);
    vec3s normal = unit(triangle_cross(p[0], p[1], p[2]));
    vec4s plane = plane_through(
        glms_vec3_dot(normal, lamp_toward(map->lamp, p[0])) < 0 ? glms_vec3_negate(normal) : normal, p[0]);
    float slack = 1e-6f * box_radius(scene->bounds);
    for (size_t i = 0; i < scene->instances.count; i++)
        if (box_range(scene->instances.items[i].bounds, plane).x < -slack) return false;
    return true;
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

/* Whether the camera stands on a terrain that hides all it shadows: nothing else lies low beside it. */
static bool hides_its_shadow(const Frame *frame, const ShadowMap *map) {
    const Snapshot *scene = &frame->scene;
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

void ground_find(const Frame *frame, ShadowMap *map) {
    const Snapshot *scene = &frame->scene;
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
            bool lit_terrain = radius > widest && part->slope >= 0 && is_lit_steeply(map->lamp, instance, part);
            if (radius <= widest || !(part->convex || lit_terrain)) continue;
            widest = radius;
            is_terrain = lit_terrain;
            map->ground_instance = instance;
            map->ground = part;
        }
    }
    /* A steady map must not depend on the camera, or on where the moving objects are. */
    map->ground_shadows_nothing =
        map->ground && !map->ground->closed && !map->steady &&
        ((map->ground->convex && nothing_is_behind(scene, map)) || (is_terrain && hides_its_shadow(frame, map)));
}
