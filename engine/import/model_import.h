/* The half of loading a model that runs in a child process. The file is checked and read into a document, which is
 * written out as a stream of records. */
#pragma once

#include "base/path.h"
#include "import/document.h"

#include <assimp/scene.h>
#include <stdio.h>

/* Where neither the file nor the script says otherwise, edges that bend by fewer degrees are smooth. */
enum { MODEL_SMOOTH_DEGREES = 60 };

typedef struct Import Import;

typedef struct {
    const char *extension;
    bool (*prepare)(Import *, Error *); /* NULL if `read` does it all, and then its errors name the file */
    bool (*read)(Import *, Error *);    /* fills the document */
    bool facets;                        /* it is flat unless the script says otherwise */
} ModelFormat;

struct Import {
    const char *path;
    const ModelFormat *format;
    bool textures;
    bool whole_scene;               /* nodes and all, rather than a single mesh */
    Bytes contents;                 /* of the file, as prepared */
    bool smooth_given;              /* by the script, which then comes before the file's smoothing groups */
    bool has_holes;                 /* in the polygons of a DAE file; see dae_faces.c */
    bool srgb_colors;               /* of the vertices */
    ARRAY(ModelMaterial) materials; /* from MTL files */
    Bytes warnings, undrawn;
    const struct aiScene *scene;
    struct cJSON *json;               /* of a glTF file */
    size_t binary_start, binary_size; /* of a GLB file's own buffer, in `contents` */
    Document document;
};

/* The stream is a ModelRecord and what follows it, again and again. */
typedef struct {
    enum {
        RECORD_TRIANGLES, /* vertices, indices into them, and then the tangents, influences and deltas, if any */
        RECORD_PART,      /* a ModelTexture for each slot in `slots`; it ends a part */
        RECORD_MESH,      /* it ends a mesh */
        RECORD_END,       /* the warnings, and then each of the ModelTables, after its count */
    } kind;
    size_t vertices, triangles, deltas;
    uint32_t stride; /* of the influences */
    bool has_tangents, has_uvs, deformable, remake_normals;
    Surface surface;
    unsigned slots; /* a bit for each */
    double origin[3];
    size_t warnings_size;
} ModelRecord;

typedef struct {
    Path name;
    bool embedded;
    size_t size; /* of an embedded image, which follows the first time that it is named */
} ModelTexture;

/* NULL if the path's extension is not a model's. */
const ModelFormat *model_format(const char *path);

/* An IsolatedJob, whose input is an Import with its path, format, `textures`, `whole_scene` and `smooth_given` set. */
bool model_import(const void *request, FILE *output, Error *error);
/* Fills the document from `contents`. */
bool model_read(Import *import, Error *error);
void model_import_free(Import *import);

/* Each says a thing once. The second adds to the line that lists what is not drawn. */
void model_warn(Import *import, const char *format, ...) PRINTF_LIKE(2);
void model_undrawn(Import *import, const char *feature);
void model_warn_of_crossing(Import *import);

/* Whether a model lies so far from the origin that floats would blur it. */
bool model_is_far(const double low[3], const double high[3]);

/* Each checks `contents`, and may rewrite them. Their errors name the file. */
bool model_prepare_dae(Import *import, Error *error);
bool model_prepare_gltf(Import *import, Error *error);
bool model_prepare_fbx(Import *import, Error *error);
bool model_prepare_3ds(Import *import, Error *error);
bool model_prepare_text(Import *import, Error *error);

bool model_read_obj(Import *import, Error *error);
bool model_read_ply(Import *import, Error *error);
bool model_read_stl(Import *import, Error *error);
bool model_read_assimp(Import *import, Error *error);
bool model_read_gltf(Import *import, Error *error);

/* A surface's maps share one set of UVs, transform and wrap: those of its first map. Gives whether a map that is laid
 * as `own` says can join them. If not, it warns, and does what model_drop_map does. */
bool model_accept_map(Import *import, ModelMaterial *material, int slot, const ModelMaterial *own);

/* Changes a surface that must do without a map, where its factors alone would be far from what was meant. */
void model_drop_map(Surface *surface, int slot);

/* Adds to `materials`. */
bool model_read_mtl(Import *import, const char *path, Error *error);

/* One of Assimp's materials. Its strings last as long as the import. */
ModelMaterial model_classic_material(Import *import, unsigned index);
ModelMaterial model_no_material(void);

/* Writes the document's records. */
bool model_write(Import *import, FILE *output, Error *error);
