/* Skinning and morphing. Each pose is a new mesh, so whatever is derived from a mesh follows the pose. */
#pragma once

#include "scene/mesh.h"

typedef struct {
    uint32_t joint;
    float weight;
} Influence;

/* What one morph target adds to one vertex. */
typedef struct {
    uint32_t target, vertex;
    vec3s position, normal, tangent;
} MorphDelta;

typedef struct {
    ARRAY(Influence) influences; /* `stride` for each vertex: weights that sum to 1, and then weights of 0 */
    uint32_t stride;             /* 0 without a skin */
    ARRAY(MorphDelta) deltas;    /* in the order of their targets */
    bool remake_normals;         /* the file has no normals, so those of a morphed shape come from its triangles */
} Deformation;

void deformation_free(Deformation *deformation);

/* Renumbers a deformation of a draft's vertices for the finished mesh, by its `sources`. */
bool deformation_finish(Deformation *deformation, const Mesh *mesh, Error *error);

/* A new mesh: `rest` with its morph targets added by these weights, and then skinned by these matrices. Either may be
 * NULL. What is known of the shape at rest (closed, convex, faceted, a terrain) is not assumed of it. */
Mesh *mesh_deformed(Mesh *rest, const Deformation *deformation, const double *weights, const mat4s *joints,
                    Error *error);
