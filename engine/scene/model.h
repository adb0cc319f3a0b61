/* A model file as plain data: nodes, meshes, cameras, lights, skins and clips. It never changes, and all the imports
 * of one file share it. */
#pragma once

#include "scene/deform.h"
#include "scene/scene.h"

enum { NO_ITEM = -1 };

/* A run of items in another table. */
typedef struct {
    uint32_t first, count;
} Run;

/* Each `name` below is a place in `names`, and 0 for none. */
typedef struct {
    uint32_t name;
    int parent;        /* an earlier node, or NO_ITEM */
    int mesh;          /* or NO_ITEM */
    Run joints;        /* of its skin */
    Run morph_weights; /* in `numbers` */
    Transform rest;
} ModelNode;

typedef struct {
    int node;
    Placement joint_from_mesh; /* the inverse bind matrix */
} Joint;

/* Cameras and lights are placed in their node's frame. */
typedef struct {
    uint32_t name;
    int node;
    double position[3], forward[3], up[3];
    double fov, height, near, far; /* as a Camera's, and NaN where the file gives none */
} ModelCamera;

typedef struct {
    uint32_t name;
    int node;
    LightKind kind;
    double position[3], direction[3], color[3];
    double intensity, angle, softness;
} ModelLight;

typedef enum { CHANNEL_POSITION, CHANNEL_ROTATION, CHANNEL_SCALE, CHANNEL_WEIGHTS } ChannelPath;
typedef enum { INTERPOLATE_LINEAR, INTERPOLATE_STEP, INTERPOLATE_CUBIC } Interpolation;

/* The keys of one property of a node. */
typedef struct {
    int node;
    ChannelPath path;
    Interpolation interpolation;
    Run times;       /* in `numbers`: seconds, in order */
    uint32_t values; /* in `numbers`: `width` for each key, or for a cubic one its tangent in, value and tangent out */
    uint32_t width;
    bool moves; /* it ever differs from the node at rest */
} Channel;

typedef struct {
    uint32_t name;
    double duration;
    Run channels;
} Clip;

/* What holds no pointers, and so passes between processes as it is. */
typedef struct {
    ARRAY(ModelNode) nodes;
    ARRAY(Joint) joints;
    ARRAY(ModelCamera) cameras;
    ARRAY(ModelLight) lights;
    ARRAY(Clip) clips;
    ARRAY(Channel) channels;
    ARRAY(float) numbers;
    Bytes names;
} ModelTables;

#define EACH_MODEL_TABLE(X) X(nodes) X(joints) X(cameras) X(lights) X(clips) X(channels) X(numbers) X(names)

typedef struct {
    Mesh *mesh; /* NULL if it has no triangle to draw */
    Deformation deformation;
} ModelMesh;

typedef struct {
    Shared shared;
    ModelTables tables;
    ARRAY(ModelMesh) meshes;
    Bytes warnings; /* a line for each thing in its file that is not drawn as meant */
} Model;

/* An empty one. Free it with shared_release. */
Model *model_new(Error *error);
void model_tables_free(ModelTables *tables);

/* NULL for none. */
static inline const char *model_name(const ModelTables *tables, uint32_t name) {
    return name ? tables->names.items + name : NULL;
}

/* Whether a channel ever takes its node away from rest. */
bool channel_moves(const ModelTables *tables, const Channel *channel);

/* Fills `width` values. Before the first key and after the last, that key holds. */
void channel_sample(const ModelTables *tables, const Channel *channel, double time, double *values);
