#include "render/targets.h"

#include "base/hash.h"

#include <stdio.h>

enum { REMEMBERED = -1, LENT = -2 }; /* in place of the index of a pass */

typedef struct {
    uint64_t name;
    int pass;
    Texture texture;
    const Texture *lent;
    Sampling sampling;
    mat4s clip_from_world;
    bool has_view, published, used;
} Target;

/* Each is on the heap, so that its texture stays where it is. */
typedef ARRAY(Target *) Targets;

const char *target_of_last_frame(const char *name) {
    return strncmp(name, "previous_", strlen("previous_")) == 0 ? name + strlen("previous_") : NULL;
}

static void destroy(Target *target) {
    texture_free(&target->texture);
    free(target);
}

static void release(void *data) {
    Targets *targets = data;
    for (size_t i = 0; i < targets->count; i++) destroy(targets->items[i]);
    free(targets->items);
}

bool targets_begin(Frame *frame, Error *error) {
    Targets *targets = frame_keep(frame, "targets", sizeof *targets, release, error);
    size_t kept = 0;
    if (!targets) return false;
    for (size_t i = 0; i < targets->count; i++) {
        Target *target = targets->items[i];
        if (!target->used && target->pass != REMEMBERED) {
            destroy(target);
            continue;
        }
        target->used = target->published = false;
        targets->items[kept++] = target;
    }
    targets->count = kept;
    return true;
}

static Target *target_for(Frame *frame, const char *name, int pass, Error *error) {
    Targets *targets = frame_kept(frame, "targets");
    uint64_t key = hash_text(0, name);
    size_t at = 0;
    while (at < targets->count && (targets->items[at]->name != key || targets->items[at]->pass != pass)) at++;
    if (at == targets->count) {
        if (!ARRAY_RESERVE(*targets, at + 1, error) || !(targets->items[at] = allocate(1, sizeof(Target), error)))
            return NULL;
        *targets->items[targets->count++] = (Target){.name = key, .pass = pass, .sampling = SAMPLE_LINEAR};
    }
    targets->items[at]->used = true;
    return targets->items[at];
}

const Texture *targets_make(Frame *frame, TargetRequest request, Error *error) {
    Target *target = target_for(frame, request.name, request.pass, error);
    if (!target || !texture_resize(&target->texture, request.width, request.height, GL_RGBA32F, error)) return NULL;
    target->sampling = request.sampling;
    target->has_view = request.clip_from_world != NULL;
    if (target->has_view) target->clip_from_world = *request.clip_from_world;
    return &target->texture;
}

void targets_publish(Frame *frame, const char *name, int pass) {
    const Targets *targets = frame_kept(frame, "targets");
    uint64_t key = hash_text(0, name);
    for (size_t i = 0; i < targets->count; i++)
        if (targets->items[i]->name == key) targets->items[i]->published = targets->items[i]->pass == pass;
}

bool targets_lend(Frame *frame, const char *name, const Texture *texture, Error *error) {
    Target *target = target_for(frame, name, LENT, error);
    if (!target) return false;
    target->lent = texture;
    targets_publish(frame, name, LENT);
    return true;
}

static const Target *published(const Frame *frame, const char *name) {
    const Targets *targets = frame_kept(frame, "targets");
    uint64_t key = hash_text(0, name);
    for (size_t i = 0; i < targets->count; i++)
        if (targets->items[i]->name == key && targets->items[i]->published) return targets->items[i];
    return NULL;
}

static const Texture *texture_of(const Target *target) { return target->lent ? target->lent : &target->texture; }

const Texture *targets_find(const Frame *frame, const char *name) {
    const Target *target = published(frame, name);
    return target ? texture_of(target) : NULL;
}

static const Target *remembered(Frame *frame, const char *previous_name, Error *error) {
    Target *target = target_for(frame, previous_name, REMEMBERED, error);
    if (!target || target->texture.id) return target;
    const View *view = &frame->scene->view;
    if (!texture_resize(&target->texture, view->width, view->height, GL_RGBA32F, error) ||
        !target_bind(COLORS(&target->texture), NULL, error))
        return NULL;
    target_clear(VEC4(0, 0, 0, 0));
    return target;
}

bool targets_add_input(Frame *frame, const char *name, const char *uniform, Inputs *inputs, Error *error) {
    const Target *target = target_of_last_frame(name) ? remembered(frame, name, error) : published(frame, name);
    if (!target) return !target_of_last_frame(name);
    input_texture(inputs, uniform, texture_of(target)->id, target->sampling);
    if (!target->has_view) return true;
    char matrix[128];
    snprintf(matrix, sizeof matrix, "%s_clip_from_world", uniform);
    input_matrix(inputs, matrix, target->clip_from_world);
    snprintf(matrix, sizeof matrix, "%s_world_from_clip", uniform);
    input_matrix(inputs, matrix, glms_mat4_inv(target->clip_from_world));
    return true;
}

bool targets_remember(Frame *frame, const char *previous_name, Error *error) {
    const Target *source = published(frame, target_of_last_frame(previous_name));
    Target *copy = target_for(frame, previous_name, REMEMBERED, error);
    if (!copy) return false;
    const Texture *from = texture_of(source);
    copy->sampling = source->sampling;
    copy->has_view = source->has_view;
    copy->clip_from_world = source->clip_from_world;
    return texture_resize(&copy->texture, from->width, from->height, GL_RGBA32F, error) &&
           targets_copy(frame, from, &copy->texture, 1, false, error);
}

bool targets_copy(Frame *frame, const Texture *from, const Texture *to, float weight, bool add, Error *error) {
    Inputs inputs = {0};
    bool stretched = from->width != to->width || from->height != to->height;
    if (stretched) input_define(&inputs, "STRETCHED");
    input_texture(&inputs, "source", from->id, stretched ? SAMPLE_LINEAR : SAMPLE_NEAREST);
    input_float(&inputs, "weight", weight);
    if (!target_bind(COLORS(to), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "render/scale.frag", &inputs, error))
        return false;
    if (add) glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    target_cover();
    return true;
}
