#include "techniques/filter/shadow_rays.h"

#include "base/parallel.h"
#include "base/random.h"
#include "rays/rays.h"
#include "scene/view.h"
#include "techniques/shadow/shadow.h"

#include <stdatomic.h>

/* For each unit of `kernel`, a light with a radius gets FIRST_RAYS, and PENUMBRA_RAYS more if those disagree. */
enum { FIRST_RAYS = 4, PENUMBRA_RAYS = 20 };

typedef struct {
    const Frame *frame;
    const Lamp *lamp;
    const Rays *rays;
    Contacts contacts;
    uint8_t *mask;
    atomic_llong traced;
} Settling;

/* From a point to the lamp's disc. */
typedef struct {
    vec3s start, middle, across, up, face;
    int tried, open; /* of the rays so far, leaving out those below the point's horizon */
} Cone;

static void try_ray(const Settling *settling, Cone *cone, vec2s on_disc) {
    vec3s way = along(along(cone->middle, cone->across, on_disc.x), cone->up, on_disc.y);
    if (glms_vec3_dot(way, cone->face) <= 0) return;
    cone->tried++;
    cone->open += settling->lamp->kind == LIGHT_DIRECTIONAL
                      ? !rays_blocked(settling->rays, cone->start, way, INFINITY)
                      : !rays_blocked_between(settling->rays, cone->start, glms_vec3_add(cone->start, way));
}

static float visibility_at(const Settling *settling, const Hit *hit, uint64_t random) {
    const Lamp *lamp = settling->lamp;
    Cone cone = {.start = hit_exit(hit), .middle = glms_vec3_negate(lamp->direction), .face = hit->face};
    if (lamp->kind != LIGHT_DIRECTIONAL)
        cone.middle = glms_vec3_sub(contacts_exit(&settling->contacts, cone.start), cone.start);
    if (!hit->instance->object->casts_shadow) cone.face = unit(cone.middle);
    try_ray(settling, &cone, VEC2(0, 0));
    if (lamp->radius > 0) {
        basis_around(unit(cone.middle), &cone.across, &cone.up);
        vec2s shift = random_pair(&random);
        int kernel = ((const Shadow *)lamp->shadow)->kernel, first = FIRST_RAYS * kernel, more = PENUMBRA_RAYS * kernel;
        /* An edge comes in over the disc's rim, so two in three of the first rays go there. */
        for (int i = 1; i < first; i++) {
            vec2s square = VEC2(i % 3 ? 1 : 0.3, (i + (double)shift.x) / (first - 1));
            try_ray(settling, &cone, glms_vec2_scale(disc_point(square), lamp->radius));
        }
        bool agree = cone.tried > 0 && (cone.open == 0 || cone.open == cone.tried);
        if (!agree) cone.tried = cone.open = 0;
        for (int i = 0; !agree && i < more; i++)
            try_ray(settling, &cone, glms_vec2_scale(disc_point(lattice_point(i, more, shift)), lamp->radius));
    }
    return (float)cone.open / (float)MAX(cone.tried, 1);
}

static void settle_row(void *context, size_t row) {
    Settling *settling = context;
    const View *view = &settling->frame->scene->view;
    vec2s shift = settling->frame->shift;
    uint8_t *mask = settling->mask + row * (size_t)view->width;
    int traced = 0;
    for (int x = 0; x < view->width; x++) {
        if (mask[x] == 0 || mask[x] == UINT8_MAX) continue;
        vec2s at =
            VEC2(2 * (x + 0.5 + shift.x) / view->width - 1, 2 * ((double)row + 0.5 + shift.y) / view->height - 1);
        vec3s origin, direction;
        view_ray(view, at, &origin, &direction);
        Hit hit;
        bool found = rays_hit(settling->rays, RAY_CAMERA, origin, direction, view->near, view->far, &hit);
        mask[x] = found ? (uint8_t)lrintf(UINT8_MAX * visibility_at(settling, &hit, HASH(0, at))) : UINT8_MAX;
        traced++;
    }
    settling->traced += traced;
}

bool shadow_rays_settle(const Frame *frame, const Lamp *lamp, uint8_t *mask, int64_t *traced, Error *error) {
    Settling settling = {.frame = frame, .lamp = lamp, .rays = rays_shared(frame->scene, false, error)};
    if (!settling.rays) return false;
    settling.mask = mask;
    if (lamp->kind != LIGHT_DIRECTIONAL) settling.contacts = contacts_find(frame->scene, lamp->position);
    parallel_for((size_t)frame->scene->view.height, settle_row, &settling);
    *traced += settling.traced;
    return true;
}
