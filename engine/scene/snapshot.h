/* A scene at one moment, flattened into floats: all that the renderer and the ray tracer read.
 * "World" here is the script's world less `origin`, so that a scene far away keeps its precision. */
#pragma once

#include "scene/scene.h"

typedef struct {
    const Object *object;
    Mesh *mesh;
    mat4s world_from_mesh;
    Box bounds;
    double place[3]; /* of the mesh's origin, in the script's world */
    uint64_t hash;   /* of its mesh, placement, material and switches */
    bool moving, mirrored;
    bool baked; /* it may have a transfer of its own */
} Instance;

typedef struct {
    const Light *light;
    const Thing *shadow; /* its technique, or NULL */
    LightKind kind;
    vec3s position, direction;
    vec3s power;                /* colour times intensity */
    float angle;                /* half-angle of a spot's cone, in radians */
    float cos_outer, cos_inner; /* the cone fades between them, along a smoothstep */
    float radius;               /* of the bulb, or the tangent of a sun's angular radius */
    uint64_t hash;              /* of all but its shadow */
} Lamp;

typedef struct {
    vec3s position, right, up, forward;
    vec2s half_size; /* of the picture: at distance 1, or in world units if orthographic */
    float near, far;
    bool orthographic;
    int width, height;
    mat4s view_from_world, clip_from_view, clip_from_world;
} View;

typedef struct {
    const Scene *scene;
    double origin[3];
    ARRAY(Instance) instances; /* the visible objects that have a mesh */
    Lamp lamps[LIMIT_LIGHTS];
    int lamp_count;
    View view;
    vec3s target; /* of the camera */
    vec3s ambient, background;
    Box bounds, static_bounds;
    uint64_t static_hash, moving_hash;
    uint64_t static_members, static_places; /* the second changing alone shows that a static object has moved */
    bool headlight;                         /* the scene has no light, and its one lamp is a stand-in */
} Snapshot;

/* Fills a snapshot, zeroed or used before. It borrows from the scene, so no script may run while it is in use. */
bool snapshot_take(Snapshot *snapshot, const Scene *scene, Output output, int width, int height, Error *error);
void snapshot_free(Snapshot *snapshot);

bool snapshot_has_emitters(const Snapshot *snapshot);

/* A point of the script's world in the snapshot's. */
static inline vec3s snapshot_point(const Snapshot *snapshot, const double p[3]) {
    return VEC3(p[0] - snapshot->origin[0], p[1] - snapshot->origin[1], p[2] - snapshot->origin[2]);
}

/* The way to a lamp: all of it, or for a sun a unit. */
static inline vec3s lamp_toward(const Lamp *lamp, vec3s from) {
    return lamp->kind == LIGHT_DIRECTIONAL ? glms_vec3_negate(lamp->direction) : glms_vec3_sub(lamp->position, from);
}

/* Whether its shape may change from frame to frame. */
static inline bool instance_deforms(const Instance *instance) { return instance->moving && instance->mesh->rest; }

static inline Surface instance_surface(const Instance *instance, const Part *part) {
    return material_apply(object_material(instance->object), part->surface);
}

static inline void instance_corners(const Instance *instance, uint32_t triangle, vec3s corners[3]) {
    for (int c = 0; c < 3; c++)
        corners[c] = transform_point(&instance->world_from_mesh, mesh_corner(instance->mesh, triangle, c)->position);
}

static inline Box part_bounds(const Instance *instance, const Part *part) {
    return box_transform(&instance->world_from_mesh, instance->mesh->nodes.items[part->root].bounds);
}

/* Whether the surface can have holes. */
static inline bool surface_is_cut(const Surface *surface, const Mesh *mesh) {
    return surface->alpha_cutoff > 0 && (surface->alpha < surface->alpha_cutoff || mesh->has_alpha ||
                                         (surface->texture && surface->texture->transparent));
}
