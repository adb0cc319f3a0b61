/* What a reader makes of a model file, whatever its format. It lives in the child process, and what it points to lasts
 * as long as the import. */
#pragma once

#include "scene/model.h"

/* The images that a material may name. The first are a surface's maps, by MapKind. The others are merged into those. */
enum { SLOT_MASK = MAP_COUNT, SLOT_GREY_ROUGHNESS, SLOT_GREY_METALLIC, SLOT_COUNT };

/* A material, before its textures are loaded. */
typedef struct {
    Surface surface;
    bool absent;              /* the file gives none */
    char *name;               /* these three belong to an MTL file's materials: */
    char *library;            /* its path */
    int line;                 /* and where it names the texture */
    char *images[SLOT_COUNT]; /* as the file names them, or NULL; "*3" is the embedded image 3 */
    unsigned uv_set;
    float uv_transform[2][3];
} ModelMaterial;

#define MODEL_MATERIAL_DEFAULT ((ModelMaterial){.surface = SURFACE_DEFAULT, .uv_transform = {{1, 0, 0}, {0, 1, 0}}})

typedef struct {
    const char *name; /* of the file that it once was, or "" */
    const void *data; /* NULL if it is damaged */
    size_t size;
} EmbeddedImage;

/* What it adds to each vertex. Any may be NULL. */
typedef struct {
    const vec3s *positions, *normals, *tangents;
} MorphTarget;

/* Triangles with one material. Of the attributes, all but the positions may be NULL. */
typedef struct {
    size_t vertices, triangles;
    const uint32_t *indices;
    const vec3s *positions, *normals;
    const vec4s *tangents, *colors;
    const vec2s *uvs; /* the set that its material uses, with v = 0 at the bottom */
    bool has_alpha;   /* in its colours */
    size_t material;
    Influence *influences; /* `stride` for each vertex, whose weights need not sum to 1 */
    size_t stride;
    const MorphTarget *targets;
    size_t target_count;
} Primitive;

typedef struct {
    ModelTables tables;
    ARRAY(Placement) placements; /* of each node in its parent, from which a single mesh is made */
    ARRAY(Run) meshes;           /* of `primitives` */
    ARRAY(Primitive) primitives;
    ARRAY(ModelMaterial) materials; /* a mesh's parts follow their order */
    ARRAY(EmbeddedImage) images;
    ARRAY(void *) blocks; /* the memory that it owns */
} Document;

/* Zeroed memory that lasts as long as the document. */
void *document_allocate(Document *document, size_t count, size_t size, Error *error);

/* Each adds to a table and tells where. An empty name is none. */
bool document_add_name(Document *document, const char *text, uint32_t *name, Error *error);
bool document_add_numbers(Document *document, const float *numbers, size_t count, Run *run, Error *error);

bool document_add_node(Document *document, ModelNode node, const Placement *placement, Error *error);

/* Adds to the last clip. It checks the keys, which must have been added to `numbers`. */
bool document_add_channel(Document *document, Channel channel, Error *error);

/* A clip without a name is called by its place in the list. */
bool document_add_clip(Document *document, const char *name, Error *error);

/* These bring what they are given within the ranges that a script's cameras and lights have. A spot's cone is given by
 * two angles from its axis, in radians. */
bool document_add_camera(Document *document, ModelCamera camera, Error *error);
bool document_add_light(Document *document, ModelLight light, double inner, double outer, Error *error);

void document_free(Document *document);
