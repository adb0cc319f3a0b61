/* Triangle meshes, never changed once made, and the drafts that they are made from. */
#pragma once

#include "base/image.h"

typedef struct {
    vec3s position, normal;
    vec2s uv;          /* v = 0 is the bottom of the image */
    uint16_t color[4]; /* linear, with alpha */
} Vertex;

#define VERTEX_WHITE                                                                                                   \
    { UINT16_MAX, UINT16_MAX, UINT16_MAX, UINT16_MAX }

typedef enum { MAP_COLOR, MAP_NORMAL, MAP_EMISSION, MAP_ROUGHNESS, MAP_OCCLUSION, MAP_COUNT } MapKind;

/* How a part of a mesh looks. Colour and alpha multiply those of the texture and the vertices, and each other map
 * multiplies its own factors, as in glTF. All maps share the mesh's UVs and the wraps. */
typedef struct {
    vec3s color, specular, emission;
    float shininess, alpha;
    float alpha_cutoff; /* there are holes where alpha is below this */
    float roughness, metallic;
    float normal_scale, occlusion_strength;
    union {
        struct {
            Image *texture, *normal_map, *emission_map;
            Image *roughness_map; /* roughness in green, and metallic in blue */
            Image *occlusion_map; /* in red */
        };
        Image *maps[MAP_COUNT]; /* the colour and emission maps are IMAGE_COLOR, and the others IMAGE_DATA */
    };
    Wrap wrap[2];
    bool blocky;     /* enlarged texels are squares */
    bool one_sided;  /* the camera does not see its back */
    bool microfacet; /* it follows glTF's BRDF, by `roughness` and `metallic`; otherwise Phong's, by `specular` and
                        `shininess` */
    bool unlit;      /* it shows its colour whatever the light */
} Surface;

#define SURFACE_DEFAULT                                                                                                \
    ((Surface){.color = VEC3(0.8, 0.8, 0.8),                                                                           \
               .shininess = 32,                                                                                        \
               .alpha = 1,                                                                                             \
               .alpha_cutoff = 0.5f,                                                                                   \
               .roughness = 1,                                                                                         \
               .normal_scale = 1,                                                                                      \
               .occlusion_strength = 1})

/* The colour of its matte part, which bounce techniques use. A glTF surface that is no metal mirrors 4% of the light.
 */
static inline vec3s surface_diffuse(const Surface *surface) {
    return glms_vec3_scale(surface->color, surface->unlit        ? 0
                                           : surface->microfacet ? 0.96f * (1 - surface->metallic)
                                                                 : 1);
}

/* Whether a map is a texture whose alpha makes holes. Where alpha is ignored, the colour under it counts like any
 * other. */
static inline bool surface_map_is_cutout(const Surface *surface, int map) {
    return map == MAP_COLOR && surface->alpha_cutoff > 0 && surface->texture && surface->texture->transparent;
}

/* Takes, or gives up, a reference to each of its maps. */
static inline void surface_retain(const Surface *surface) {
    for (int i = 0; i < MAP_COUNT; i++) shared_retain(surface->maps[i]);
}
static inline void surface_release(const Surface *surface) {
    for (int i = 0; i < MAP_COUNT; i++) shared_release(surface->maps[i]);
}

/* Its texture, which it must have, at a point. */
vec4s surface_sample(const Surface *surface, vec2s uv);

/* A run of triangles with one surface. */
typedef struct {
    Surface surface; /* holds a reference to each of its maps */
    uint32_t first, count;
    uint32_t root; /* its tree in `nodes` */
    bool closed;   /* its triangles belong to solids, whose backs cannot be seen from outside */
    bool convex;   /* known to be flat, or closed and convex */
    bool doubled;  /* other triangles lie back to back with its own, so nothing ever meets their backs */
    bool faceted;  /* its normals are those of its triangles */
    float slope;   /* the steepest, if it is a terrain: a sheet that covers its bounds once as seen along y; else -1 */
} Part;

/* A box around a run of triangles. The first child is the next node. */
typedef struct {
    Box bounds;
    uint32_t first, count;
    uint32_t second_child; /* 0 in a leaf */
} Node;

typedef struct Mesh {
    Shared shared;
    ARRAY(Vertex) vertices;
    /* One for each vertex, if its file gives them; otherwise a normal map's frame is made from each triangle's UVs. As
     * in glTF, xyz is the way that u grows, and w * cross(normal, xyz) is the way that v does, toward the image's top.
     */
    ARRAY(vec4s) tangents;   /* zero at a vertex for which the file gives none */
    ARRAY(uint32_t) sources; /* of a mesh that can be deformed: the number that each vertex had in the draft */
    struct Mesh *rest;       /* of a deformed mesh: a reference to it at rest, whose indices and warnings it borrows */
    ARRAY(uint32_t) indices; /* three a triangle, anticlockwise from the front */
    ARRAY(Part) parts;
    ARRAY(Node) nodes;
    ARRAY(Box) solids; /* the bounds of each closed piece */
    Box bounds;
    double origin[3]; /* add it to a position; it keeps floats small in a model that lies far away */
    bool has_uvs, has_colors;
    bool has_alpha; /* in its vertex colours */

    Bytes warnings; /* a line for each thing in its file that is not drawn as meant */
} Mesh;

static inline size_t mesh_triangles(const Mesh *mesh) { return mesh->indices.count / 3; }
static inline const Vertex *mesh_corner(const Mesh *mesh, size_t triangle, int corner) {
    return &mesh->vertices.items[mesh->indices.items[3 * triangle + (size_t)corner]];
}

/* Along a triangle's normal, and twice its area long. */
static inline vec3s mesh_cross(const Mesh *mesh, size_t triangle) {
    return triangle_cross(mesh_corner(mesh, triangle, 0)->position, mesh_corner(mesh, triangle, 1)->position,
                          mesh_corner(mesh, triangle, 2)->position);
}

/* An empty draft. Fill its vertices and indices, closing each run of triangles with mesh_end_part; set `has_uvs`,
 * and `origin` and `warnings` if need be; then call mesh_finish. Free it with shared_release. */
Mesh *mesh_draft(Error *error);

/* Gives this surface to the triangles added since the last part, and retains its texture. */
bool mesh_end_part(Mesh *draft, const Surface *surface, Error *error);

/* Checks a draft, drops triangles without area, and reorders the rest and their vertices. A vertex whose normal is
 * zero gets one, smoothed across edges that bend by less than `smooth` degrees. */
bool mesh_finish(Mesh *draft, double smooth, Error *error);

/* A copy, scaled about the origin and then moved. */
Mesh *mesh_placed(const Mesh *mesh, double scale, const double offset[3], Error *error);

/* Adds a copy of a draft's vertex, with its tangent and source. */
bool mesh_repeat_vertex(Mesh *draft, uint32_t vertex, Error *error);

/* A copy without solids, for mesh_deformed to change. */
Mesh *mesh_copy_to_deform(Mesh *rest, Error *error);
