#include "techniques/shadow/survey.h"

#include "base/hash.h"
#include "rays/rays.h"
#include "scene/view.h"

typedef struct {
    Rays *rays;
    uint64_t key;
} Kit;

static void release(void *kit) { rays_free(((Kit *)kit)->rays); }

static bool is_static(const Instance *instance) { return !instance->moving; }

/* Whether the static objects alone would give a false idea of the view: there are none, or a moving one spans more than
 * half of the picture's height. */
static bool needs_moving_objects(const Snapshot *scene) {
    vec4s planes[6];
    frustum_planes(&scene->view.clip_from_world, planes);
    for (size_t i = 0; scene->moving_hash && i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (!instance->moving || box_overlap(instance->bounds, planes, 6) == OUTSIDE) continue;
        float pixel = view_pixel_size(&scene->view, box_center(instance->bounds));
        if (2 * box_radius(instance->bounds) > pixel * (float)scene->view.height / 2) return true;
    }
    return box_is_empty(scene->static_bounds);
}

static const Rays *rays_for(Frame *frame, bool all, Error *error) {
    const Snapshot *scene = frame->scene;
    Kit *kit = frame_keep(frame, "survey", sizeof *kit, release, error);
    if (!kit) return NULL;
    uint64_t key = all ? hash_word(scene->static_hash, scene->moving_hash) : scene->static_hash;
    /* Rays name instances by their place in the list, which a moving one can shift. */
    for (size_t i = 0; scene->moving_hash && i < scene->instances.count; i++)
        if (is_static(&scene->instances.items[i])) key = hash_word(key, i);
    if (!kit->rays || kit->key != key) {
        rays_free(kit->rays);
        *kit = (Kit){rays_new(scene, all ? NULL : is_static, error), key};
    }
    return kit->rays;
}

/* An edge lies between two neighbours, so both learn of it. The nearer they are, the denser edges are likely to be. */
static void note_edge(const Lamp *lamp, SurveyPoint *a, SurveyPoint *b, float least_apart) {
    float apart =
        glms_vec3_norm(glms_vec3_cross(glms_vec3_sub(a->position, b->position), unit(lamp_toward(lamp, a->position))));
    float density = 1 / MAX(apart, least_apart * MIN(a->distance, b->distance));
    a->edges += density;
    b->edges += density;
}

bool survey_take(Frame *frame, const Lamp *lamp, Survey *survey, Error *error) {
    const View *view = &frame->scene->view;
    survey->saw_all = frame->scene->moving_hash == 0 || needs_moving_objects(frame->scene);
    const Rays *rays = rays_for(frame, survey->saw_all, error);
    if (!rays) return false;
    int point_at[SURVEY_POINTS];
    survey->count = 0;
    for (int i = 0; i < SURVEY_POINTS; i++) {
        int column = i % SURVEY_COLUMNS, row = i / SURVEY_COLUMNS;
        vec3s origin, direction;
        Hit hit;
        view_ray(view, VEC2((2.0 * column + 1) / SURVEY_COLUMNS - 1, (2.0 * row + 1) / SURVEY_ROWS - 1), &origin,
                 &direction);
        point_at[i] = -1;
        if (!rays_hit(rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit) ||
            !hit.instance->object->receives_shadow)
            continue;
        vec3s to_light = lamp_toward(lamp, hit.position);
        if (glms_vec3_dot(hit.face, to_light) <= 0 || -glms_vec3_dot(unit(to_light), lamp->direction) < lamp->cos_outer)
            continue;
        int at = point_at[i] = survey->count++;
        /* It stops short of a lamp, which may lie on a surface. */
        bool shadowed =
            rays_blocked(rays, hit_exit(&hit), to_light, lamp->kind == LIGHT_DIRECTIONAL ? INFINITY : 0.999f);
        survey->points[at] =
            (SurveyPoint){hit.position, view_pixel_size(view, hit.position), 0, hit.instance, shadowed};
        const int neighbours[] = {column > 0 ? point_at[i - 1] : -1, row > 0 ? point_at[i - SURVEY_COLUMNS] : -1};
        for (int n = 0; n < 2; n++)
            if (neighbours[n] >= 0 && survey->points[neighbours[n]].shadowed != shadowed)
                note_edge(lamp, &survey->points[at], &survey->points[neighbours[n]],
                          (float)view->height / SURVEY_ROWS / 2);
    }
    return true;
}
