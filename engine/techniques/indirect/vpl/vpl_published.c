/* VPLs as in Zheng, Oh and Paik, "A Scalable Global Illumination Algorithm for Animated Graphics": a quadtree over each
 * reflective shadow map is split where depth and normal vary, and each leaf has a VPL at its middle. */
#include "techniques/indirect/vpl/cluster.h"
#include "techniques/indirect/vpl/reflective.h"
#include "techniques/indirect/vpl/vpl_methods.h"

#define LEAST_VARIANCE 1e-9 /* added to each, so that of two flat squares the larger is split first */

/* The paper has one map. With several faces, the nodes above their quadtrees hold more than one face. */
static bool spans_faces(const Texel *all, const Patch *patch) {
    return all[patch->first].face != all[patch->first + patch->count - 1].face;
}

static void measure(const Clustering *clustering, Patch *patch) {
    const VplSet *set = clustering->set;
    const Texel *texels = set->texels.items + patch->first;
    Moments moments = {0};
    for (uint32_t i = 0; i < patch->count; i++) moments_add(&moments, &texels[i], texels->position, 1);
    patch->shape = moments_shape(&moments, texels->position);
    if (patch->side == 0) /* the root of a quadtree, whose side is a power of two */
        for (patch->side = 1; patch->side < set->faces.items[texels->face].side;) patch->side *= 2;
    if (spans_faces(set->texels.items, patch)) patch->priority = INFINITY;
    else if (!patch_may_split(patch, clustering->settings->threshold)) patch->priority = NEVER_SPLIT;
    else patch->priority = (patch->shape.variance + LEAST_VARIANCE) * patch->count;
}

static void split_faces(const Texel *all, Patch patch, Patch children[2]) {
    const Texel *texels = all + patch.first;
    uint32_t low = 0;
    while (texels[low].face <= (texels->face + texels[patch.count - 1].face) / 2) low++;
    children[0] = (Patch){.first = patch.first, .count = low};
    children[1] = (Patch){.first = patch.first + low, .count = patch.count - low};
}

static void split_square(Texel *all, Patch patch, Patch children[4]) {
    patch.side /= 2;
    children[0] = patch;
    children[2] = patch_partition(all, &children[0], BY_ROW, (float)(patch.y + patch.side));
    children[2].y += patch.side;
    for (int i = 0; i < 4; i += 2) {
        children[i + 1] = patch_partition(all, &children[i], BY_COLUMN, (float)(patch.x + patch.side));
        children[i + 1].x += patch.side;
    }
}

static void split(const Clustering *clustering, Patch patch, Patch children[MOST_CHILDREN]) {
    Texel *all = clustering->set->texels.items;
    if (spans_faces(all, &patch)) split_faces(all, patch, children);
    else split_square(all, patch, children);
}

/* The middle of a square may show no surface, so the VPL goes to the lit texel that is nearest to it. */
static Vpl make_vpl(const Clustering *clustering, const Patch *patch) {
    const Texel *all = clustering->set->texels.items;
    uint32_t nearest = patch->first;
    float least = INFINITY, half = (float)(patch->side - 1) / 2;
    for (uint32_t i = patch->first; i < patch->first + patch->count; i++) {
        float distance = hypotf((float)(all[i].x - patch->x) - half, (float)(all[i].y - patch->y) - half);
        if (distance >= least) continue;
        least = distance;
        nearest = i;
    }
    double area;
    return patch_vpl(all, patch, nearest, &area);
}

static bool cluster(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error) {
    (void)scene;
    return cluster_texels(&(Clustering){set, settings, moving, NULL, measure, split, make_vpl}, error);
}

/* A VPL is switched off when a moving object hides its own texel from the lamp. */
static float lit_share(const Bounce *bounce, const Vpl *vpl, const Texel *texels, size_t count) {
    (void)texels;
    (void)count;
    return reflective_is_occluded(bounce, &bounce->fixed.texels.items[vpl->centre]) ? 0.0f : 1.0f;
}

const VplMethod vpl_published = {
    .cluster = cluster,
    .lit_share = lit_share,
    .static_emitter = "VPL_DISC",
    .moving_emitter = "VPL_POINT",
    .widest_spacing = 1,
};
