/* VPLs as in Zheng, Oh and Paik, "A Scalable Global Illumination Algorithm for Animated Graphics": a quadtree over each
 * reflective shadow map is split where depth and normal vary, and each leaf has a VPL at its middle. */
#include "techniques/indirect/vpl/cluster.h"
#include "techniques/indirect/vpl/reflective.h"
#include "techniques/indirect/vpl/vpl_methods.h"

#include <limits.h>

/* 3.1: a node is split if its variance reaches the threshold, down to the texels of the map. The paper gives neither
 * the threshold nor the map's size, so both are settings here, and a texel may be a square of ours with this side. */
typedef struct {
    double threshold;
    int texel_side;
} Rule;

/* The paper has one map. With several faces, the nodes above their quadtrees hold more than one face. */
static bool spans_faces(const Texel *all, const Patch *patch) {
    return all[patch->first].face != all[patch->first + patch->count - 1].face;
}

static void measure(const Clustering *clustering, Patch *patch) {
    const VplSet *set = clustering->set;
    const Rule *rule = clustering->context;
    const Texel *texels = set->texels.items + patch->first;
    Moments moments = {0};
    for (uint32_t i = 0; i < patch->count; i++) moments_add(&moments, &texels[i], texels->position, 1);
    patch->shape = moments_shape(&moments, texels->position);
    if (patch->side == 0) /* the root of a quadtree, whose side is a power of two */
        for (patch->side = 1; patch->side < set->faces.items[texels->face].side;) patch->side *= 2;
    if (spans_faces(set->texels.items, patch)) patch->priority = INFINITY;
    else if (patch->side > rule->texel_side && patch_may_split(patch, rule->threshold))
        patch->priority = patch->shape.variance;
    else patch->priority = NEVER_SPLIT;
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

/* A node that is split under every rule whose threshold is at most `variance` and whose texels are smaller than it. */
typedef struct {
    double variance; /* the least of its own and its ancestors' */
    int side, added_leaves;
} Split;

typedef ARRAY(Split) Splits;

static bool list_splits(const Clustering *clustering, Patch patch, double ceiling, Splits *splits, Error *error) {
    measure(clustering, &patch);
    if (patch.priority == NEVER_SPLIT) return true;
    Split made = {MIN(patch.priority, ceiling), isinf(patch.priority) ? INT_MAX : patch.side, -1};
    Patch children[MOST_CHILDREN] = {0};
    split(clustering, patch, children);
    for (int i = 0; i < MOST_CHILDREN; i++) {
        made.added_leaves += children[i].count > 0;
        if (children[i].count && !list_splits(clustering, children[i], made.variance, splits, error)) return false;
    }
    return ARRAY_PUSH(*splits, made, error);
}

static int count_leaves(const Splits *splits, Rule rule) {
    int leaves = 1;
    for (const Split *made = splits->items; made < splits->items + splits->count; made++)
        if (made->variance >= rule.threshold && made->side > rule.texel_side) leaves += made->added_leaves;
    return leaves;
}

/* Where the script's rule gives too many VPLs, this takes the coarsest map that still does, and raises the threshold
 * until it does not. In a finer map, the nodes along edges would take every VPL. */
static Rule rule_within(const Splits *splits, Rule given, int most) {
    enum { COARSEST = 2048, HALVINGS = 40 };
    if (count_leaves(splits, given) <= most) return given;
    Rule rule = {given.threshold, COARSEST};
    while (count_leaves(splits, rule) <= most) rule.texel_side /= 2;
    Rule coarser = {given.threshold, 2 * rule.texel_side};
    double too_low = given.threshold, enough = 4; /* no variance is greater */
    for (int i = 0; i < HALVINGS; i++) {
        rule.threshold = (too_low + enough) / 2;
        *(count_leaves(splits, rule) > most ? &too_low : &enough) = rule.threshold;
    }
    rule.threshold = enough;
    /* Where all nodes vary alike, any threshold splits all or none, and the coarser map gives more. */
    return count_leaves(splits, rule) > count_leaves(splits, coarser) ? rule : coarser;
}

static bool cluster(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error) {
    (void)scene;
    Rule rule = {settings->threshold, 1};
    Clustering clustering = {set, settings, moving, &rule, measure, split, make_vpl};
    int most = moving ? settings->moving_count : settings->count;
    Splits splits = {0};
    bool ok = most == 0 || set->texels.count == 0 ||
              list_splits(&clustering, (Patch){.count = (uint32_t)set->texels.count}, INFINITY, &splits, error);
    if (ok && splits.count) rule = rule_within(&splits, rule, most);
    free(splits.items);
    set->threshold = rule.threshold;
    set->leaf_side = rule.texel_side;
    return ok && cluster_texels(&clustering, error);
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
