/* What the files of the glTF reader share. A failure is kept in `Gltf`, and every function then gives something
 * harmless, so that a run of them needs one test at its end. */
#pragma once

#include "import/model_import.h"

#include <cjson/cJSON.h>

typedef const cJSON *Json;

typedef enum {
    GLTF_ACCESSORS,
    GLTF_ANIMATIONS,
    GLTF_BUFFERS,
    GLTF_VIEWS,
    GLTF_CAMERAS,
    GLTF_IMAGES,
    GLTF_LIGHTS,
    GLTF_MATERIALS,
    GLTF_MESHES,
    GLTF_NODES,
    GLTF_SAMPLERS,
    GLTF_SCENES,
    GLTF_SKINS,
    GLTF_TEXTURES,
    GLTF_LISTS
} GltfList;

typedef struct {
    const unsigned char *data;
    size_t size;
} Span;

/* An item of one of the file's lists, and what has been made of it. */
typedef struct {
    Json json;
    int made;       /* its place in the document, or NO_ITEM */
    Span bytes;     /* of a buffer, or of a compressed view */
    float *numbers; /* of an accessor */
    Run run;        /* a skin's joints, or an accessor's place in the document's `numbers` */
} GltfItem;

typedef struct {
    Import *import;
    Document *document;
    Error *error;
    bool failed;
    char place[160]; /* the item being read, for errors */
    struct {
        GltfItem *items;
        int count;
    } lists[GLTF_LISTS];
} Gltf;

/* gltf_data.c */
void gltf_index_lists(Gltf *gltf, Json root);
/* Says which item is being read. */
void gltf_at(Gltf *gltf, GltfList list, int index);
/* Both give false. The second takes the outcome of a call that fills `error` itself, and passes it on. */
bool gltf_fail(Gltf *gltf, const char *format, ...) PRINTF_LIKE(2);
bool gltf_check(Gltf *gltf, bool ok);
void *gltf_allocate(Gltf *gltf, size_t count, size_t size);

static inline Json json_member(Json object, const char *key) { return cJSON_GetObjectItemCaseSensitive(object, key); }
static inline Json json_extension(Json object, const char *name) {
    return json_member(json_member(object, "extensions"), name);
}
static inline char *json_text(Json object, const char *key) { return cJSON_GetStringValue(json_member(object, key)); }
static inline bool json_text_is(Json object, const char *key, const char *text) {
    return json_text(object, key) && strcmp(json_text(object, key), text) == 0;
}
#define JSON_EACH(item, list) for (Json item = (list) ? (list)->child : NULL; item; (item) = (item)->next)

double gltf_number(Gltf *gltf, Json object, const char *key, double otherwise);
/* A whole number that is not negative; 0 if it is absent. */
size_t gltf_size(Gltf *gltf, Json object, const char *key);
/* Leaves `numbers` as they are if there are none. */
bool gltf_numbers(Gltf *gltf, Json object, const char *key, double *numbers, int count);

/* The item that a value names, or NULL if there is no value or no such item. The second fails without a value. */
GltfItem *gltf_item(Gltf *gltf, GltfList list, Json value);
GltfItem *gltf_required(Gltf *gltf, GltfList list, Json object, const char *key);
static inline int gltf_index(const Gltf *gltf, GltfList list, const GltfItem *item) {
    return (int)(item - gltf->lists[list].items);
}

Span gltf_view(Gltf *gltf, const GltfItem *view);
/* gltf_meshopt.c: decodes the bytes that a view's EXT_meshopt_compression names. */
Span gltf_meshopt(Gltf *gltf, Json compression, Span packed, int view);
Span gltf_data_uri(Gltf *gltf, const char *uri);

typedef struct {
    float *numbers; /* NULL if there is no accessor; other readers of the accessor share them */
    size_t count, width;
} Elements;

Elements gltf_elements(Gltf *gltf, GltfItem *accessor);
uint32_t *gltf_indices(Gltf *gltf, const GltfItem *accessor, size_t *count);
/* The numbers in one of its elements, and the stored value that stands for 1. */
size_t gltf_width(Gltf *gltf, const GltfItem *accessor);
double gltf_unit(Gltf *gltf, const GltfItem *accessor);

/* gltf_draco.c: gives the named attributes that are in a primitive's Draco data, and its indices. */
uint32_t *gltf_draco(Gltf *gltf, Json primitive, const char *const *names, size_t count, Elements *attributes,
                     size_t *corners);

/* gltf_material.c and gltf_mesh.c: each reads an item once, and gives its place in the document. */
int gltf_material(Gltf *gltf, GltfItem *material);
int gltf_mesh(Gltf *gltf, GltfItem *mesh);
bool gltf_is_quantized(const Gltf *gltf);

/* gltf_animation.c */
Run gltf_skin(Gltf *gltf, GltfItem *skin);
void gltf_read_clips(Gltf *gltf);
