/* The point under each pixel of one frame is sought in the next. Where nothing is computed over the picture's pixels,
 * the next frame's techniques are drawn through the earlier camera too, which shows the very same points.
 *
 * Otherwise, and on an object that moves, the point falls among up to four pixels. Its change is then how far its value
 * lies outside the range of theirs, so that a pattern that holds still on a surface has next to none.
 *
 * The truth's change is found in the same way, and what it explains is taken away. */
#include "trace/flicker.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "rays/rays.h"
#include "scene/environment.h"
#include "scene/view.h"
#include "trace/tracer.h"
#include "trace/truth.h"

#include <string.h>

#define LEAST_WEIGHT 0.01f /* a pixel with less of a bilinear share in a point is not one of its neighbours */
#define DARKEST_ALBEDO 0.01f
enum { NOISY_SAMPLES = 32 };

typedef struct {
    vec3s position, face;
    uint32_t instance, triangle;
    vec3s weights;
    bool hit, scored;
} SeenPoint;

typedef struct {
    const Object *object; /* only compared, since it may be gone */
    uint64_t hash;
    size_t triangles;
} Member;

struct FlickerFrame {
    View view;
    double origin[3];
    uint64_t world; /* a hash of all but the camera */
    bool noisy;     /* the truth has random numbers in it */
    Image *rendered;
    Image *truth;  /* NULL where it is known not to change */
    Image *albedo; /* where a noisy truth is resampled, it tells the change that is only a texture's */
    SeenPoint *points;
    Member *members; /* for each instance */
};

static void frame_release(FlickerFrame *frame) {
    if (!frame) return;
    shared_release(frame->rendered);
    shared_release(frame->truth);
    shared_release(frame->albedo);
    free(frame->points);
    free(frame->members);
    free(frame);
}

void flicker_free(Flicker *flicker) {
    frame_release(flicker->last);
    flicker->last = NULL;
}

static uint64_t hash_world(const Snapshot *snapshot) {
    uint64_t hash = HASH(hash_word(snapshot->static_hash, snapshot->moving_hash), snapshot->ambient);
    for (int i = 0; i < snapshot->lamp_count; i++) hash = hash_word(hash, snapshot->lamps[i].hash);
    if (!snapshot->scene->environment) return hash;
    const Image *sky = sky_of(snapshot->scene).image;
    return hash_word(thing_hash(hash, snapshot->scene->environment), sky ? sky->shared.id : 0);
}

/* Every trace has the same seed, so two from one camera share most of their noise. */
static Request request_for(Output output) {
    Request request = {0};
    thing_start(&request.thing, &trace_request_type);
    for (const Field *field = trace_request_type.fields; field->name; field++)
        if (strcmp(field->name, "samples") == 0) request.thing.given |= field_bit(&trace_request_type, field);
    request.output = (int)output;
    request.samples = NOISY_SAMPLES;
    request.cache = false;
    return request;
}

static Image *trace(Snapshot *snapshot, Output output, int antialias, Error *error) {
    Request request = request_for(output);
    Bytes warnings = {0};
    Image *image = truth_image(snapshot, &request, antialias, &warnings, error);
    free(warnings.items);
    return image;
}

typedef struct {
    const Snapshot *snapshot;
    const Rays *rays;
    Output output;
    SeenPoint *points;
} Survey;

static void survey_row(void *context, size_t y) {
    const Survey *survey = context;
    const Snapshot *snapshot = survey->snapshot;
    const View *view = &snapshot->view;
    for (int x = 0; x < view->width; x++) {
        vec3s origin, direction;
        Hit hit;
        view_ray(view, VEC2(2 * (x + 0.5) / view->width - 1, 1 - 2 * ((double)y + 0.5) / view->height), &origin,
                 &direction);
        if (!rays_hit(survey->rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit)) continue;
        survey->points[y * (size_t)view->width + (size_t)x] =
            (SeenPoint){.position = hit.position,
                        .face = hit.face,
                        .instance = (uint32_t)(hit.instance - snapshot->instances.items),
                        .triangle = hit.triangle,
                        .weights = hit.weights,
                        .hit = true,
                        .scored = survey->output != OUTPUT_SHADOW || tracer_scores_shadow(snapshot, &hit)};
    }
}

static bool survey_frame(FlickerFrame *frame, const Snapshot *snapshot, Output output, Error *error) {
    Survey survey = {snapshot, rays_shared(snapshot, false, error), output, NULL};
    if (!survey.rays || !(frame->points = allocate(image_area(frame->rendered), sizeof(SeenPoint), error)) ||
        !(frame->members = allocate(snapshot->instances.count + 1, sizeof(Member), error)))
        return false;
    survey.points = frame->points;
    parallel_for((size_t)snapshot->view.height, survey_row, &survey);
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        frame->members[i] = (Member){instance->object, instance->hash, mesh_triangles(instance->mesh)};
    }
    return true;
}

/* Bounce light is gathered on a grid of pixels, and a script's passes run over them, so these follow the camera. */
static bool works_on_pixels(const Scene *scene, Output output) {
    return (scene->passes && scene->passes->count) ||
           (scene->indirect && output != OUTPUT_SHADOW && output != OUTPUT_DIRECT);
}

const View *flicker_earlier_view(const Flicker *flicker, const Snapshot *snapshot) {
    const FlickerFrame *last = flicker->last;
    if (!last || works_on_pixels(snapshot->scene, flicker->output)) return NULL;
    bool comparable = glms_vec3_eq(snapshot_point(snapshot, last->origin), 0) &&
                      last->view.width == snapshot->view.width && last->view.height == snapshot->view.height &&
                      last->view.orthographic == snapshot->view.orthographic;
    return comparable ? &last->view : NULL;
}

static bool fill_frame(FlickerFrame *frame, const Flicker *flicker, Snapshot *snapshot, Error *error) {
    Request request = request_for(flicker->output);
    frame->view = snapshot->view;
    memcpy(frame->origin, snapshot->origin, sizeof frame->origin);
    frame->world = hash_world(snapshot);
    frame->noisy = tracer_plan(snapshot, &request, flicker->antialias).is_random;
    bool resampled = works_on_pixels(snapshot->scene, flicker->output);
    bool needs_truth = flicker->expects_change || (resampled && !frame->noisy);
    bool needs_albedo = resampled && frame->noisy && flicker->output != OUTPUT_SHADOW;
    return survey_frame(frame, snapshot, flicker->output, error) &&
           (!needs_truth || (frame->truth = trace(snapshot, flicker->output, flicker->antialias, error))) &&
           (!needs_albedo || (frame->albedo = trace(snapshot, OUTPUT_ALBEDO, flicker->antialias, error)));
}

typedef struct {
    const FlickerFrame *before, *after;
    const Snapshot *snapshot; /* of `after` */
    vec3s shift;              /* from the earlier snapshot's world into this one's */
    /* The later scene through the earlier camera. Either may be NULL. */
    const Image *rendered_from_before;
    Image *truth_from_before;
} Pair;

/* The instance that an earlier one has become, or NULL. */
static const Instance *successor(const Pair *pair, uint32_t index) {
    const Member *member = &pair->before->members[index];
    const Instance *instances = pair->snapshot->instances.items;
    for (size_t step = 0, count = pair->snapshot->instances.count; step < count; step++) {
        const Instance *instance = &instances[(index + step) % count];
        if (instance->object == member->object)
            return mesh_triangles(instance->mesh) == member->triangles ? instance : NULL;
    }
    return NULL;
}

typedef struct {
    size_t pixels[4];
    int count;
} Neighbours;

/* The pixels of the later frame around a point; none if that frame does not show it. */
static Neighbours neighbours_of(const FlickerFrame *frame, vec3s point) {
    const View *view = &frame->view;
    vec3s offset = glms_vec3_sub(point, view->position);
    float depth = glms_vec3_dot(offset, view->forward), spread = view->orthographic ? 1 : depth;
    float x = (glms_vec3_dot(offset, view->right) / (spread * view->half_size.x) + 1) * (float)view->width / 2 - 0.5f,
          y = (1 - glms_vec3_dot(offset, view->up) / (spread * view->half_size.y)) * (float)view->height / 2 - 0.5f;
    Neighbours result = {0};
    if (!(depth >= view->near && x > -LEAST_WEIGHT && y > -LEAST_WEIGHT && x < (float)view->width - 1 + LEAST_WEIGHT &&
          y < (float)view->height - 1 + LEAST_WEIGHT))
        return result;
    float tolerance = view_pixel_size(view, point);
    for (int row = (int)floorf(y + LEAST_WEIGHT); row <= (int)ceilf(y - LEAST_WEIGHT); row++) {
        for (int column = (int)floorf(x + LEAST_WEIGHT); column <= (int)ceilf(x - LEAST_WEIGHT); column++) {
            size_t pixel = image_index(frame->rendered, clamp_int(column, 0, view->width - 1),
                                       clamp_int(row, 0, view->height - 1));
            const SeenPoint *seen = &frame->points[pixel];
            if (!seen->hit || fabsf(glms_vec3_dot(seen->face, glms_vec3_sub(point, seen->position))) > tolerance)
                return (Neighbours){0};
            result.pixels[result.count++] = pixel;
        }
    }
    return result;
}

/* How far the neighbours' range lies above a value, or below it if negative. Given their albedos and the value's, the
 * range also holds what each would show with the value's albedo. */
static vec3s change_of(vec3s value, const Image *image, const Neighbours *around, const Image *albedos, vec3s albedo) {
    Box range = BOX_EMPTY;
    for (int i = 0; i < around->count; i++) {
        vec3s shown = glms_vec3(image_at(image, around->pixels[i]));
        range = box_with(range, shown);
        if (!albedos) continue;
        vec3s own = glms_vec3_adds(glms_vec3(image_at(albedos, around->pixels[i])), DARKEST_ALBEDO);
        range = box_with(range, glms_vec3_mul(shown, glms_vec3_div(glms_vec3_adds(albedo, DARKEST_ALBEDO), own)));
    }
    return glms_vec3_sub(glms_vec3_minv(glms_vec3_maxv(value, range.low), range.high), value);
}

static vec3s color_at(const Image *image, size_t pixel) {
    return image ? glms_vec3(image_at(image, pixel)) : VEC3(0, 0, 0);
}

static vec3s point_on(const Instance *instance, const SeenPoint *seen) {
    vec3s corners[3], point = VEC3(0, 0, 0);
    instance_corners(instance, seen->triangle, corners);
    for (int c = 0; c < 3; c++) point = along(point, corners[c], seen->weights.raw[c]);
    return point;
}

/* Gives false if the point under the earlier frame's pixel does not count. */
static bool flicker_at(const Pair *pair, size_t pixel, float *flicker) {
    const FlickerFrame *before = pair->before, *after = pair->after;
    const SeenPoint *seen = &before->points[pixel];
    const Instance *instance = seen->scored ? successor(pair, seen->instance) : NULL;
    if (!instance) return false;
    bool moved = instance->hash != before->members[seen->instance].hash, noisy = before->noisy || after->noisy;
    Neighbours around =
        neighbours_of(after, moved ? point_on(instance, seen) : glms_vec3_add(seen->position, pair->shift));
    if (around.count == 0 || (moved && noisy)) return false;
    bool same_pixel = !moved && pair->rendered_from_before;
    vec3s value = color_at(before->rendered, pixel), truth = VEC3(0, 0, 0);
    vec3s change = same_pixel
                       ? glms_vec3_sub(color_at(pair->rendered_from_before, pixel), value)
                       : change_of(value, after->rendered, &around, after->albedo, color_at(before->albedo, pixel));
    if (pair->truth_from_before && (same_pixel || noisy))
        truth = glms_vec3_sub(color_at(pair->truth_from_before, pixel), color_at(before->truth, pixel));
    else if (!same_pixel && !noisy && before->truth && after->truth)
        truth = change_of(color_at(before->truth, pixel), after->truth, &around, NULL, truth);
    *flicker = 0;
    for (int c = 0; c < 3; c++)
        *flicker += fabsf(change.raw[c] - glm_clamp(change.raw[c], MIN(truth.raw[c], 0), MAX(truth.raw[c], 0))) / 3;
    return true;
}

static bool add_pair(Flicker *flicker, const FlickerFrame *after, Snapshot *snapshot, const Image *from_before,
                     Error *error) {
    const FlickerFrame *before = flicker->last;
    Pair pair = {before, after, snapshot, snapshot_point(snapshot, before->origin), from_before, NULL};
    bool changed = before->world != after->world;
    flicker->must_restart = changed && !flicker->expects_change;
    if (flicker->must_restart) return true;
    if (changed && (from_before || before->noisy || after->noisy)) {
        snapshot->view = before->view;
        snapshot->view.position = glms_vec3_add(before->view.position, pair.shift);
        pair.truth_from_before = trace(snapshot, flicker->output, flicker->antialias, error);
        snapshot->view = after->view;
        if (!pair.truth_from_before) return false;
    }
    for (size_t pixel = 0; pixel < image_area(before->rendered); pixel++) {
        float amount;
        if (!flicker_at(&pair, pixel, &amount)) continue;
        flicker->sum += amount;
        flicker->points++;
    }
    shared_release(pair.truth_from_before);
    return true;
}

bool flicker_add(Flicker *flicker, Snapshot *snapshot, Image *rendered, const Image *from_before, Error *error) {
    FlickerFrame *frame = allocate(1, sizeof *frame, error);
    if (!frame) return false;
    frame->rendered = shared_retain(rendered);
    bool ok = fill_frame(frame, flicker, snapshot, error) &&
              (!flicker->last || add_pair(flicker, frame, snapshot, from_before, error));
    frame_release(flicker->last);
    flicker->last = frame;
    return ok;
}
