#include "techniques/filter/shadow_rays.h"

#include "base/parallel.h"
#include "base/random.h"
#include "rays/rays.h"
#include "scene/view.h"
#include "techniques/shadow/shadow.h"

#include <stdatomic.h>

/* For each unit of `kernel`, a light with a radius gets FIRST_RAYS, and PENUMBRA_RAYS more if those disagree. */
enum { FIRST_RAYS = 4, PENUMBRA_RAYS = 20 };
enum { SQUARE = 8 }; /* pixels a side */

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

/* Shadow rays that wait to be traced together, and the cone that each belongs to. */
typedef struct {
    Bundle bundle;
    Cone *cones[PACKET_RAYS];
} Waiting;

static void trace_waiting(const Settling *settling, Waiting *waiting) {
    if (waiting->bundle.count == 0) return;
    bool blocked[PACKET_RAYS], sun = settling->lamp->kind == LIGHT_DIRECTIONAL;
    rays_block_bundle(settling->rays, &waiting->bundle, sun ? INFINITY : ALMOST_ALL_THE_WAY, blocked);
    for (int i = 0; i < waiting->bundle.count; i++) waiting->cones[i]->open += !blocked[i];
    waiting->bundle.count = 0;
}

static void add_ray(const Settling *settling, Waiting *waiting, Cone *cone, vec2s on_disc) {
    vec3s way = along(along(cone->middle, cone->across, on_disc.x), cone->up, on_disc.y);
    if (glms_vec3_dot(way, cone->face) <= 0) return;
    cone->tried++;
    Bundle *bundle = &waiting->bundle;
    waiting->cones[bundle->count] = cone;
    bundle->origins[bundle->count] = cone->start;
    bundle->directions[bundle->count] = way;
    if (++bundle->count == PACKET_RAYS) trace_waiting(settling, waiting);
}

static Cone cone_of(const Settling *settling, const Hit *hit) {
    const Lamp *lamp = settling->lamp;
    Cone cone = {.start = hit_exit(hit), .middle = glms_vec3_negate(lamp->direction), .face = hit->face};
    if (lamp->kind != LIGHT_DIRECTIONAL)
        cone.middle = glms_vec3_sub(contacts_exit(&settling->contacts, cone.start), cone.start);
    if (!hit->instance->object->casts_shadow) cone.face = unit(cone.middle);
    return cone;
}

/* Follows the ray to the disc's middle with others over the disc. */
static void cover_disc(const Settling *settling, Waiting *waiting, Cone *cone, uint64_t random) {
    float radius = settling->lamp->radius;
    basis_around(unit(cone->middle), &cone->across, &cone->up);
    vec2s shift = random_pair(&random);
    int kernel = ((const Shadow *)settling->lamp->shadow)->kernel;
    int first = FIRST_RAYS * kernel, more = PENUMBRA_RAYS * kernel;
    /* An edge comes in over the disc's rim, so two in three of the first rays go there. */
    for (int i = 1; i < first; i++) {
        vec2s square = VEC2(i % 3 ? 1 : 0.3, (i + (double)shift.x) / (first - 1));
        add_ray(settling, waiting, cone, glms_vec2_scale(disc_point(square), radius));
    }
    trace_waiting(settling, waiting);
    if (cone->tried > 0 && (cone->open == 0 || cone->open == cone->tried)) return;
    cone->tried = cone->open = 0;
    for (int i = 0; i < more; i++)
        add_ray(settling, waiting, cone, glms_vec2_scale(disc_point(lattice_point(i, more, shift)), radius));
}

/* Pixels that wait for their rays from the camera. */
typedef struct {
    Bundle bundle;
    uint8_t *values[PACKET_RAYS];
    uint64_t seeds[PACKET_RAYS];
} Pixels;

static void settle_pixels(const Settling *settling, Pixels *pixels) {
    const View *view = &settling->frame->scene->view;
    Hit hits[PACKET_RAYS];
    Cone cones[PACKET_RAYS];
    Waiting waiting = {0};
    int count = pixels->bundle.count;
    rays_hit_bundle(settling->rays, RAY_CAMERA, &pixels->bundle, view->near, view->far, hits);
    for (int i = 0; i < count; i++) {
        cones[i] = hits[i].instance ? cone_of(settling, &hits[i]) : (Cone){.tried = 1, .open = 1};
        if (!hits[i].instance) continue;
        add_ray(settling, &waiting, &cones[i], VEC2(0, 0));
        if (settling->lamp->radius > 0) cover_disc(settling, &waiting, &cones[i], pixels->seeds[i]);
    }
    trace_waiting(settling, &waiting);
    for (int i = 0; i < count; i++)
        *pixels->values[i] = (uint8_t)lrintf(UINT8_MAX * (float)cones[i].open / (float)MAX(cones[i].tried, 1));
    pixels->bundle.count = 0;
}

/* Takes the pixels in squares, so that the rays of a bundle stay close together. */
static void settle_band(void *context, size_t band) {
    Settling *settling = context;
    const View *view = &settling->frame->scene->view;
    vec2s shift = settling->frame->shift;
    int bottom = (int)band * SQUARE, top = MIN(bottom + SQUARE, view->height), traced = 0;
    Pixels pixels = {0};
    for (int left = 0; left < view->width; left += SQUARE) {
        for (int y = bottom, right = MIN(left + SQUARE, view->width); y < top; y++) {
            uint8_t *row = settling->mask + (size_t)y * (size_t)view->width;
            for (int x = left; x < right; x++) {
                if (row[x] == 0 || row[x] == UINT8_MAX) continue;
                vec2s at = VEC2(2 * (x + 0.5 + shift.x) / view->width - 1, 2 * (y + 0.5 + shift.y) / view->height - 1);
                int lane = pixels.bundle.count++;
                view_ray(view, at, &pixels.bundle.origins[lane], &pixels.bundle.directions[lane]);
                pixels.values[lane] = &row[x];
                pixels.seeds[lane] = HASH(0, at);
                if (pixels.bundle.count == PACKET_RAYS) settle_pixels(settling, &pixels);
                traced++;
            }
        }
    }
    if (pixels.bundle.count > 0) settle_pixels(settling, &pixels);
    settling->traced += traced;
}

bool shadow_rays_settle(const Frame *frame, const Lamp *lamp, uint8_t *mask, int64_t *traced, Error *error) {
    Settling settling = {.frame = frame, .lamp = lamp, .rays = rays_shared(frame->scene, false, error)};
    if (!settling.rays) return false;
    settling.mask = mask;
    if (lamp->kind != LIGHT_DIRECTIONAL) settling.contacts = contacts_find(frame->scene, lamp->position);
    parallel_for(((size_t)frame->scene->view.height + SQUARE - 1) / SQUARE, settle_band, &settling);
    *traced += settling.traced;
    return true;
}
