#include "import/assets.h"

#include "base/depend.h"
#include "base/hash.h"
#include "base/image_file.h"
#include "import/model_import.h"
#include "import/model_load.h"

/* How much is kept that only the cache holds. */
enum { IDLE_ENTRIES = 256, IDLE_BYTES = 512 << 20 };

#define MODEL_FIELDS                                                                                                   \
    FIELD(NUMBER, ModelOptions, smooth, .initial = MODEL_SMOOTH_DEGREES, .min = 0, .max = 180,                         \
          .help = "where the file has no normals, edges that bend by fewer degrees are smooth"),                       \
        FIELD(BOOLEAN, ModelOptions, textures, .initial = true, .help = "false loads the model without its textures")

const Type model_options_type = {
    .name = "mesh.load",
    .family = "options",
    .help = "How a model is read.",
    .size = sizeof(ModelOptions),
    .fields = FIELDS(MODEL_FIELDS, ),
};

const Type import_options_type = {
    .name = "scene:import",
    .family = "options",
    .help = "What `scene:import` takes besides an object's fields.",
    .size = sizeof(ModelOptions),
    .fields =
        FIELDS(MODEL_FIELDS,
               FIELD(BOOLEAN, ModelOptions, lights, .initial = true, .help = "false leaves the file's lights out"), ),
};

typedef struct {
    uint64_t key; /* of the path and the options */
    Shared *value;
    ARRAY(Dependency) files;
    size_t bytes;
} Entry;

static ARRAY(Entry) entries; /* the most recently used is last */

static void release(Entry *entry) {
    shared_release(entry->value);
    for (size_t i = 0; i < entry->files.count; i++) free(entry->files.items[i].path);
    free(entry->files.items);
}

static Entry take_out(size_t index) {
    Entry entry = entries.items[index];
    memmove(&entries.items[index], &entries.items[index + 1], (--entries.count - index) * sizeof entry);
    return entry;
}

static void drop(size_t index) {
    Entry entry = take_out(index);
    release(&entry);
}

static bool is_fresh(const Entry *entry) {
    for (size_t i = 0; i < entry->files.count; i++)
        if (file_stamp(entry->files.items[i].path) != entry->files.items[i].stamp) return false;
    return true;
}

static void *look_up(uint64_t key) {
    for (size_t i = entries.count; i-- > 0;) {
        if (entries.items[i].key != key) continue;
        if (!is_fresh(&entries.items[i])) {
            drop(i);
            return NULL;
        }
        Entry entry = take_out(i);
        entries.items[entries.count++] = entry;
        for (size_t f = 0; f < entry.files.count; f++)
            depend_note_stamped(entry.files.items[f].path, entry.files.items[f].stamp);
        return shared_retain(entry.value);
    }
    return NULL;
}

/* A model comes after its textures, so going backward frees them in the same pass. */
static void trim(void) {
    size_t count = 0, bytes = 0;
    for (size_t i = entries.count; i-- > 0;) {
        const Entry *entry = &entries.items[i];
        if (entry->value->references > 1) continue;
        if (count >= IDLE_ENTRIES || bytes >= IDLE_BYTES || !is_fresh(entry)) {
            drop(i);
            continue;
        }
        count++;
        bytes += entry->bytes;
    }
}

/* Keeps a value with the files read since the mark. Without the memory for that, it is just read again next time. */
static void keep(uint64_t key, Shared *value, size_t bytes, uint64_t mark) {
    Entry entry = {key, shared_retain(value), .bytes = bytes};
    Error ignored;
    bool ok = true;
    size_t cursor = 0;
    for (const Dependency *file; ok && (file = depend_next(mark, &cursor));)
        ok = ARRAY_PUSH(entry.files, *file, &ignored) &&
             (entry.files.items[entry.files.count - 1].path = strdup(file->path));
    if (!ok || !ARRAY_PUSH(entries, entry, &ignored)) release(&entry);
    trim();
}

static size_t bytes_with_textures(const Mesh *mesh) {
    size_t bytes = mesh->shared.bytes;
    for (size_t p = 0; p < mesh->parts.count; p++) {
        for (int kind = 0; kind < MAP_COUNT; kind++) {
            const Image *map = mesh->parts.items[p].surface.maps[kind];
            /* Each holder answers for its share. */
            if (map) bytes += map->shared.bytes / (size_t)map->shared.references;
        }
    }
    return bytes;
}

static uint64_t model_key(const char *path, const ModelOptions *options, bool whole_scene) {
    const bool switches[] = {whole_scene, options->textures, thing_given(&options->thing, &options->smooth)};
    return HASH(HASH(hash_text(0, path), options->smooth), switches);
}

Mesh *assets_model(const char *path, const ModelOptions *options, Error *error) {
    uint64_t key = model_key(path, options, false), mark = depend_mark();
    Mesh *mesh = look_up(key);
    if (mesh) return mesh;
    Model *model = model_load(path, options, false, error);
    if (!model) return NULL;
    mesh = shared_retain(model->meshes.items[0].mesh);
    shared_release(model);
    keep(key, &mesh->shared, bytes_with_textures(mesh), mark);
    return mesh;
}

Model *assets_scene(const char *path, const ModelOptions *options, Error *error) {
    uint64_t key = model_key(path, options, true), mark = depend_mark();
    Model *model = look_up(key);
    if (model || !(model = model_load(path, options, true, error))) return model;
    model->shared.bytes = model->tables.numbers.count * sizeof(float) + model->tables.nodes.count * sizeof(ModelNode);
    for (const ModelMesh *item = model->meshes.items; item < model->meshes.items + model->meshes.count; item++)
        if (item->mesh)
            model->shared.bytes += bytes_with_textures(item->mesh) +
                                   item->deformation.deltas.count * sizeof(MorphDelta) +
                                   item->deformation.influences.count * sizeof(Influence);
    keep(key, &model->shared, model->shared.bytes, mark);
    return model;
}

Image *assets_image(const char *path, bool srgb, Error *error) {
    uint64_t key = hash_text(1 + srgb, path), mark = depend_mark();
    Image *image = look_up(key);
    if (!image && (image = image_load(path, srgb, error))) keep(key, &image->shared, image->shared.bytes, mark);
    return image;
}

bool assets_is_model(const char *path) { return model_format(path) != NULL; }

void assets_forget(void) {
    while (entries.count) drop(entries.count - 1);
    free(entries.items);
    memset(&entries, 0, sizeof entries);
}
