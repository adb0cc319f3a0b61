/* Our VPLs. Texels are weighted by their flux and cut in two by position or normal, so that patches end where surfaces
 * do, and the patches whose light reaches other surfaces are cut first. The weights and limits here are empirical. */
#include "techniques/indirect/vpl/cluster.h"
#include "techniques/indirect/vpl/reflective.h"
#include "techniques/indirect/vpl/seen.h"
#include "techniques/indirect/vpl/vpl_methods.h"

enum { TRIAL_TEXELS = 192, MOST_RECEIVERS = 64 };

/* How much more a patch's error counts for normals that differ, and for texels off its plane, than for its extent. */
#define NORMAL_PENALTY 6
#define THICKNESS_PENALTY 8
#define SEEN_NORMAL_PENALTY 3 /* a wrong normal, unlike a wrong place, misleads however far away the light is seen */

/* Patches of photons fill rooms, and lose light in every corner to the gather's softening. So they count as smaller and
 * flatter than they are. */
#define PHOTON_RADIUS 0.7f
#define PHOTON_FLATNESS 0.5f

/* Limits on a patch's variance of normal. */
#define PLANAR_VARIANCE 1e-4f   /* up to this, cuts by normal are not tried */
#define CURVED_VARIANCE 0.1f    /* above this, a patch is taken to light itself, and a moving one is not flat at all */
#define CANCELLED_VARIANCE 0.9f /* from this on, the mean normal is too short to be trusted */

#define LEAST_IMPORTANCE 2e-8f /* patches that light nothing are still split, last and in order of error */
#define COPLANAR_HEIGHT 1e-3f  /* in its own radii: a receiver that rises less above a patch gets none of its light */
#define TIE_BREAK 0.02         /* each later coordinate must be this much better to be chosen for a cut */
#define ALIGNED_COSINE 0.98f   /* normals within about 11 degrees count as those of one plane */
#define NEIGHBOUR_COSINE 0.9f  /* VPLs whose normals are within about 26 degrees count as being on one wall */
#define NEIGHBOUR_RADII 4      /* how far a VPL's neighbours may be, in its own radii */

/* The ranges of three ratios over which a patch goes from not flat to flat. */
static const float aligned_flux_range[2] = {0.4f, 0.7f};     /* the flux of texels in its plane, over all its flux */
static const float coverage_range[2] = {0.15f, 0.4f};        /* its area, over that of its disc */
static const float neighbour_size_range[2] = {0.35f, 0.75f}; /* its neighbours' mean radius, over its own */

/* The bounds of the static parts, on which bounce light may fall. With none, all patches are equally important. */
typedef struct {
    Box bounds[MOST_RECEIVERS];
    int count;
} Receivers;

static float ramp(const float range[2], float value) { return glm_smoothstep(range[0], range[1], value); }

/* How badly one VPL stands for the texels: by their flux, their extent, and how far they are from one plane. */
static double patch_error(const PatchShape *shape) {
    return shape->weight *
           (shape->spread * (1 + NORMAL_PENALTY * shape->normal_variance) + THICKNESS_PENALTY * shape->thickness);
}

/* Roughly the share of a patch's light that falls on something: a sum of form factors, estimated from the size,
 * distance and elevation of each receiver. It is near zero for the far parts of an open floor. */
static float importance(const Receivers *receivers, const PatchShape *shape) {
    float sum = 0, patch_radius = sqrtf(2 * shape->spread);
    if (receivers->count == 0 || shape->normal_variance > CURVED_VARIANCE) return 1;
    for (int i = 0; i < receivers->count && sum < 1; i++) {
        Box box = receivers->bounds[i];
        float height = box_range(box, plane_through(shape->normal, shape->centre)).y, radius = box_radius(box),
              distance = MAX(box_distance(box, shape->centre) - patch_radius, 0);
        if (height < COPLANAR_HEIGHT * radius) continue;
        const float touching_share = 0.25f; /* what a receiver that touches the patch is taken to catch */
        float nearness = radius * radius / (radius * radius + distance * distance);
        sum += touching_share * nearness * nearness * height / hypotf(height, 2 * distance);
    }
    return MIN(sum + LEAST_IMPORTANCE, 1);
}

static void measure(const Clustering *clustering, Patch *patch) {
    const Texel *texels = clustering->set->texels.items + patch->first;
    Moments moments = {0};
    for (uint32_t i = 0; i < patch->count; i++)
        moments_add(&moments, &texels[i], texels->position, texel_brightness(&texels[i]));
    patch->shape = moments_shape(&moments, texels->position);
    const PatchShape *shape = &patch->shape;
    const SeenPoints *seen = clustering->set->seen;
    if (!patch_may_split(patch, clustering->settings->threshold)) patch->priority = NEVER_SPLIT;
    else if (!seen) patch->priority = patch_error(shape) * importance(clustering->context, shape);
    else
        patch->priority = shape->weight * (1 + SEEN_NORMAL_PENALTY * shape->normal_variance) *
                          seen_error(seen, texels, patch->count, (float)sqrt(patch_error(shape) / shape->weight));
}

/* Cuts a patch in two at its mean, across whichever coordinate of position or normal leaves the least error. */
static void split(const Clustering *clustering, Patch patch, Patch children[MOST_CHILDREN]) {
    Texel *all = clustering->set->texels.items;
    const PatchShape *shape = &patch.shape;
    Texel mean = {.position = shape->centre,
                  .normal = glms_vec3_scale(shape->normal, sqrtf(MAX(1 - shape->normal_variance, 0)))};
    Moments sides[BY_COLUMN][2] = {0};
    int coordinates = shape->normal_variance > PLANAR_VARIANCE ? BY_COLUMN : BY_NORMAL, best = -1;
    /* The cuts are tried on a few texels, each with the weight of those skipped before it. */
    double skipped = 0, enough = shape->weight / TRIAL_TEXELS;
    for (const Texel *texel = all + patch.first; texel < all + patch.first + patch.count; texel++) {
        if ((skipped += texel_brightness(texel)) < enough) continue;
        for (int by = BY_POSITION; by < coordinates; by++) {
            bool above = texel_coordinate(texel, by) >= texel_coordinate(&mean, by);
            moments_add(&sides[by][above], texel, mean.position, skipped);
        }
        skipped = 0;
    }
    double least = INFINITY;
    for (int by = BY_POSITION; by < coordinates; by++) {
        if (sides[by][0].weight == 0 || sides[by][1].weight == 0) continue;
        PatchShape low = moments_shape(&sides[by][0], mean.position),
                   high = moments_shape(&sides[by][1], mean.position);
        /* On a round object all cuts are equally good, and rounding would choose another in each frame. */
        double remaining = (patch_error(&low) + patch_error(&high)) * (1 + TIE_BREAK * by);
        if (remaining >= least) continue;
        least = remaining;
        best = by;
    }
    if (best < 0) return;
    children[0] = patch;
    children[1] = patch_partition(all, &children[0], best, texel_coordinate(&mean, best));
}

/* A patch's mean may lie off every surface. This is the texel nearest to it, in position and normal. */
static uint32_t central_texel(const Texel *all, const Patch *patch) {
    uint32_t nearest = patch->first;
    float least = INFINITY;
    for (uint32_t i = patch->first; i < patch->first + patch->count; i++) {
        float distance = glms_vec3_distance2(all[i].position, patch->shape.centre) +
                         patch->shape.spread * glms_vec3_distance2(all[i].normal, patch->shape.normal);
        if (distance >= least) continue;
        least = distance;
        nearest = i;
    }
    return nearest;
}

/* If most of the flux comes from the central texel's plane, the VPL keeps that plane's normal. The mean normal of a
 * floor would be tilted by small objects that stand on it. */
static void orient_static(Vpl *vpl, const Texel *all, const Patch *patch) {
    double aligned = 0;
    for (uint32_t i = patch->first; i < patch->first + patch->count; i++)
        if (glms_vec3_dot(all[i].normal, vpl->normal) > ALIGNED_COSINE) aligned += texel_brightness(&all[i]);
    vpl->flatness = ramp(aligned_flux_range, (float)(aligned / patch->shape.weight));
    if (patch->shape.normal_variance < CANCELLED_VARIANCE)
        vpl->normal = unit(glms_vec3_lerp(patch->shape.normal, vpl->normal, vpl->flatness));
}

/* A moving VPL takes the patch's means, which change smoothly, whereas the central texel jumps from frame to frame. */
static void place_moving(Vpl *vpl, const PatchShape *shape) {
    vpl->flatness = MAX(1 - (1 / CURVED_VARIANCE) * shape->normal_variance, 0);
    if (shape->normal_variance < CANCELLED_VARIANCE) vpl->normal = shape->normal;
    vpl->position = shape->centre;
}

static Vpl make_vpl(const Clustering *clustering, const Patch *patch) {
    const Texel *all = clustering->set->texels.items;
    double area;
    Vpl vpl = patch_vpl(all, patch, central_texel(all, patch), &area);
    if (clustering->moving) place_moving(&vpl, &patch->shape);
    else orient_static(&vpl, all, patch);
    /* The radius of a disc with the same variance. Unlike the area, it does not grow where two lamps overlap. */
    vpl.radius = sqrtf(2 * patch->shape.spread + all[vpl.centre].area / GLM_PIf);
    /* Texels that share a plane but cover little of the disc, as on a row of posts, do not count as a flat wall. */
    if (!all[vpl.centre].photon)
        vpl.flatness *= ramp(coverage_range, (float)area / (GLM_PIf * vpl.radius * vpl.radius));
    if (clustering->set->seen) {
        vpl.radius *= PHOTON_RADIUS;
        vpl.flatness = MAX(vpl.flatness, PHOTON_FLATNESS);
    }
    return vpl;
}

/* For flat VPLs the gather adds back the light that its softened falloff loses, assuming neighbours of the same size.
 * Smaller neighbours add that light already, so a large VPL among them has its flatness lowered. */
static void lower_flatness_among_smaller(Vpl *vpls, size_t count) {
    for (Vpl *vpl = vpls; vpl < vpls + count; vpl++) {
        float reach = NEIGHBOUR_RADII * vpl->radius, radii = 0, found = 0;
        for (const Vpl *other = vpls; vpl->flatness > 0 && other < vpls + count; other++) {
            if (glms_vec3_distance2(other->position, vpl->position) > reach * reach ||
                glms_vec3_dot(other->normal, vpl->normal) < NEIGHBOUR_COSINE)
                continue;
            radii += other->radius;
            found++;
        }
        if (found > 0) vpl->flatness *= ramp(neighbour_size_range, radii / found / vpl->radius);
    }
}

/* Lists none if there are too many, since so full a scene has something near every patch. */
static void find_receivers(Receivers *receivers, const Snapshot *scene) {
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        const Mesh *mesh = instance->mesh;
        for (size_t p = 0; !instance->moving && p < mesh->parts.count; p++) {
            if (receivers->count == MOST_RECEIVERS) {
                receivers->count = 0;
                return;
            }
            receivers->bounds[receivers->count++] = part_bounds(instance, &mesh->parts.items[p]);
        }
    }
}

static bool cluster(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error) {
    Receivers receivers = {0};
    if (!moving) find_receivers(&receivers, scene);
    if (!cluster_texels(&(Clustering){set, settings, moving, &receivers, measure, split, make_vpl}, error))
        return false;
    if (set->seen) return seen_balance(set, error);
    if (set->vpls.count) lower_flatness_among_smaller(set->vpls.items, set->vpls.count);
    return true;
}

/* A VPL loses the flux of each texel that a moving object hides from the lamp, so it fades and does not blink. */
static float lit_share(const Bounce *bounce, const Vpl *vpl, const Texel *texels, size_t count) {
    (void)vpl;
    double all = 0, lit = 0;
    for (size_t i = 0; i < count; i++) {
        all += texel_brightness(&texels[i]);
        if (!reflective_is_occluded(bounce, &texels[i])) lit += texel_brightness(&texels[i]);
    }
    return (float)(lit / all);
}

const VplMethod vpl_improved = {
    .cluster = cluster,
    .lit_share = lit_share,
    .static_emitter = "VPL_PATCH",
    .moving_emitter = "VPL_PATCH",
    .widest_spacing = 4,
    .insets = true,
    .shrinks_near_occluders = true,
    .skips_unaffected_maps = true,
    .stand_ins = true,
};
