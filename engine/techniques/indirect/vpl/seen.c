#include "techniques/indirect/vpl/seen.h"

#include "base/parallel.h"
#include "base/random.h"
#include "scene/view.h"
#include "techniques/indirect/vpl/cluster.h"

enum { PICTURE_RAYS = MOST_SEEN_POINTS / 2, ROUND_RAYS = MOST_SEEN_POINTS / 4 };
enum { PATCH_PAIRS = 128, BALANCE_PAIRS = 256, SET_PAIRS = 16384 };

#define CUT_STEP 0.5f     /* in the seen points' reach, or radians: a longer step in one frame is a cut to a new view */
#define JUDGED_STEP 0.1f  /* the same, after which the VPLs are judged again */
#define MOST_WORSENING 2  /* how much coarser the VPLs may become than in the view that they were made for */
#define UNSEEN_SHARE 1e-3 /* of the light that meets a blocker, which counts all the same: few rays may miss a way */
#define CLEARANCE 1e-3f   /* of a ray's length: a texel is less exactly on its surface than a hit is */

#define DOUBT                                                                                                          \
    4 /* so many of the brightest pairs are added to both sums of a ratio, which few pairs then cannot sway            \
       */
#define MOST_GAIN 2 /* of a VPL's flux */

/* A VPL is left out if walls stop all but LEAST_OPEN of its light, and what is left is NEGLIGIBLE beside the mean
 * VPL's. It would add less than it leaks through the coarse texels of its map. */
#define LEAST_OPEN 0.01
#define NEGLIGIBLE 0.1

static void add_point(SeenPoints *seen, const Hit *hit) {
    seen->positions[seen->count] = hit_exit(hit);
    seen->normals[seen->count++] = hit->face;
}

/* Half of the points lie out of the picture, so that the camera can turn and walk before it needs other VPLs. */
void seen_find(SeenPoints *seen, const Snapshot *scene, const Rays *rays) {
    const View *view = &scene->view;
    const vec2s middle = VEC2(0.5, 0.5);
    *seen = (SeenPoints){.rays = rays, .eye = view->position};
    Hit hit, next;
    for (int i = 0; i < PICTURE_RAYS; i++) {
        vec3s origin, direction;
        view_ray(view, glms_vec2_subs(glms_vec2_scale(lattice_point(i, PICTURE_RAYS, middle), 2), 1), &origin,
                 &direction);
        if (rays_hit(rays, RAY_CAMERA, origin, direction, MAX(view->near, 0), view->far, &hit)) add_point(seen, &hit);
    }
    seen->in_picture = seen->count;
    uint64_t random = 0;
    for (int i = 0; i < ROUND_RAYS; i++) {
        vec3s direction = even_direction(lattice_point(i, ROUND_RAYS, middle));
        if (!rays_hit(rays, RAY_CAMERA, view->position, direction, 0, INFINITY, &hit)) continue;
        add_point(seen, &hit);
        direction = lambert_direction(hit.face, 1, random_pair(&random));
        if (rays_hit(rays, RAY_LIGHT, hit_exit(&hit), direction, 0, INFINITY, &next)) add_point(seen, &next);
    }
    double sum = 0;
    for (int i = 0; i < seen->count; i++) sum += glms_vec3_distance(seen->positions[i], seen->eye);
    seen->reach = seen->count ? (float)(sum / seen->count) : box_radius(scene->bounds);
}

typedef struct {
    double light, error;
    double blocked; /* the light that would come if nothing were in its way */
} Transport;

/* Adds what a texel sends to a point, and the part of that which a VPL of this size may get wrong. */
static void add_pair(Transport *sum, const SeenPoints *seen, int point, const Texel *texel, float size) {
    vec3s way = glms_vec3_sub(texel->position, seen->positions[point]);
    float squared = glms_vec3_norm2(way), facing = glms_vec3_dot(way, seen->normals[point]),
          height = -glms_vec3_dot(way, texel->normal);
    if (!(facing > 0 && height > 0)) return;
    double softened = (double)squared + (double)size * size,
           light = texel_brightness(texel) * (facing / squared * height) / softened;
    if (rays_blocked(seen->rays, seen->positions[point], way, 1 - CLEARANCE)) {
        sum->blocked += light;
        light *= UNSEEN_SHARE;
    }
    sum->light += light;
    sum->error += light * size / sqrt(softened);
}

typedef struct {
    const Texel *texel;
    int point;
} Pair;

/* One of some pairs that are spread evenly over the texels and the points. */
static Pair pair_of(const SeenPoints *seen, const Texel *texels, size_t count, int index, int pairs) {
    uint64_t random = count;
    vec2s at = lattice_point(index, pairs, random_pair(&random));
    return (Pair){&texels[MIN((size_t)(at.y * (double)count), count - 1)],
                  MIN((int)(at.x * (float)seen->count), seen->count - 1)};
}

double seen_error(const SeenPoints *seen, const Texel *texels, size_t count, float size) {
    Transport sum = {0};
    double flux = 0;
    int pairs = (int)MIN(PATCH_PAIRS + count / 8, 16 * PATCH_PAIRS);
    for (int i = 0; i < pairs; i++) {
        Pair pair = pair_of(seen, texels, count, i, pairs);
        flux += texel_brightness(pair.texel);
        add_pair(&sum, seen, pair.point, pair.texel, size);
    }
    /* A patch that faces no point still comes in its turn, by its size. */
    double reach = seen->reach, share = size / hypot(size, reach);
    return sum.error / flux + UNSEEN_SHARE * UNSEEN_SHARE * share / (reach * reach);
}

typedef struct {
    VplSet *set;
    Transport *sent; /* by each VPL's patch to the points */
} Balancing;

typedef struct {
    Transport wanted, given; /* by a patch's texels, and by its VPL */
    double brightest;        /* of the pairs */
    const Texel *open;       /* of the texels that a point sees, the one that is most like the VPL */
} Match;

static Match match_of(const VplSet *set, const Vpl *vpl) {
    Match match = {0};
    float least = INFINITY;
    for (int i = 0; i < BALANCE_PAIRS; i++) {
        Pair pair = pair_of(set->seen, &set->texels.items[vpl->first], vpl->count, i, BALANCE_PAIRS);
        Texel stand_in = {.position = vpl->eye, .normal = vpl->normal, .flux = pair.texel->flux};
        Match before = match;
        add_pair(&match.wanted, set->seen, pair.point, pair.texel, 2 * vpl->radius);
        add_pair(&match.given, set->seen, pair.point, &stand_in, 2 * vpl->radius);
        double light = match.wanted.light - before.wanted.light;
        match.brightest = MAX(match.brightest, MAX(light, match.given.light - before.given.light));
        float unlike = glms_vec3_distance(pair.texel->position, vpl->position) / vpl->radius +
                       glms_vec3_distance(pair.texel->normal, vpl->normal);
        if (light == 0 || match.wanted.blocked > before.wanted.blocked || unlike >= least) continue;
        least = unlike;
        match.open = pair.texel;
    }
    return match;
}

static void balance_vpl(void *context, size_t index) {
    const VplSet *set = ((Balancing *)context)->set;
    Vpl *vpl = &set->vpls.items[index];
    Match match = match_of(set, vpl);
    if (match.open && MOST_GAIN * MOST_GAIN * match.given.light < match.wanted.light) {
        vpl->centre = (uint32_t)(match.open - set->texels.items);
        vpl->position = match.open->position;
        vpl->normal = match.open->normal;
        vpl_place_eye(set, vpl);
        match = match_of(set, vpl);
        match.brightest = 0; /* the patch is known to be unlike its VPL, so the ratio is not drawn toward 1 */
    }
    double doubt = DOUBT * match.brightest, blocked = match.wanted.blocked + match.given.blocked,
           gain = match.given.light + doubt > 0 ? (match.wanted.light + doubt) / (match.given.light + doubt) : 1,
           open = MAX(match.wanted.light + match.given.light - UNSEEN_SHARE * blocked, 0);
    vpl->flux = glms_vec3_scale(vpl->flux, (float)MIN(gain, MOST_GAIN));
    ((Balancing *)context)->sent[index] = (Transport){.light = open * vpl->count, .blocked = blocked * vpl->count};
}

bool seen_balance(VplSet *set, Error *error) {
    size_t count = set->vpls.count;
    Balancing balancing = {set, allocate(count + 1, sizeof(Transport), error)};
    if (!balancing.sent) return false;
    parallel_for(count, balance_vpl, &balancing);
    double mean = 0;
    for (size_t i = 0; i < count; i++) mean += balancing.sent[i].light / (double)count;
    for (size_t i = 0; i < count; i++) {
        Transport sent = balancing.sent[i];
        set->vpls.items[i].unseen =
            sent.light < LEAST_OPEN * sent.blocked && sent.light <= NEGLIGIBLE * mean + DBL_EPSILON * sent.blocked;
    }
    free(balancing.sent);
    return true;
}

float seen_coarseness(const SeenPoints *seen, const VplSet *set) {
    Transport sum = {0};
    for (int i = 0; seen->in_picture && set->vpls.count && i < SET_PAIRS; i++) {
        const Texel *texel = &set->texels.items[(size_t)i * set->texels.count / SET_PAIRS];
        int point = (int)(lattice_point(i, SET_PAIRS, VEC2(0, 0)).y * (float)seen->in_picture) % seen->in_picture;
        const Vpl *vpl = &set->vpls.items[texel->vpl];
        add_pair(&sum, seen, point, texel, vpl->unseen ? MAX(vpl->radius, seen->reach) : vpl->radius);
    }
    return sum.light > 0 ? (float)(sum.error / sum.light) : 0;
}

static float step_between(Pose from, Pose to, float reach) {
    return MAX(glms_vec3_distance(from.position, to.position) / reach, glms_vec3_distance(from.forward, to.forward));
}

/* While the camera moves smoothly the VPLs stay as long as they serve, so that the light does not flicker. After a cut
 * they are always made again, so that a still picture does not depend on the one before it. */
bool seen_needs_other_vpls(Bounce *bounce, const Snapshot *scene, const Rays *rays) {
    Pose pose = {scene->view.position, scene->view.forward}, last = bounce->last_pose;
    bounce->last_pose = pose;
    if (bounce->fixed.vpls.count == 0 || !(bounce->seen.reach > 0)) return false;
    if (step_between(last, pose, bounce->seen.reach) > CUT_STEP) return true;
    if (step_between(bounce->judged_pose, pose, bounce->seen.reach) < JUDGED_STEP) return false;
    bounce->judged_pose = pose;
    SeenPoints now;
    seen_find(&now, scene, rays);
    if (!bounce->fixed.seen) return now.count > 0;
    return seen_coarseness(&now, &bounce->fixed) > MOST_WORSENING * bounce->coarseness;
}
