/* Draco has no interface for C, but Assimp links it. So a primitive's Draco data is wrapped in a small GLB file for
 * Assimp, with each attribute but the positions posing as a set of colours, which Assimp passes on unchanged. */
#include "import/gltf.h"

#include "base/isolate.h"

#include <assimp/cimport.h>

enum { MOST_ATTRIBUTES = 1 + AI_MAX_NUMBER_OF_COLOR_SETS };

/* `ids` are Draco's numbers for the attributes, of which the first is the positions. */
static bool describe(Bytes *json, const size_t *ids, const Elements *wanted, size_t count, size_t corners, size_t size,
                     Error *error) {
    bool ok = bytes_print(json, error,
                          "{'asset':{'version':'2.0'},'extensionsUsed':['KHR_draco_mesh_compression'],"
                          "'extensionsRequired':['KHR_draco_mesh_compression'],'scene':0,"
                          "'scenes':[{'nodes':[0]}],'nodes':[{'mesh':0}],'buffers':[{'byteLength':%zu}],"
                          "'bufferViews':[{'buffer':0,'byteLength':%zu}],'accessors':[",
                          size, size);
    for (size_t i = 0; i < count; i++)
        ok = ok && bytes_print(json, error, "{'componentType':5126,'count':%zu,'type':'VEC%zu'},", wanted[i].count,
                               wanted[i].width);
    ok = ok && bytes_print(json, error,
                           "{'componentType':5123,'count':%zu,'type':'SCALAR'}],"
                           "'meshes':[{'primitives':[{'indices':%zu,'attributes':{'POSITION':0",
                           corners, count);
    for (size_t i = 1; i < count; i++) ok = ok && bytes_print(json, error, ",'COLOR_%zu':%zu", i - 1, i);
    ok = ok && bytes_print(json, error,
                           "},'extensions':{'KHR_draco_mesh_compression':{'bufferView':0,'attributes':{'POSITION':%zu",
                           ids[0]);
    for (size_t i = 1; i < count; i++) ok = ok && bytes_print(json, error, ",'COLOR_%zu':%zu", i - 1, ids[i]);
    ok = ok && bytes_print(json, error, "}}}}]}]}   ");
    for (size_t i = 0; ok && i < json->count; i++)
        if (json->items[i] == '\'') json->items[i] = '"';
    json->count -= json->count % 4;
    return ok;
}

static const struct aiScene *decode(const Bytes *json, Span data, Error *error) {
    size_t padded = (data.size + 3) / 4 * 4;
    const uint32_t header[] = {0x46546C67, 2, (uint32_t)(28 + json->count + padded), (uint32_t)json->count, 0x4E4F534A};
    const uint32_t binary[] = {(uint32_t)padded, 0x004E4942};
    Bytes file = {0};
    bool ok = bytes_append(&file, header, sizeof header, error) &&
              bytes_append(&file, json->items, json->count, error) &&
              bytes_append(&file, binary, sizeof binary, error) && bytes_append(&file, data.data, data.size, error) &&
              bytes_append(&file, "\0\0\0", padded - data.size, error);
    const struct aiScene *scene = ok ? aiImportFileFromMemory(file.items, (unsigned)file.count, 0, "glb") : NULL;
    if (ok && !scene && strstr(aiGetErrorString(), "Draco mesh compression not supported"))
        error_set(error, "this computer's Assimp library was built without Draco; export the model without Draco");
    else if (ok && !scene) error_set(error, "its Draco data is damaged (%s)", aiGetErrorString());
    free(file.items);
    return scene;
}

/* Draco scales integers to 0..1 itself, but only if its own data says that they are normalised. */
static void copy_attribute(Gltf *gltf, const float *from, size_t stride, double unit, Elements *to) {
    if (!from) gltf_fail(gltf, "its Draco data lacks an attribute");
    if (!(to->numbers = gltf_allocate(gltf, to->count * to->width, sizeof(float))) || !from) return;
    bool scaled = true;
    for (size_t i = 0; i < to->count * to->width; i++) {
        to->numbers[i] = from[i / to->width * stride + i % to->width];
        scaled &= fabsf(to->numbers[i]) < 1.5f;
    }
    for (size_t i = 0; !scaled && i < to->count * to->width; i++) to->numbers[i] = (float)(to->numbers[i] / unit);
}

static uint32_t *copy_indices(Gltf *gltf, const struct aiMesh *mesh, size_t *corners) {
    uint32_t *indices = gltf_allocate(gltf, 3 * (size_t)mesh->mNumFaces, sizeof *indices);
    *corners = 0;
    for (unsigned f = 0; indices && f < mesh->mNumFaces; f++)
        for (int c = 0; c < 3 && mesh->mFaces[f].mNumIndices == 3; c++)
            indices[(*corners)++] = mesh->mFaces[f].mIndices[c];
    return indices;
}

uint32_t *gltf_draco(Gltf *gltf, Json primitive, const char *const *names, size_t count, Elements *attributes,
                     size_t *corners) {
    Json draco = json_extension(primitive, "KHR_draco_mesh_compression"), packed = json_member(draco, "attributes");
    size_t ids[MOST_ATTRIBUTES], places[MOST_ATTRIBUTES], used = 0;
    double units[MOST_ATTRIBUTES];
    Elements wanted[MOST_ATTRIBUTES];
    for (size_t i = 0; i < count && used < MOST_ATTRIBUTES; i++) {
        const GltfItem *accessor =
            gltf_item(gltf, GLTF_ACCESSORS, json_member(json_member(primitive, "attributes"), names[i]));
        if (!accessor || !json_member(packed, names[i])) continue;
        ids[used] = gltf_size(gltf, packed, names[i]);
        places[used] = i;
        units[used] = gltf_unit(gltf, accessor);
        wanted[used] = (Elements){NULL, gltf_size(gltf, accessor->json, "count"), gltf_width(gltf, accessor)};
        if (wanted[used].width < 2 || wanted[used].width > (i == 0 ? 3 : 4) || wanted[used].count != wanted[0].count)
            gltf_fail(gltf, "the accessor of %s has the wrong type or count", names[i]);
        used++;
    }
    if (used == 0 || places[0] != 0) gltf_fail(gltf, "its Draco data has no positions");
    const GltfItem *listed = gltf_required(gltf, GLTF_ACCESSORS, primitive, "indices");
    *corners = listed ? gltf_size(gltf, listed->json, "count") : 0;
    Span data = gltf_view(gltf, gltf_required(gltf, GLTF_VIEWS, draco, "bufferView"));
    /* Assimp 5.2 drops Draco's indices if they are asked for in 32 bits. */
    if (used && wanted[0].count > UINT16_MAX + 1)
        gltf_fail(gltf, "Draco data with over 65536 vertices in a primitive cannot be read; export it without Draco");
    if (gltf->failed || used == 0) return NULL;
    isolate_allow(8 * data.size); /* it makes much of a few bytes */
    Bytes json = {0};
    const struct aiScene *scene =
        describe(&json, ids, wanted, used, *corners, data.size, gltf->error) ? decode(&json, data, gltf->error) : NULL;
    free(json.items);
    if (!gltf_check(gltf, scene != NULL) || !scene) return NULL;
    const struct aiMesh *mesh = scene->mNumMeshes == 1 ? scene->mMeshes[0] : NULL;
    uint32_t *indices = NULL;
    if (mesh && mesh->mNumVertices == wanted[0].count) {
        for (size_t i = 0; i < used; i++) {
            copy_attribute(gltf, i ? (const float *)mesh->mColors[i - 1] : (const float *)mesh->mVertices, i ? 4 : 3,
                           units[i], &wanted[i]);
            attributes[places[i]] = wanted[i];
        }
        indices = copy_indices(gltf, mesh, corners);
    } else {
        gltf_fail(gltf, "its Draco data does not match its accessors");
    }
    aiReleaseImport(scene);
    return indices;
}
