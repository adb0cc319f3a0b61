#include "trace/truth_cache.h"

#include "base/cache.h"
#include "base/depend.h"
#include "base/file.h"
#include "base/progress.h"
#include "scene/digest.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#define EXTENSION ".trace"

enum { VERSION = 1 };

/* The pixels follow, then the scored ones if there are any, and last a hash of all before it. */
typedef struct {
    char magic[8];
    uint64_t key;
    int32_t version, samples, gave_up;
    float noise;
} Header;

static uint64_t hash_objects(uint64_t hash, const Snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        Mesh *mesh = instance->mesh;
        hash = hash_word(HASH(hash, instance->world_from_mesh), mesh_digest(mesh));
        hash = hash_word(hash, instance->object->casts_shadow + 2U * instance->object->receives_shadow +
                                   4U * mesh->has_colors);
        for (const Part *part = mesh->parts.items; part < mesh->parts.items + mesh->parts.count; part++) {
            Surface surface = instance_surface(instance, part);
            hash = hash_word(hash_word(hash, (uint64_t)part->first << 32U | part->count), surface_digest(&surface));
        }
    }
    return hash;
}

static uint64_t hash_lights(uint64_t hash, const Tracer *tracer) {
    const Snapshot *snapshot = tracer->snapshot;
    for (int i = 0; i < snapshot->lamp_count; i++) hash = hash_word(hash, snapshot->lamps[i].hash);
    if (!tracer->terms.reach.sky) return hash;
    Sky sky = sky_of(snapshot->scene);
    hash = HASH(HASH(hash_word(hash_word(hash, image_digest(sky.image)), sky.visible), sky.tint), sky.world_from_sky);
    return hash_bytes(hash, sky.discs, (size_t)sky.disc_count * sizeof *sky.discs);
}

static uint64_t key_of(const Tracer *tracer, const TruthGoal *goal) {
    const View *view = &tracer->snapshot->view;
    const Terms *terms = &tracer->terms;
    const int settings[] = {tracer->output,     tracer->antialias, tracer->seed,          goal->most_samples,
                            terms->reach.lamps, terms->reach.sky,  terms->reach.emitters, terms->reach.matte,
                            view->width,        view->height,      view->orthographic};
    uint64_t hash = HASH(HASH(file_stamp("/proc/self/exe"), settings), goal->noise);
    hash = hash_bytes(hash, view, offsetof(View, far) + sizeof view->far);
    hash = HASH(HASH(hash, terms->ambient), tracer->snapshot->background);
    return hash_objects(hash_lights(hash, tracer), tracer->snapshot);
}

bool truth_cache_open(TruthCache *cache, const Tracer *tracer, const TruthGoal *goal, Error *error) {
    Error ignored;
    if (!cache_folder("traces", &cache->folder)) return true;
    cache->key = key_of(tracer, goal);
    if (!tracer->is_random || !folder_make(cache->folder.text, &ignored)) return true;
    cache->lock = open(cache_file(&cache->folder, cache->key, ".lock").text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    /* The other process shows its own progress. Reporting none keeps a window alive, and prints nothing. */
    while (cache->lock >= 0 && flock(cache->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (!progress_report("tracing", 0, error)) return false;
        usleep(20000);
    }
    return true;
}

void truth_cache_close(TruthCache *cache) {
    if (cache->lock < 0) return;
    unlink(cache_file(&cache->folder, cache->key, ".lock").text);
    close(cache->lock);
}

static size_t body_size(const Image *image) { return image_area(image) * (sizeof(vec4s) + (image->scored != NULL)); }

static bool parse(const TruthCache *cache, const Bytes *file, Truth *truth) {
    Image *image = truth->image;
    Header header;
    uint64_t checksum;
    size_t size = sizeof header + body_size(image), pixels = image_area(image) * sizeof(vec4s);
    if (file->count != size + sizeof checksum) return false;
    memcpy(&header, file->items, sizeof header);
    memcpy(&checksum, file->items + size, sizeof checksum);
    if (header.version != VERSION || header.key != cache->key || checksum != hash_bytes(0, file->items, size))
        return false;
    memcpy(image->floats, file->items + sizeof header, pixels);
    if (image->scored) memcpy(image->scored, file->items + sizeof header + pixels, image_area(image));
    image->noise = header.noise;
    *truth = (Truth){image, header.samples, header.gave_up != 0};
    return true;
}

bool truth_cache_read(const TruthCache *cache, const Tracer *tracer, Truth *truth, Error *error) {
    Path path = cache_file(&cache->folder, cache->key, EXTENSION);
    if (!cache->folder.text[0] || access(path.text, F_OK) != 0) return true;
    const View *view = &tracer->snapshot->view;
    Bytes file = {0};
    Image *image = truth->image = image_new(view->width, view->height, output_image_kind(tracer->output), error);
    bool ok = image && (tracer->output != OUTPUT_SHADOW || (image->scored = allocate(image_area(image), 1, error))) &&
              cache_read(path.text, &file, error) && (parse(cache, &file, truth) || FAIL(error, "it is damaged"));
    free(file.items);
    if (ok) {
        cache_touch(path.text);
        return true;
    }
    shared_release(image);
    truth->image = NULL;
    return FAIL_WITHIN(error, "the cached trace %s is traced again", path.text);
}

bool truth_cache_write(const TruthCache *cache, const Truth *truth, Error *error) {
    const Image *image = truth->image;
    if (!cache->folder.text[0] || body_size(image) > LIMIT_FILE_MB * 1000000ULL / 2) return true;
    Header header = {"MSTRACE", cache->key, VERSION, truth->samples, truth->gave_up, image->noise};
    Bytes file = {0};
    bool ok = bytes_append(&file, &header, sizeof header, error) &&
              bytes_append(&file, image->floats, image_area(image) * sizeof(vec4s), error) &&
              (!image->scored || bytes_append(&file, image->scored, image_area(image), error));
    uint64_t checksum = ok ? hash_bytes(0, file.items, file.count) : 0;
    ok = ok && bytes_append(&file, &checksum, sizeof checksum, error) &&
         file_write(cache_file(&cache->folder, cache->key, EXTENSION).text, file.items, file.count, error);
    free(file.items);
    cache_trim(&cache->folder, EXTENSION, cache->key);
    return ok || FAIL(error, "traces are not cached, since %s cannot be written to", cache->folder.text);
}
