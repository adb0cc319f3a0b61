/* A scene as a script describes it: plain data, owned by the script. */
#pragma once

#include "base/field.h"
#include "scene/mesh.h"
#include "scene/placement.h"

typedef struct Rig Rig;

typedef struct {
    Thing thing;
    double position[3], target[3], up[3];
    double fov, height, near, far;
    const char *name;
    struct Object *parent;
} Camera;

/* Only the fields that were given count; the rest come from the mesh. */
typedef struct {
    Thing thing;
    double color[3], specular[3], emission[3];
    double shininess, alpha_cutoff, roughness, metallic;
    Image *texture, *normal_map, *emission_map, *roughness_map;
} Material;

typedef struct Object {
    Thing thing;
    double position[3], rotation[3], scale[3];
    Mesh *mesh;
    Material *material;
    struct Object *parent;
    bool moving, visible, casts_shadow, receives_shadow, baked;
    bool is_parent; /* or has been */
    int scenes;     /* how many it has been added to, and not removed from */
    const char *name;
    Rig *rig;        /* of the imported model that it belongs to, or NULL */
    int node;        /* which of that model's nodes it is; -1 for the object that carries them all */
    double shear[3]; /* as in a Transform; only a file's node has any */
} Object;

typedef enum { LIGHT_DIRECTIONAL, LIGHT_SPOT, LIGHT_POINT } LightKind;

typedef struct {
    Thing thing;
    double position[3], target[3], direction[3], color[3];
    double intensity, angle, softness, radius, angular_radius;
    Thing *shadow;
    double clip_from_world[4][4]; /* by rows; what the function of a custom shadow last returned */
    bool has_projection;
    const char *name;
    Object *parent;
} Light;

typedef struct {
    Thing thing;
    Camera *camera;
    Thing *shading, *indirect, *environment, *transfer, *tone_map;
    const List *passes;
    double ambient[3], background[3];
    ARRAY(Object *) objects;
    ARRAY(Light *) lights;
    double time; /* of the last update */
    bool updated;
} Scene;

typedef enum {
    OUTPUT_COLOR,
    OUTPUT_SHADOW,
    OUTPUT_DIRECT,
    OUTPUT_INDIRECT,
    OUTPUT_ENVIRONMENT,
    OUTPUT_NORMAL,
    OUTPUT_DEPTH,
    OUTPUT_ALBEDO,
    OUTPUT_TEXELS
} Output;

/* What is asked of the renderer or the ray tracer. */
typedef struct {
    Thing thing;
    double time;
    double bounces, noise; /* NaN when absent */
    int output, samples, seed;
    bool cache;
} Request;

extern const Type camera_type, material_type, object_type, directional_type, spot_type, point_type, scene_type;
extern const Type render_request_type, trace_request_type;

LightKind light_kind(const Light *light);

/* What the values of an output mean. */
ImageKind output_image_kind(Output output);

/* The surface of a part under an object's material, which may be NULL. */
Surface material_apply(const Material *material, Surface surface);
uint64_t material_hash(uint64_t hash, const Material *material);

bool object_descends_from(const Object *object, const Object *ancestor);

/* In its parent's frame. */
Placement object_placement(const Object *object);

/* NULL stands for the world itself. */
Placement object_world_placement(const Object *object);

/* Its own, or for a node of a model that has set none, the model's. It may be NULL. */
const Material *object_material(const Object *object);
