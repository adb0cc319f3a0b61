#include "techniques/indirect/vpl/cluster.h"

enum { TRIAL_TEXELS = 192, MOST_NEIGHBOURS = 64 };

/* Weighted sums over texels. Positions are taken from a point nearby, so that squares keep their precision. */
typedef struct {
    double weight, depth, depth_squared;
    double position[3], normal[3];
    double products[6]; /* xx, yy, zz, xy, yz, zx */
} Moments;

typedef struct {
    vec3s centre, normal;
    float spread, thickness; /* the variance of position: in all, and along the normal */
    float bend;              /* of the normal */
    float variance;          /* the paper's: of depth and normal */
    double weight;
} Shape;

typedef struct {
    uint32_t first, count;
    int x, y, side; /* as published: its square */
    Shape shape;
    double urge; /* to be split; negative if it is not to be */
} Leaf;

typedef struct {
    Texel *texels;
    const LampFace *faces;
    const VplSettings *settings;
    bool published;
    Box neighbours[MOST_NEIGHBOURS]; /* the largest static parts, on which the light may fall */
    int neighbour_count;
    ARRAY(Leaf) leaves;
} Tree;

static float weight_of(const Tree *tree, const Texel *texel) {
    return tree->published ? 1 : texel->flux.x + texel->flux.y + texel->flux.z;
}

static void add_texel(Moments *m, const Texel *texel, vec3s origin, double weight) {
    vec3s p = glms_vec3_sub(texel->position, origin);
    m->weight += weight;
    m->depth += weight * texel->depth;
    m->depth_squared += weight * texel->depth * texel->depth;
    for (int i = 0; i < 3; i++) {
        double weighted = weight * p.raw[i];
        m->position[i] += weighted;
        m->normal[i] += weight * texel->normal.raw[i];
        m->products[i] += weighted * p.raw[i];
        m->products[3 + i] += weighted * p.raw[i == 2 ? 0 : i + 1];
    }
}

static Shape shape_of(const Moments *m, vec3s origin) {
    double scale = 1 / m->weight, spread = 0, thickness = 0, agreement = 0, depth = m->depth * scale;
    Shape shape = {.normal = unit_of(m->normal[0], m->normal[1], m->normal[2]), .weight = m->weight};
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        double mean = m->position[i] * scale, variance = m->products[i] * scale - mean * mean,
               covariance = (m->products[3 + i] - mean * m->position[j]) * scale;
        shape.centre.raw[i] = origin.raw[i] + (float)mean;
        spread += variance;
        thickness += shape.normal.raw[i] * (variance * shape.normal.raw[i] + 2 * covariance * shape.normal.raw[j]);
        agreement += m->normal[i] * scale * m->normal[i] * scale;
    }
    shape.spread = (float)MAX(spread, 0);
    shape.thickness = (float)MAX(thickness, 0);
    shape.bend = (float)MAX(1 - agreement, 0);
    shape.variance = shape.bend + (float)MAX(m->depth_squared * scale - depth * depth, 0);
    return shape;
}

/* How badly one VPL stands for the texels: by their flux, their extent, and how far they are from one plane. */
static double misfit(const Shape *shape) {
    return shape->weight * (shape->spread * (1 + 6 * shape->bend) + 8 * shape->thickness);
}

/* Roughly the share of a patch's light that falls on something. The far reaches of an open floor light nothing. */
static float audience(const Tree *tree, const Shape *shape) {
    float sum = 0, reach = sqrtf(2 * shape->spread);
    if (tree->neighbour_count == 0 || shape->bend > 0.1f) return 1;
    for (int i = 0; i < tree->neighbour_count && sum < 1; i++) {
        Box box = tree->neighbours[i];
        float height = box_range(box, plane_through(shape->normal, shape->centre)).y, radius = box_radius(box),
              distance = MAX(box_distance(box, shape->centre) - reach, 0);
        if (height < 1e-3f * radius) continue;
        float near = radius * radius / (radius * radius + distance * distance);
        sum += 0.25f * near * near * height / hypotf(height, 2 * distance);
    }
    return MIN(sum + 2e-8f, 1);
}

static bool spans_faces(const Tree *tree, const Leaf *leaf) {
    return tree->texels[leaf->first].face != tree->texels[leaf->first + leaf->count - 1].face;
}

static Leaf measured(const Tree *tree, Leaf leaf) {
    const Texel *texels = tree->texels + leaf.first;
    Moments moments = {0};
    for (uint32_t i = 0; i < leaf.count; i++)
        add_texel(&moments, &texels[i], texels->position, weight_of(tree, &texels[i]));
    leaf.shape = shape_of(&moments, texels->position);
    if (leaf.side == 0)
        for (leaf.side = 1; leaf.side < tree->faces[texels->face].side;) leaf.side *= 2;
    if (tree->published && spans_faces(tree, &leaf)) leaf.urge = INFINITY;
    else if (leaf.count < 2 || leaf.shape.variance < tree->settings->threshold) leaf.urge = -1;
    else if (tree->published) leaf.urge = (leaf.shape.variance + 1e-9) * leaf.count;
    else leaf.urge = misfit(&leaf.shape) * audience(tree, &leaf.shape);
    return leaf;
}

/* What texels can be told apart by. The first six are the coordinates of position and normal. */
enum { BY_NORMAL = 3, BY_COLUMN = 6, BY_ROW };

static float coordinate(const Texel *texel, int by) {
    if (by >= BY_COLUMN) return by == BY_ROW ? texel->y : texel->x;
    return by < BY_NORMAL ? texel->position.raw[by] : texel->normal.raw[by - BY_NORMAL];
}

/* Leaves the texels below the limit in `leaf`, and gives the rest. */
static Leaf part_off(const Tree *tree, Leaf *leaf, int by, float limit) {
    Texel *texels = tree->texels + leaf->first;
    uint32_t low = 0, high = leaf->count;
    for (;;) {
        while (low < high && coordinate(&texels[low], by) < limit) low++;
        while (low < high && coordinate(&texels[high - 1], by) >= limit) high--;
        if (low + 1 >= high) break;
        Texel swapped = texels[low];
        texels[low++] = texels[--high];
        texels[high] = swapped;
    }
    Leaf rest = *leaf;
    rest.first += low;
    rest.count -= low;
    leaf->count = low;
    return rest;
}

/* The paper's split into four squares. Above the quadtrees, one for each face, the faces are parted. */
static void split_square(const Tree *tree, Leaf leaf, Leaf children[4]) {
    const Texel *texels = tree->texels + leaf.first;
    if (spans_faces(tree, &leaf)) {
        uint32_t low = 0;
        while (texels[low].face <= (texels->face + texels[leaf.count - 1].face) / 2) low++;
        children[0] = (Leaf){.first = leaf.first, .count = low};
        children[1] = (Leaf){.first = leaf.first + low, .count = leaf.count - low};
        return;
    }
    leaf.side /= 2;
    children[0] = leaf;
    children[2] = part_off(tree, &children[0], BY_ROW, (float)(leaf.y + leaf.side));
    children[2].y += leaf.side;
    for (int i = 0; i < 4; i += 2) {
        children[i + 1] = part_off(tree, &children[i], BY_COLUMN, (float)(leaf.x + leaf.side));
        children[i + 1].x += leaf.side;
    }
}

/* Ours: in two, across whichever coordinate leaves the least misfit, so that leaves end where surfaces do. */
static void split_best(const Tree *tree, Leaf leaf, Leaf children[4]) {
    const Texel *texels = tree->texels + leaf.first;
    Texel mean = {.position = leaf.shape.centre,
                  .normal = glms_vec3_scale(leaf.shape.normal, sqrtf(MAX(1 - leaf.shape.bend, 0)))};
    Moments sides[BY_COLUMN][2] = {0};
    int ways = leaf.shape.bend > 1e-4f ? BY_COLUMN : BY_NORMAL, best = -1;
    /* The cuts are tried on a few texels, each with the weight of those skipped before it. */
    double skipped = 0, enough = leaf.shape.weight / TRIAL_TEXELS;
    for (const Texel *texel = texels; texel < texels + leaf.count; texel++) {
        if ((skipped += weight_of(tree, texel)) < enough) continue;
        for (int by = 0; by < ways; by++)
            add_texel(&sides[by][coordinate(texel, by) >= coordinate(&mean, by)], texel, mean.position, skipped);
        skipped = 0;
    }
    double least = INFINITY;
    for (int by = 0; by < ways; by++) {
        if (sides[by][0].weight == 0 || sides[by][1].weight == 0) continue;
        Shape low = shape_of(&sides[by][0], mean.position), high = shape_of(&sides[by][1], mean.position);
        /* The handicap settles the ties of a round object, which would else fall differently in each frame. */
        double left = (misfit(&low) + misfit(&high)) * (1 + 0.02 * by);
        if (left >= least) continue;
        least = left;
        best = by;
    }
    if (best < 0) return;
    children[0] = leaf;
    children[1] = part_off(tree, &children[0], best, coordinate(&mean, best));
}

static bool grow(Tree *tree, const VplSet *set, size_t most, Error *error) {
    if (!ARRAY_RESERVE(tree->leaves, most, error)) return false;
    Leaf *leaves = tree->leaves.items;
    leaves[tree->leaves.count++] = measured(tree, (Leaf){.count = (uint32_t)set->texels.count});
    while (tree->leaves.count < most) {
        Leaf *worst = leaves, children[4] = {0};
        for (size_t i = 1; i < tree->leaves.count; i++)
            if (leaves[i].urge > worst->urge) worst = &leaves[i];
        if (!(worst->urge >= 0)) break;
        if (tree->published) split_square(tree, *worst, children);
        else split_best(tree, *worst, children);
        size_t count = 0;
        for (int i = 0; i < 4; i++)
            if (children[i].count) children[count++] = children[i];
        worst->urge = -1;
        if (count == 0 || tree->leaves.count + count - 1 > most) continue;
        *worst = measured(tree, children[0]);
        for (size_t i = 1; i < count; i++) leaves[tree->leaves.count++] = measured(tree, children[i]);
    }
    return true;
}

/* A leaf's middle may be off every surface, so the VPL goes to the texel that is nearest to it. */
static uint32_t central_texel(const Tree *tree, const Leaf *leaf) {
    uint32_t best = leaf->first;
    float least = INFINITY, half = (float)(leaf->side - 1) / 2;
    for (uint32_t i = leaf->first; i < leaf->first + leaf->count; i++) {
        const Texel *texel = &tree->texels[i];
        float distance = tree->published
                             ? hypotf((float)(texel->x - leaf->x) - half, (float)(texel->y - leaf->y) - half)
                             : glms_vec3_distance2(texel->position, leaf->shape.centre) +
                                   leaf->shape.spread * glms_vec3_distance2(texel->normal, leaf->shape.normal);
        if (distance >= least) continue;
        least = distance;
        best = i;
    }
    return best;
}

static Vpl vpl_of(const Tree *tree, const Leaf *leaf, size_t index, bool moving) {
    Vpl vpl = {.centre = central_texel(tree, leaf), .lit = 1};
    const Texel *centre = &tree->texels[vpl.centre];
    const Shape *shape = &leaf->shape;
    double area = 0, flux[3] = {0}, aligned = 0;
    for (Texel *texel = tree->texels + leaf->first; texel < tree->texels + leaf->first + leaf->count; texel++) {
        for (int c = 0; c < 3; c++) flux[c] += texel->flux.raw[c];
        area += texel->area;
        if (glms_vec3_dot(texel->normal, centre->normal) > 0.98f) aligned += weight_of(tree, texel);
        texel->vpl = (uint16_t)index;
    }
    vpl.flux = vec3_from(flux);
    vpl.position = centre->position;
    vpl.normal = centre->normal;
    vpl.radius = (float)sqrt(area / GLM_PI);
    if (!tree->published) {
        /* A floor with a few things on it is still a floor, and must not tilt toward them. */
        vpl.flatness =
            moving ? MAX(1 - 10 * shape->bend, 0) : glm_smoothstep(0.4f, 0.7f, (float)(aligned / shape->weight));
        if (shape->bend < 0.9f)
            vpl.normal = moving ? shape->normal : unit(glms_vec3_lerp(shape->normal, centre->normal, vpl.flatness));
        /* The mean glides as an object moves, where a texel would hop. */
        if (moving) vpl.position = shape->centre;
        /* That of a disc with the same variance. Unlike the area, it does not double where two lamps overlap. */
        vpl.radius = sqrtf(2 * shape->spread + centre->area / GLM_PIf);
        /* Nor is a row of posts a wall. */
        vpl.flatness *= glm_smoothstep(0.15f, 0.4f, (float)area / (GLM_PIf * vpl.radius * vpl.radius));
    }
    vpl.eye = along(centre->position, centre->normal, VPL_LIFT * vpl.radius);
    return vpl;
}

/* The gather gives back what softening takes from a flat wall of patches that are alike in size. Where small patches
 * lie within the reach of a large one they give it back already, and the large one must not do so again. */
static void yield_to_smaller(Vpl *vpls, size_t count) {
    for (Vpl *vpl = vpls; vpl < vpls + count; vpl++) {
        float reach = 4 * vpl->radius, radii = 0, found = 0;
        for (const Vpl *other = vpls; vpl->flatness > 0 && other < vpls + count; other++) {
            if (glms_vec3_distance2(other->position, vpl->position) > reach * reach ||
                glms_vec3_dot(other->normal, vpl->normal) < 0.9f)
                continue;
            radii += other->radius;
            found++;
        }
        if (found > 0) vpl->flatness *= glm_smoothstep(0.35f, 0.75f, radii / found / vpl->radius);
    }
}

static void find_neighbours(Tree *tree, const Snapshot *scene) {
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        const Mesh *mesh = instance->mesh;
        for (size_t p = 0; !instance->moving && p < mesh->parts.count; p++) {
            if (tree->neighbour_count == MOST_NEIGHBOURS) { /* so full a scene has something near every patch */
                tree->neighbour_count = 0;
                return;
            }
            tree->neighbours[tree->neighbour_count++] = part_bounds(instance, &mesh->parts.items[p]);
        }
    }
}

bool cluster_texels(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error) {
    size_t most = (size_t)(moving ? settings->moving_count : settings->count);
    set->vpls.count = 0;
    if (most == 0 || set->texels.count == 0) return true;
    Tree tree = {.texels = set->texels.items,
                 .faces = set->faces.items,
                 .settings = settings,
                 .published = settings->variant == VARIANT_PUBLISHED};
    if (!moving) find_neighbours(&tree, scene);
    bool ok = grow(&tree, set, most, error) && ARRAY_RESERVE(set->vpls, tree.leaves.count, error);
    for (size_t i = 0; ok && i < tree.leaves.count; i++)
        set->vpls.items[set->vpls.count++] = vpl_of(&tree, &tree.leaves.items[i], i, moving);
    yield_to_smaller(set->vpls.items, set->vpls.count);
    free(tree.leaves.items);
    return ok;
}
