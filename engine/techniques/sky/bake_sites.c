#include "techniques/sky/bake_sites.h"

#include "techniques/sky/bake_points.h"

/* The longest triangles get three sites: this many of them, or this part of all if that is more. */
enum { FEWEST_LONG = 20000, LONG_DIVISOR = 4 };

/* Each step toward the least-squares fit sharpens the light and its noise alike, so the fit stops early. */
enum { FIT_STEPS = 4 };

#define CUT_OFF_WEIGHT 1e-4f
#define BURIED_WEIGHT 1e-12f
#define DARK 0.01f          /* of an even sky */
#define LEAST_OF_MEAN 0.65f /* a fitted point keeps this share of the mean light around it */
#define NOISE 0.08f         /* about how far noise moves a fitted point, as a share of its light */
#define TOWARD_CORNER                                                                                                  \
    0.98f                 /* how far a site beside a corner lies along the way there from the site that it is made of */
#define CORNER_AREA 0.25f /* its area, as a share of that site's */
#define LEAST_AREA 1e-20f /* keeps the weights of triangles with no area above 0 */

static float longest_edge(const Instance *instance, uint32_t triangle) {
    vec3s p[3];
    instance_corners(instance, triangle, p);
    return glms_vec3_max(
        VEC3(glms_vec3_distance(p[0], p[1]), glms_vec3_distance(p[1], p[2]), glms_vec3_distance(p[2], p[0])));
}

static int longest_first(const void *left, const void *right) {
    float a = *(const float *)left, b = *(const float *)right;
    return (a < b) - (a > b);
}

/* Finds the longest edge of all, and the length from which a triangle counts as long. */
static bool measure_triangles(const Snapshot *fine, float *longest, float *long_from, Error *error) {
    ARRAY(float) lengths = {0};
    bool ok = true;
    for (size_t i = 0; i < fine->instances.count; i++) {
        const Instance *instance = &fine->instances.items[i];
        for (uint32_t t = 0; ok && instance->baked && t < mesh_triangles(instance->mesh); t++)
            ok = ARRAY_PUSH(lengths, longest_edge(instance, t), error);
    }
    if (ok && lengths.count) {
        qsort(lengths.items, lengths.count, sizeof(float), longest_first);
        size_t rank = MAX(FEWEST_LONG, lengths.count / LONG_DIVISOR);
        *longest = MAX(lengths.items[0], FLT_MIN);
        *long_from = rank < lengths.count ? lengths.items[rank] : 0;
    }
    free(lengths.items);
    return ok;
}

/* Three sites lie at the nodes of the Gauss rule that is exact for quadratics, and one lies in the middle. */
static bool add_sites(Sites *sites, const BakeState *state, size_t index, uint32_t triangle, int count, float longest,
                      Error *error) {
    const Instance *instance = &state->fine.instances.items[index];
    vec3s p[3];
    instance_corners(instance, triangle, p);
    float area = glms_vec3_norm(glms_vec3_cross(glms_vec3_divs(glms_vec3_sub(p[1], p[0]), longest),
                                                glms_vec3_divs(glms_vec3_sub(p[2], p[0]), longest)));
    for (int i = 0; i < 2 * count; i++) {
        bool back = i >= count;
        Site site = {.area = MAX(area / (float)count, LEAST_AREA)};
        vec3s position = VEC3(0, 0, 0), normal = VEC3(0, 0, 0);
        for (int c = 0; c < 3; c++) {
            const Vertex *vertex = mesh_corner(instance->mesh, triangle, c);
            site.weights.raw[c] = count == 1 ? 1.0f / 3 : c == i % 3 ? 2.0f / 3 : 1.0f / 6;
            site.corners[c] = *bake_point(state, index, (uint32_t)(vertex - instance->mesh->vertices.items), back);
            position = along(position, vertex->position, site.weights.raw[c]);
            normal = along(normal, vertex->normal, site.weights.raw[c]);
        }
        vec3s place = transform_point(&instance->world_from_mesh, position);
        for (int c = 0; c < 3; c++) site.spokes[c] = glms_vec3_sub(p[c], place);
        site.sample = sample_point_inside(instance, triangle, position, normal, back);
        if (!ARRAY_PUSH(sites->list, site, error)) return false;
    }
    return true;
}

bool sites_place(Sites *sites, BakeState *state, Error *error) {
    float longest = 1, long_from = 0;
    if (!bake_number_all_sides(state, &sites->point_count, error) ||
        !measure_triangles(&state->fine, &longest, &long_from, error) ||
        !(sites->masses = allocate(sites->point_count, sizeof(float), error)))
        return false;
    sites->longest_edge = longest;
    for (size_t i = 0; i < state->fine.instances.count; i++) {
        const Instance *instance = &state->fine.instances.items[i];
        for (uint32_t t = 0; instance->baked && t < mesh_triangles(instance->mesh); t++)
            if (!add_sites(sites, state, i, t, longest_edge(instance, t) > long_from ? 3 : 1, longest, error))
                return false;
    }
    return true;
}

static Site site_beside_corner(const Site *from, int corner) {
    vec3s step = glms_vec3_scale(from->spokes[corner], TOWARD_CORNER);
    Site site = {.sample = {glms_vec3_add(from->sample.origin, step), from->sample.normal},
                 .weights = glms_vec3_scale(from->weights, 1 - TOWARD_CORNER),
                 .area = MAX(CORNER_AREA * from->area, LEAST_AREA)};
    site.weights.raw[corner] += TOWARD_CORNER;
    for (int c = 0; c < 3; c++) {
        site.corners[c] = from->corners[c];
        site.spokes[c] = glms_vec3_sub(from->spokes[c], step);
    }
    return site;
}

bool sites_add_at_corners(Sites *sites, Error *error) {
    bool *served = allocate(sites->point_count, sizeof *served, error), ok = served != NULL;
    size_t count = sites->list.count;
    for (size_t i = 0; ok && i < count; i++) {
        const Site *site = &sites->list.items[i];
        for (int c = 0; c < 3; c++) served[site->corners[c]] |= !site->cut_off[c] || site->enclosed <= MOSTLY_ENCLOSED;
    }
    for (size_t i = 0; ok && i < count; i++) {
        const Site site = sites->list.items[i];
        for (int c = 0; ok && c < 3; c++) {
            ok = served[site.corners[c]] || ARRAY_PUSH(sites->list, site_beside_corner(&site, c), error);
            served[site.corners[c]] = true;
        }
    }
    free(served);
    return ok;
}

void sites_free(Sites *sites) {
    free(sites->list.items);
    free(sites->masses);
}

static float weight_at(const Sites *sites, const Site *site, int corner) {
    float weight = site->area * site->weights.raw[corner];
    if (sites->weighing == WEIGH_SHOWN && site->buried) return weight * BURIED_WEIGHT;
    if (sites->weighing == WEIGH_ALL || !site->cut_off[corner]) return weight;
    /* A vertex inside a wall follows the darker side, where a leak of light would show more than one of shade. */
    float darkness = sites->weighing == WEIGH_SHOWN ? DARK / (site->light + DARK) : 1;
    return weight * CUT_OFF_WEIGHT * darkness * darkness;
}

void sites_weigh(Sites *sites, Weighing weighing) {
    sites->weighing = weighing;
    memset(sites->masses, 0, sites->point_count * sizeof(float));
    for (size_t i = 0; i < sites->list.count; i++)
        for (int c = 0; c < 3; c++)
            sites->masses[sites->list.items[i].corners[c]] += weight_at(sites, &sites->list.items[i], c);
}

void sites_average(const Sites *sites, const float *at_sites, size_t size, float *at_points) {
    memset(at_points, 0, sites->point_count * size * sizeof(float));
    for (size_t i = 0; i < sites->list.count; i++) {
        const Site *site = &sites->list.items[i];
        for (int c = 0; c < 3; c++)
            add_scaled(at_points + site->corners[c] * size, at_sites + i * size,
                       weight_at(sites, site, c) / sites->masses[site->corners[c]], size);
    }
}

/* Draws a fitted point back toward the plain mean if they differ by no more than noise, or if the fit swings too low,
 * as it does beside a sharp edge of light. */
static void temper_fit(float *fitted, const float *mean, size_t size) {
    float change = 0, noise = 0, drop = mean[0] - fitted[0];
    for (size_t k = 0; k < size; k++) {
        change += (fitted[k] - mean[k]) * (fitted[k] - mean[k]);
        noise += NOISE * NOISE * mean[k] * mean[k];
    }
    float kept = change > 0 ? change / (change + noise) : 0;
    if (drop > 0) kept = MIN(kept, (1 - LEAST_OF_MEAN) * mean[0] / drop);
    for (size_t k = 0; k < size; k++) fitted[k] = mean[k] + kept * (fitted[k] - mean[k]);
}

/* The aim is that of Kavan, Bargteil and Sloan, "Least Squares Vertex Baking". Each step averages what the sites still
 * lack, and adds it. */
bool sites_fit(Sites *sites, float *at_sites, size_t harmonics, float *at_points, Error *error) {
    size_t size = 3 * harmonics, total = sites->point_count * size;
    float *mean = allocate(2 * total, sizeof(float), error);
    if (!mean) return false;
    sites_weigh(sites, WEIGH_SHOWN);
    memset(at_points, 0, total * sizeof(float));
    for (int round = 0; round < FIT_STEPS; round++) {
        float *step = round == 0 ? mean : mean + total;
        sites_average(sites, at_sites, size, step);
        add_scaled(at_points, step, 1, total);
        for (size_t i = 0; i < sites->list.count; i++) {
            const Site *site = &sites->list.items[i];
            for (int c = 0; c < 3; c++)
                add_scaled(at_sites + i * size, step + site->corners[c] * size, -site->weights.raw[c], size);
        }
    }
    for (size_t at = 0; at < total; at += harmonics) temper_fit(at_points + at, mean + at, harmonics);
    free(mean);
    return true;
}
