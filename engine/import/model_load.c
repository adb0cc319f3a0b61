#include "import/model_load.h"

#include "base/file.h"
#include "base/isolate.h"
#include "import/model_maps.h"

typedef struct {
    FILE *records;
    MapLoader maps;
    Model *model;
    double smooth;
    bool whole_scene;
    ModelMesh draft; /* the mesh being read */
} Loader;

/* Adds items from the stream to an array. */
#define READ_ITEMS(loader, array, added, error)                                                                        \
    (ARRAY_RESERVE(array, (array).count + (added) + 1, error) &&                                                       \
     isolate_read((loader)->records, (array).items + (array).count, (added) * sizeof *(array).items, error) &&         \
     ((array).count += (added), true))

static bool read_triangles(Loader *loader, const ModelRecord *record, Error *error) {
    Mesh *draft = loader->draft.mesh;
    Deformation *deformation = &loader->draft.deformation;
    uint32_t first = (uint32_t)draft->vertices.count;
    size_t first_index = draft->indices.count, first_delta = deformation->deltas.count;
    if (!READ_ITEMS(loader, draft->vertices, record->vertices, error) ||
        !READ_ITEMS(loader, draft->indices, 3 * record->triangles, error) ||
        (record->has_tangents && !READ_ITEMS(loader, draft->tangents, record->vertices, error)))
        return false;
    for (size_t i = first_index; i < draft->indices.count; i++) draft->indices.items[i] += first;
    if (!record->deformable) return true;
    deformation->stride = record->stride;
    deformation->remake_normals |= record->remake_normals;
    if (!READ_ITEMS(loader, deformation->influences, record->vertices * record->stride, error) ||
        !READ_ITEMS(loader, deformation->deltas, record->deltas, error) ||
        !ARRAY_RESERVE(draft->sources, draft->vertices.count, error))
        return false;
    for (size_t i = first_delta; i < deformation->deltas.count; i++) deformation->deltas.items[i].vertex += first;
    for (uint32_t v = first; v < draft->vertices.count; v++) draft->sources.items[draft->sources.count++] = v;
    return true;
}

static bool read_part(Loader *loader, ModelRecord *record, Error *error) {
    return model_read_maps(&loader->maps, record->slots, &record->surface, error) &&
           mesh_end_part(loader->draft.mesh, &record->surface, error);
}

static bool has_area(const Mesh *draft) {
    for (size_t t = 0; t < mesh_triangles(draft); t++)
        if (draft->sources.count || !glms_vec3_eq(mesh_cross(draft, t), 0)) return true;
    return false;
}

/* In a whole scene, one mesh with nothing to draw is no fault. */
static bool end_mesh(Loader *loader, const ModelRecord *record, Error *error) {
    ModelMesh *draft = &loader->draft;
    draft->mesh->has_uvs = record->has_uvs;
    memcpy(draft->mesh->origin, record->origin, sizeof record->origin);
    if (loader->whole_scene && !has_area(draft->mesh)) {
        shared_release(draft->mesh);
        draft->mesh = NULL;
    } else if (!mesh_finish(draft->mesh, loader->smooth, error) ||
               !deformation_finish(&draft->deformation, draft->mesh, error)) {
        return false;
    }
    if (!ARRAY_PUSH(loader->model->meshes, *draft, error)) return false;
    *draft = (ModelMesh){.mesh = mesh_draft(error)};
    return draft->mesh != NULL;
}

static bool read_end(Loader *loader, const ModelRecord *record, Error *error) {
    Model *model = loader->model;
    if (!READ_ITEMS(loader, model->warnings, record->warnings_size, error)) return false;
    model->warnings.items[model->warnings.count] = 0;
    size_t count, first = 0;
    bool ok = true;
#define READ_TABLE(table)                                                                                              \
    ok = ok && isolate_read(loader->records, &count, sizeof count, error) &&                                           \
         READ_ITEMS(loader, model->tables.table, count, error);
    if (loader->whole_scene) {
        EACH_MODEL_TABLE(READ_TABLE)
    }
#undef READ_TABLE
    /* A frame repeats the warnings of the meshes that it draws. */
    while (first < model->meshes.count && !model->meshes.items[first].mesh) first++;
    return ok && (first == model->meshes.count || bytes_append(&model->meshes.items[first].mesh->warnings,
                                                               model->warnings.items, model->warnings.count, error));
}

static bool read_records(Loader *loader, Error *error) {
    for (ModelRecord record; isolate_read(loader->records, &record, sizeof record, error);) {
        if (record.kind == RECORD_END) return read_end(loader, &record, error);
        if (!(record.kind == RECORD_MESH   ? end_mesh(loader, &record, error)
              : record.kind == RECORD_PART ? read_part(loader, &record, error)
                                           : read_triangles(loader, &record, error)))
            break;
    }
    return false;
}

Model *model_load(const char *path, const ModelOptions *options, bool whole_scene, Error *error) {
    Import request = {.path = path,
                      .format = model_format(path),
                      .textures = options->textures,
                      .whole_scene = whole_scene,
                      .smooth_given = thing_given(&options->thing, &options->smooth)};
    if (!file_check_data(path, error)) return NULL;
    if (!request.format) {
        error_set(error, "%s is not a model: its name must end in .obj, .gltf, .glb, .ply, .stl, .fbx, .3ds or .dae",
                  path);
        return NULL;
    }
    bool flat = request.format->facets && !request.smooth_given;
    Loader loader = {isolate(model_import, &request, error), .smooth = flat ? 0 : options->smooth,
                     .whole_scene = whole_scene};
    if (!loader.records) {
        if (strncmp(error->message, path, strlen(path)) != 0) error_prefix(error, "%s", path);
        return NULL;
    }
    bool ok = (loader.model = model_new(error)) && (loader.draft.mesh = mesh_draft(error));
    if (ok) loader.maps = (MapLoader){path, loader.records, .warnings = &loader.model->warnings};
    ok = ok && read_records(&loader, error);
    fclose(loader.records);
    model_maps_free(&loader.maps);
    shared_release(loader.draft.mesh);
    deformation_free(&loader.draft.deformation);
    if (ok) return loader.model;
    error_prefix(error, "%s", path);
    shared_release(loader.model);
    return NULL;
}
