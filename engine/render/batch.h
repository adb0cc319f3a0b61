/* Sorts the parts that a pass can see into batches, each of which one call can draw. */
#pragma once

#include "render/draw.h"

/* The vertex attributes of one instance in an instanced draw. shaders/render/mesh.glsl reads them. */
typedef struct {
    vec4s rows[3];
    vec4s color;     /* with alpha */
    vec4s specular;  /* with shininess */
    vec4s emission;  /* with the alpha cutoff */
    vec4s pass_data; /* for a pass that fills its own batches to use as it needs; otherwise zero */
    vec4s finish;    /* roughness, metallic, and the strengths of the normal and occlusion maps */
    uint32_t unshadowed, instance;
} InstanceData;

/* What a batch's shaders must handle. Each is the define HAS_NAME there. The maps come first, in the order of MapKind.
 */
/* clang-format off */
#define EACH_FEATURE(X) \
    X(TEXTURE) X(NORMAL_MAP) X(EMISSION_MAP) X(ROUGHNESS_MAP) X(OCCLUSION_MAP) \
    X(COLORS) X(HOLES) X(SPECULAR) X(EMISSION) X(UNSHADOWED) X(FACETS) X(NO_SHADOW) X(INSIDE) \
    X(MICROFACETS) X(TANGENTS) X(NO_LIGHTING)
/* clang-format on */
#define FEATURE_PLACE(name) FEATURE_##name,
#define FEATURE_BIT(name) USES_##name = 1 << FEATURE_##name,
enum { EACH_FEATURE(FEATURE_PLACE) };
enum { EACH_FEATURE(FEATURE_BIT) };

typedef struct {
    Mesh *mesh;
    const Part *part;
    Image *maps[MAP_COUNT];
    const Instance *alone; /* a large part that is partly in view, to be culled piece by piece */
    uint32_t uses;
    uint16_t mirrored, cull_backs;
} BatchKey;

typedef struct {
    BatchKey key;
    uint32_t first, count; /* of its instances */
    float reach;           /* the radius of its widest instance */
} Batch;

typedef struct {
    uint32_t batch, instance;
} Placed;

/* Starts zeroed, and may be filled again and again. */
typedef struct {
    ARRAY(Batch) batches; /* in the order in which to draw them */
    ARRAY(InstanceData) instances;
    ARRAY(Placed) placed;
    ARRAY(uint32_t) slots, order; /* of the batches, by key; of the instances */
    vec4s planes[6];
    int plane_count;
} Batches;

bool batches_fill(Batches *batches, const Frame *frame, const DrawPass *pass, Error *error);
void batches_free(Batches *batches);

/* The second half of draw_scene, for a pass that makes its own batches and instances. */
bool draw_batches(Frame *frame, const DrawPass *pass, const Batches *all, Error *error);

/* Draws a batch whose program and mesh are bound, given the mesh's indices. Gives the number of triangles drawn. */
typedef uint64_t BatchDrawer(void *context, size_t batch, const uint32_t *indices);

/* The same, with the caller's own choice of triangles. */
bool draw_batches_by(Frame *frame, const DrawPass *pass, const Batches *all, BatchDrawer *drawer, void *context,
                     Error *error);
