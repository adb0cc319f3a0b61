#include "techniques/sky/transfer_cache.h"

#include "base/cache.h"
#include "base/file.h"
#include "base/hash.h"
#include "base/path.h"
#include "scene/digest.h"
#include "techniques/sky/bake_on_gpu.h"
#include "techniques/sky/transfer_file.h"

#include <sys/stat.h>

/* Changes with all that a bake depends on; by content, it is the same from run to run.
 * Colours count only where there are bounces, and textures there or where they cut holes. */
static uint64_t hash_group(const Snapshot *group, const Transfer *s, bool by_content) {
    int bounces = isinf(s->bounces) ? -1 : (int)s->bounces;
    const int settings[] = {
        s->bands, s->samples, bounces, s->method, s->variant, s->shadowed, transfer_extra_vertices(s)};
    uint64_t hash = HASH(0, settings);
    for (size_t i = 0; i < group->instances.count; i++) {
        const Instance *instance = &group->instances.items[i];
        hash = hash_word(HASH(hash, instance->world_from_mesh),
                         by_content ? mesh_digest(instance->mesh) : instance->mesh->shared.id);
        hash = hash_word(hash, instance->baked + 2U * instance->object->casts_shadow);
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            const Part *part = &instance->mesh->parts.items[p];
            Surface surface = instance_surface(instance, part);
            bool cut = surface_is_cut(&surface, instance->mesh);
            if (!cut && s->bounces == 0) continue;
            hash = hash_word(hash, (uint64_t)part->first << 32U | part->count);
            if (cut) hash = HASH(HASH(hash, surface.alpha), surface.alpha_cutoff);
            vec3s diffuse = surface_diffuse(&surface);
            if (s->bounces > 0) hash = HASH(hash, diffuse);
            if (s->bounces > 0 && surface.microfacet && surface.roughness_map)
                hash =
                    hash_word(HASH(HASH(hash, surface.color), surface.metallic), image_digest(surface.roughness_map));
            if (surface.texture)
                hash = hash_word(HASH(hash, surface.wrap),
                                 by_content ? image_digest(surface.texture) : surface.texture->shared.id);
        }
    }
    return hash;
}

typedef enum { STORE_NONE, STORE_FILE, STORE_FOLDER, STORE_DEFAULT } StoreKind;

typedef struct {
    StoreKind kind; /* a folder has a file for each bake */
    Path path;
} Store;

static Store store_of(Frame *frame, const Transfer *settings) {
    struct stat status;
    if (settings->cache) {
        bool folder = settings->cache[strlen(settings->cache) - 1] == '/' ||
                      (stat(settings->cache, &status) == 0 && S_ISDIR(status.st_mode));
        return (Store){folder ? STORE_FOLDER : STORE_FILE, path_join("", settings->cache)};
    }
    if (thing_given(&settings->thing, &settings->cache)) return (Store){.kind = STORE_NONE};
    Store store = {.kind = STORE_DEFAULT};
    if (cache_folder("transfer", &store.path)) return store;
    frame_warn(frame, "the transfer is not saved, since neither XDG_CACHE_HOME nor HOME is set; give ms.prt a 'cache'");
    return (Store){.kind = STORE_NONE};
}

static Path file_of(const Store *store, uint64_t key) {
    return store->kind == STORE_FILE ? store->path : cache_file(&store->path, key, ".prt");
}

/* The first release kept every bake under the group's plain hash. The kinds that have changed since have other keys. */
static uint64_t key_of(uint64_t hash, const Transfer *settings) {
    if (settings->bounces > 0) return hash_text(hash, "sampled at sites");
    return transfer_probes_backs(settings) ? hash : hash_text(hash, "with all backs");
}

static bool is_file(const Path *path) {
    struct stat status;
    return stat(path->text, &status) == 0 && S_ISREG(status.st_mode);
}

/* Fills a zeroed bake from a file. After a failure it is zeroed again, and `problem` says why. */
static bool read_bake(Bake *bake, const Path *path, uint64_t key, const Snapshot *group, const Transfer *settings,
                      Error *problem) {
    Bytes file = {0};
    bool ok = bake_start(bake, key, group, settings, problem) && cache_read(path->text, &file, problem) &&
              transfer_file_read(&file, bake, problem);
    free(file.items);
    if (!ok) bake_free(bake);
    return ok;
}

/* A bake of the first release is still used from a file or folder that the script names, unless a newer one is there.
 */
static bool load(Frame *frame, const Store *store, Bake *bake, uint64_t hash, const Snapshot *group,
                 const Transfer *settings) {
    uint64_t key = key_of(hash, settings);
    Path path = file_of(store, key), earlier = file_of(store, hash);
    bool has_file = store->kind != STORE_NONE && is_file(&path);
    bool has_earlier = key != hash && (store->kind == STORE_FILE || store->kind == STORE_FOLDER) && is_file(&earlier);
    if (has_file || has_earlier) frame_pass(frame, "load transfer");
    Error problem, ignored;
    if (has_file && read_bake(bake, &path, key, group, settings, &problem)) {
        if (store->kind == STORE_DEFAULT) cache_touch(path.text);
        return true;
    }
    if (has_earlier && read_bake(bake, &earlier, hash, group, settings, &ignored)) {
        frame_warn(frame,
                   "the transfer file %s is from an earlier release, which left places with little sky too dark; "
                   "delete it to bake again",
                   earlier.text);
        return true;
    }
    if (has_file) frame_warn(frame, "the transfer file %s is baked again, since %s", path.text, problem.message);
    return false;
}

static bool add_to_file(Bytes *file, Bake *bake, Error *error) {
    if (!bake->on_gpu.id) return transfer_file_add(file, bake, error);
    bool ok = bake_copy_from_gpu(bake, error) && transfer_file_add(file, bake, error);
    bake_drop_copy(bake);
    return ok;
}

static void save(Frame *frame, const Store *store, CachedBake *const *entries, size_t count) {
    Bytes file = {0};
    Error problem;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) ok = add_to_file(&file, &entries[i]->bake, &problem);
    if (!ok || !file_write(file_of(store, entries[0]->bake.key).text, file.items, file.count, &problem))
        frame_warn(frame, "the transfer is not saved, so the next run will bake again: %s", problem.message);
    free(file.items);
    if (store->kind == STORE_DEFAULT) cache_trim(&store->path, ".prt", entries[0]->bake.key);
}

static bool load_or_bake(TransferCache *cache, CachedBake *entry, Frame *frame, const Snapshot *group,
                         const Transfer *settings, bool transient, Error *error) {
    Store store = store_of(frame, settings);
    uint64_t hash = hash_group(group, settings, true);
    if (load(frame, &store, &entry->bake, hash, group, settings)) {
        frame_note_cached(frame, "bake");
        return !transfer_stays_on_gpu(settings) || bake_move_to_gpu(&entry->bake, error);
    }
    frame_pass(frame, "bake");
    if (!bake_start(&entry->bake, key_of(hash, settings), group, settings, error) ||
        !bake_run(&entry->bake, frame, group, settings, error))
        return false;
    if (store.kind == STORE_FILE) cache->unsaved |= !transient;
    else if (store.kind != STORE_NONE && !transient) save(frame, &store, &entry, 1);
    return true;
}

static void entry_free(CachedBake *entry) {
    bake_free(&entry->bake);
    free(entry);
}

const CachedBake *transfer_cache_get(TransferCache *cache, Frame *frame, const Snapshot *group,
                                     const Transfer *settings, bool transient, Error *error) {
    uint64_t identity = hash_word(hash_group(group, settings, false), thing_given(&settings->thing, &settings->cache));
    if (settings->cache) identity = hash_text(identity, settings->cache);
    for (size_t i = 0; i < cache->entries.count; i++) {
        CachedBake *entry = cache->entries.items[i];
        if (entry->identity != identity) continue;
        entry->used = true;
        frame_note_cached(frame, "bake");
        return entry;
    }
    CachedBake *entry = allocate(1, sizeof *entry, error);
    if (!entry) return NULL;
    *entry = (CachedBake){.identity = identity, .used = true};
    bool ok = load_or_bake(cache, entry, frame, group, settings, transient, error) &&
              ARRAY_PUSH(cache->entries, entry, error);
    frame_pass(frame, "environment");
    if (!ok) entry_free(entry);
    return ok ? entry : NULL;
}

void transfer_cache_settle(TransferCache *cache, Frame *frame, const Transfer *settings) {
    size_t kept = 0;
    for (size_t i = 0; i < cache->entries.count; i++) {
        CachedBake *entry = cache->entries.items[i];
        if (entry->used) (cache->entries.items[kept++] = entry)->used = false;
        else entry_free(entry);
    }
    cache->entries.count = kept;
    if (!cache->unsaved) return;
    cache->unsaved = false;
    Store store = store_of(frame, settings);
    if (kept && store.kind == STORE_FILE) save(frame, &store, cache->entries.items, kept);
}

void transfer_cache_free(TransferCache *cache) {
    for (size_t i = 0; i < cache->entries.count; i++) entry_free(cache->entries.items[i]);
    free(cache->entries.items);
}
