/* The half of loading a model that runs in a child process. The file is checked and put in a form that Assimp reads
 * rightly, and Assimp's scene is written out as a stream of records. */
#pragma once

#include "base/path.h"
#include "scene/mesh.h"

#include <assimp/scene.h>
#include <stdio.h>

/* A material, before its textures are loaded. */
typedef struct {
    Surface surface;
    bool absent;          /* the file gives none */
    char *name;           /* these three belong to an MTL file's materials: */
    char *library;        /* its path */
    int line;             /* and where it names the texture */
    char *texture, *mask; /* as the file names them, or NULL */
    unsigned uv_set;
    float uv_transform[2][3];
} ModelMaterial;

#define MODEL_MATERIAL_DEFAULT ((ModelMaterial){.surface = SURFACE_DEFAULT, .uv_transform = {{1, 0, 0}, {0, 1, 0}}})

typedef struct Import Import;

typedef struct {
    const char *extension;
    bool (*prepare)(Import *, Error *);
    /* Its strings last as long as the import. */
    ModelMaterial (*material)(Import *, unsigned index);
    bool facets; /* its normals belong to faces, and are made again */
} ModelFormat;

struct Import {
    const char *path;
    const ModelFormat *format;
    bool textures;
    Bytes contents;                 /* what Assimp is given */
    double shift[3];                /* taken from the positions in `contents` */
    bool srgb_colors;               /* of the vertices */
    int uv_bytes;                   /* of each integer in a glTF file's UVs; 0 if it has none, and -1 if they differ */
    ARRAY(ModelMaterial) materials; /* from MTL files */
    Bytes warnings, undrawn;
    const struct aiScene *scene;
};

/* The stream is a ModelRecord and what follows it, again and again. */
typedef struct {
    enum {
        RECORD_TRIANGLES, /* vertices, then three indices into them for each triangle */
        RECORD_PART,      /* a ModelTexture each for colour and mask; it ends a part */
        RECORD_END,       /* the warnings */
    } kind;
    size_t vertices, triangles;
    Surface surface;
    double origin[3];
    bool has_uvs;
    size_t warnings_size;
} ModelRecord;

typedef struct {
    Path name; /* empty for none */
    bool embedded;
    size_t size; /* of an embedded image, which follows the first time that it is named */
} ModelTexture;

/* NULL if the path's extension is not a model's. */
const ModelFormat *model_format(const char *path);

/* An IsolatedJob, whose input is an Import with its path, format and `textures` set. */
bool model_import(const void *request, FILE *output, Error *error);
void model_import_free(Import *import);

/* Each says a thing once. The second adds to the line that lists what is not drawn. */
void model_warn(Import *import, const char *format, ...) PRINTF_LIKE(2);
void model_undrawn(Import *import, const char *feature);

/* Whether a model lies so far from the origin that floats would blur it. */
bool model_is_far(const double low[3], const double high[3]);

/* Each checks `contents`, and may rewrite them. Their errors name the file. */
bool model_prepare_obj(Import *import, Error *error);
bool model_prepare_gltf(Import *import, Error *error);
bool model_prepare_ply(Import *import, Error *error);
bool model_prepare_stl(Import *import, Error *error);
bool model_prepare_fbx(Import *import, Error *error);
bool model_prepare_3ds(Import *import, Error *error);
bool model_prepare_text(Import *import, Error *error);

/* Adds to `materials`. */
bool model_read_mtl(Import *import, const char *path, Error *error);

ModelMaterial model_obj_material(Import *import, unsigned index);
ModelMaterial model_gltf_material(Import *import, unsigned index);
ModelMaterial model_classic_material(Import *import, unsigned index);
ModelMaterial model_no_material(Import *import, unsigned index);

/* Writes the scene's records. */
bool model_write(Import *import, FILE *output, Error *error);
