#include "import/assets.h"

#include "base/depend.h"
#include "base/hash.h"
#include "base/image_file.h"
#include "import/model_import.h"
#include "import/model_load.h"

/* How much is kept that only the cache holds. */
enum { IDLE_ENTRIES = 256, IDLE_BYTES = 512 << 20 };

const Type model_options_type = {
    .name = "mesh.load",
    .family = "options",
    .help = "How a model is read.",
    .size = sizeof(ModelOptions),
    .fields = FIELDS(FIELD(NUMBER, ModelOptions, smooth, .initial = 60, .min = 0, .max = 180,
                           .help = "where the file has no normals, edges that bend by fewer degrees are smooth"),
                     FIELD(BOOLEAN, ModelOptions, textures, .initial = true,
                           .help = "false loads the model without its textures"), ),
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
        const Image *texture = mesh->parts.items[p].surface.texture;
        /* Each holder answers for its share. */
        if (texture) bytes += texture->shared.bytes / (size_t)texture->shared.references;
    }
    return bytes;
}

Mesh *assets_model(const char *path, const ModelOptions *options, Error *error) {
    uint64_t key = thing_hash(hash_text(0, path), &options->thing), mark = depend_mark();
    const ModelFormat *format = model_format(path);
    if (format && format->facets) key = hash_word(key, thing_given(&options->thing, &options->smooth));
    Mesh *mesh = look_up(key);
    if (!mesh && (mesh = model_load(path, options, error))) keep(key, &mesh->shared, bytes_with_textures(mesh), mark);
    return mesh;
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
