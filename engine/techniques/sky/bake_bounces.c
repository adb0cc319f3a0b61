/* Light that surfaces pass on (Sloan, Kautz and Snyder, "Precomputed Radiance Transfer for Real-Time Rendering in
 * Dynamic, Low-Frequency Lighting Environments"). Each site traces a few rays once and records the points that they
 * hit, so that a bounce is only a sum over those links. The last bounce, the one that is seen, gathers with more rays.
 */
#include "techniques/sky/bake_bounces.h"

#include "base/random.h"
#include "techniques/sky/bake_direct.h"
#include "techniques/sky/bake_sites.h"

/* The rays of a site of the mean width are the settings' directions over a divisor, or at least the fewest. */
enum { LINK_DIVISOR = 800, FEWEST_LINKS = 12, GATHER_DIVISOR = 100, FEWEST_GATHERED = 48, MOST_RAYS = 4096 };
enum { ROUGH_BOUNCES = 8, MOST_BOUNCES = 1000 };

/* Links to objects that are not baked name one of these normals, which follow the points. */
enum { NORMAL_COLUMNS = 32, NORMAL_ROWS = 16, NORMALS = NORMAL_COLUMNS * NORMAL_ROWS };

#define NARROWEST 0.35f /* a site's rays follow its width over the mean, between these two */
#define WIDEST 4.0f
#define SPOKE_REACH 0.99f
#define ROUGH_ALBEDO 0.7f
#define DIM 3e-4f           /* of an even sky: a site whose corners get less keeps to its links for the last bounce */
#define BURIED_LIGHT 0.25f  /* an enclosed site is buried if it gets less than this share of its brightest corner */
#define TOUCHING 0.1f       /* of a site's width: a surface this near covers it, as a box covers the floor */
#define NARROW_OPENING 0.1f /* of the sky */
#define LEAST_DIRECT 0.1f   /* light straight from the sky that is less than this share of all shows no noise */
#define LEAST_HIDDEN 1e-3f  /* a site from which less of the sky is hidden gathers no bounce */
#define SETTLED 2e-3        /* "all" bounces end when those to come would add about this share of the light */

/* Rough shares of the time, for the report of progress. */
#define LINK_SHARE 0.1
#define DIRECT_SHARE 0.35
#define BOUNCE_SHARE 0.1
#define GATHER_SHARE 0.45

typedef struct {
    uint32_t point;
    uint8_t roots[3]; /* square roots of the colour there, which keep dark colours precise */
} Link;

typedef struct {
    BakeState *state;
    Rays *rays; /* against the fine meshes, whose vertices the links name */
    Sites sites;
    size_t first_new; /* of the sites: those before it have their cuts and links */
    ARRAY(Link) links;
    bool *near_cut;              /* for each point, whether a surface crosses one of its triangles */
    size_t n;                    /* harmonics */
    float mean_width;            /* of the sites */
    float *rough;                /* for each point and normal, an estimate of its share of an even sky */
    float *at_sites, *at_points; /* three channels of transfer each; the normals follow the points */
} Bouncing;

static float mean_width(const Sites *sites) {
    double sum = 0;
    for (size_t i = 0; i < sites->list.count; i++) sum += sqrtf(sites->list.items[i].area);
    return (float)(sum / (double)MAX(sites->list.count, 1));
}

static int rays_of(const Bouncing *bouncing, const Site *site, int divisor, int fewest) {
    int usual = clamp_int(bouncing->state->settings->samples / divisor, fewest, MOST_RAYS);
    return (int)((float)usual * glm_clamp(sqrtf(site->area) / bouncing->mean_width, NARROWEST, WIDEST));
}

/* `spoke` leads along a triangle to its corner. It stops short, since a wall may meet the triangle there. */
static bool is_cut_off(const Bouncing *bouncing, vec3s origin, vec3s spoke) {
    return rays_blocked(bouncing->rays, origin, spoke, SPOKE_REACH);
}

static void find_cuts(void *context, size_t index) {
    const Bouncing *bouncing = context;
    Site *site = &bouncing->sites.list.items[bouncing->first_new + index];
    for (int c = 0; c < 3; c++) site->cut_off[c] = is_cut_off(bouncing, site->sample.origin, site->spokes[c]);
}

static bool mark_cuts(Bouncing *bouncing, Error *error) {
    const Sites *sites = &bouncing->sites;
    size_t first = bouncing->first_new;
    if (!bake_loop(bouncing->state, 0, sites->list.count - first, FEWEST_LINKS, find_cuts, bouncing, error))
        return false;
    for (size_t i = first; i < sites->list.count; i++) {
        const Site *site = &sites->list.items[i];
        for (int c = 0; c < 3; c++)
            bouncing->near_cut[site->corners[c]] |= site->cut_off[0] || site->cut_off[1] || site->cut_off[2];
    }
    return true;
}

/* One corner of the triangle, picked as often as it would weigh in an interpolation. If a wall crosses the triangle, a
 * corner on the hit's side of it is taken. */
static uint32_t point_hit(const Bouncing *bouncing, const Hit *hit, float chance, bool *behind) {
    const BakeState *state = bouncing->state;
    const Instance *instance = hit->instance;
    const uint32_t *vertices = instance->mesh->indices.items + 3 * (size_t)hit->triangle;
    int corner = chance < hit->weights.x ? 0 : chance < hit->weights.x + hit->weights.y ? 1 : 2;
    vec3s normal =
        transform_normal(&instance->world_from_mesh, instance->mesh->vertices.items[vertices[corner]].normal);
    bool back = glms_vec3_dot(normal, hit->face) < 0, cut = true;
    *behind = back != instance->mirrored;
    if (!instance->baked) return NO_POINT;
    uint32_t points[3];
    for (int c = 0; c < 3; c++) {
        points[c] = *bake_point(state, (size_t)(instance - state->fine.instances.items), vertices[c], back);
        cut = cut && bouncing->near_cut[points[c]];
    }
    for (int i = 0; cut && i < 3; i++) {
        int c = (corner + i) % 3;
        vec3s place = transform_point(&instance->world_from_mesh, instance->mesh->vertices.items[vertices[c]].position);
        if (!is_cut_off(bouncing, hit_exit(hit), glms_vec3_sub(place, hit->position))) return points[c];
    }
    return points[corner];
}

static uint32_t nearest_normal(vec3s normal) {
    vec2s at = sky_place(normal);
    return (uint32_t)(clamp_int((int)(at.y * NORMAL_ROWS), 0, NORMAL_ROWS - 1) * NORMAL_COLUMNS +
                      clamp_int((int)(at.x * NORMAL_COLUMNS), 0, NORMAL_COLUMNS - 1));
}

static bool trace(const Bouncing *bouncing, const Site *site, int ray, int count, vec2s shift, Hit *hit) {
    vec3s direction = lambert_direction(site->sample.normal, 1, lattice_point(ray, count, shift));
    return rays_hit(bouncing->rays, RAY_LIGHT, site->sample.origin, direction, 0, INFINITY, hit);
}

static vec3s color_of(const Hit *hit) { return glms_vec3_clamp(surface_diffuse(&hit->surface), 0, 1); }

static void link_site(void *context, size_t index) {
    const Bouncing *bouncing = context;
    Site *site = &bouncing->sites.list.items[bouncing->first_new + index];
    uint64_t random = hash_word(0, bouncing->first_new + index);
    vec2s shift = random_pair(&random);
    float touching = TOUCHING * sqrtf(site->area) * bouncing->sites.longest_edge;
    for (int i = 0; i < site->rays; i++) {
        Hit hit;
        bool behind;
        if (!trace(bouncing, site, i, site->rays, shift, &hit)) continue;
        Link *link = &bouncing->links.items[site->first_link + (size_t)site->link_count++];
        link->point = point_hit(bouncing, &hit, random_next(&random), &behind);
        if (link->point == NO_POINT) link->point = (uint32_t)bouncing->sites.point_count + nearest_normal(hit.normal);
        vec3s color = color_of(&hit);
        for (int c = 0; c < 3; c++) link->roots[c] = (uint8_t)lrintf(255 * sqrtf(color.raw[c]));
        site->enclosed += (float)(behind || hit.distance < touching) / (float)site->rays;
    }
}

static bool link_new_sites(Bouncing *bouncing, double share, Error *error) {
    Sites *sites = &bouncing->sites;
    size_t count = sites->list.count - bouncing->first_new, before = bouncing->links.count, total = before;
    for (size_t i = bouncing->first_new; i < sites->list.count; i++) {
        Site *site = &sites->list.items[i];
        site->rays = rays_of(bouncing, site, LINK_DIVISOR, FEWEST_LINKS);
        site->first_link = total;
        total += (size_t)site->rays;
    }
    if (!mark_cuts(bouncing, error) || !ARRAY_RESERVE(bouncing->links, total, error) ||
        !bake_loop(bouncing->state, share, count, 8 * (int)((total - before) / MAX(count, 1)), link_site, bouncing,
                   error))
        return false;
    bouncing->links.count = total;
    bouncing->first_new = sites->list.count;
    return true;
}

static bool link_sites(Bouncing *bouncing, double share, Error *error) {
    bouncing->mean_width = mean_width(&bouncing->sites);
    return (bouncing->near_cut = allocate(bouncing->sites.point_count, sizeof(bool), error)) &&
           link_new_sites(bouncing, share, error) && sites_add_at_corners(&bouncing->sites, error) &&
           link_new_sites(bouncing, 0, error);
}

static float brightest_corner(const float *rough, const Site *site) {
    return glms_vec3_max(VEC3(rough[site->corners[0]], rough[site->corners[1]], rough[site->corners[2]]));
}

/* Spreads an even sky over grey surfaces by the links alone, to learn which sites light reaches and which are buried.
 */
static bool light_roughly(Bouncing *bouncing, Error *error) {
    Sites *sites = &bouncing->sites;
    float *light = allocate(sites->list.count, sizeof *light, error);
    bool ok = light && (bouncing->rough = allocate(sites->point_count + NORMALS, sizeof(float), error));
    for (size_t i = 0; ok && i < NORMALS; i++) bouncing->rough[sites->point_count + i] = 1;
    sites_weigh(sites, WEIGH_CONNECTED);
    for (int round = 0; ok && round <= ROUGH_BOUNCES; round++) {
        for (size_t i = 0; i < sites->list.count; i++) {
            const Site *site = &sites->list.items[i];
            float sum = 0;
            for (int k = 0; k < site->link_count; k++)
                sum += bouncing->rough[bouncing->links.items[site->first_link + (size_t)k].point];
            light[i] = ((float)(site->rays - site->link_count) + ROUGH_ALBEDO * sum) / (float)site->rays;
        }
        if (round == ROUGH_BOUNCES) sites_weigh(sites, WEIGH_ALL);
        sites_average(sites, light, 1, bouncing->rough);
        for (size_t i = 0; round == 0 && i < sites->list.count; i++)
            sites->list.items[i].direct = brightest_corner(bouncing->rough, &sites->list.items[i]);
    }
    for (size_t i = 0; ok && i < sites->list.count; i++) {
        Site *site = &sites->list.items[i];
        site->light = light[i];
        site->buried =
            site->enclosed > MOSTLY_ENCLOSED && light[i] < BURIED_LIGHT * brightest_corner(bouncing->rough, site);
    }
    free(light);
    return ok;
}

static bool is_dim(const Bouncing *bouncing, const Site *site) {
    return site->buried || brightest_corner(bouncing->rough, site) < DIM;
}

/* A wide site that is lit through a narrow opening needs many directions, or it shows as a blotch. */
static bool needs_all_directions(const Bouncing *bouncing, const Site *site) {
    return !is_dim(bouncing, site) && sqrtf(site->area) >= bouncing->mean_width && site->direct < NARROW_OPENING &&
           site->direct > LEAST_DIRECT * brightest_corner(bouncing->rough, site);
}

/* Drops the sites that no light reaches, and lists the rest for the direct transfer. */
static bool keep_lit_sites(Bouncing *bouncing, Error *error) {
    BakeState *state = bouncing->state;
    Sites *sites = &bouncing->sites,
          kept = {.point_count = sites->point_count, .longest_edge = sites->longest_edge, .masses = sites->masses};
    bool ok = true;
    for (int minor = 0; minor < 2; minor++) {
        state->first_minor = kept.list.count;
        for (size_t i = 0; ok && i < sites->list.count; i++) {
            const Site *site = &sites->list.items[i];
            if (brightest_corner(bouncing->rough, site) > 0 && needs_all_directions(bouncing, site) != minor)
                ok = ARRAY_PUSH(kept.list, *site, error) && ARRAY_PUSH(state->points, site->sample, error);
        }
    }
    free(sites->list.items);
    *sites = kept;
    sites_weigh(sites, WEIGH_CONNECTED);
    return ok;
}

static float hidden_share(const Bouncing *bouncing, size_t index) {
    return 1 - bouncing->state->transfer[index * bouncing->n] / HARMONIC_0;
}

static void add_reflected(const Bouncing *bouncing, float *sum, uint32_t point, vec3s color) {
    size_t n = bouncing->n;
    for (size_t c = 0; c < 3; c++)
        add_scaled(sum + c * n, bouncing->at_points + (3 * (size_t)point + c) * n, color.raw[c], n);
}

/* Turns a site's sum over its hits into its transfer. Together the hits stand for the part of the sky that is hidden.
 */
static void add_direct(const Bouncing *bouncing, size_t index, int hits) {
    size_t n = bouncing->n;
    float weight = hits ? hidden_share(bouncing, index) / (float)hits : 0, *sum = bouncing->at_sites + index * 3 * n;
    for (size_t c = 0; c < 3; c++)
        for (size_t k = 0; k < n; k++)
            sum[c * n + k] = bouncing->state->transfer[index * n + k] + weight * sum[c * n + k];
}

static float *cleared_sum(const Bouncing *bouncing, size_t index) {
    return memset(bouncing->at_sites + index * 3 * bouncing->n, 0, 3 * bouncing->n * sizeof(float));
}

static void gather_by_links(void *context, size_t index) {
    const Bouncing *bouncing = context;
    const Site *site = &bouncing->sites.list.items[index];
    float *sum = cleared_sum(bouncing, index);
    for (int i = 0; i < site->link_count; i++) {
        const Link *link = &bouncing->links.items[site->first_link + (size_t)i];
        vec3s root = glms_vec3_scale(VEC3(link->roots[0], link->roots[1], link->roots[2]), 1.0f / 255);
        add_reflected(bouncing, sum, link->point, glms_vec3_mul(root, root));
    }
    add_direct(bouncing, index, site->link_count);
}

static void gather_by_rays(void *context, size_t index) {
    const Bouncing *bouncing = context;
    const Site *site = &bouncing->sites.list.items[index];
    if (is_dim(bouncing, site)) {
        gather_by_links(context, index);
        return;
    }
    float *sum = cleared_sum(bouncing, index);
    uint64_t random = hash_word(1, index);
    vec2s shift = random_pair(&random);
    int count = rays_of(bouncing, site, GATHER_DIVISOR, FEWEST_GATHERED), hits = 0;
    for (int i = 0; hidden_share(bouncing, index) > LEAST_HIDDEN && i < count; i++) {
        Hit hit;
        bool behind;
        if (!trace(bouncing, site, i, count, shift, &hit)) continue;
        hits++;
        vec3s color = color_of(&hit);
        uint32_t point = point_hit(bouncing, &hit, random_next(&random), &behind);
        if (point != NO_POINT) {
            add_reflected(bouncing, sum, point, color);
        } else { /* an object that is not baked reflects the unshadowed sky, as it is drawn */
            float open[MOST_HARMONICS];
            transfer_open(bouncing->state->settings->bands, hit.normal, open);
            for (size_t c = 0; c < 3; c++) add_scaled(sum + c * bouncing->n, open, color.raw[c], bouncing->n);
        }
    }
    add_direct(bouncing, index, hits);
}

/* Gives the points the light that comes straight from the sky. */
static bool start_bounces(Bouncing *bouncing, Error *error) {
    const Sites *sites = &bouncing->sites;
    size_t n = bouncing->n;
    if (!(bouncing->at_sites = allocate(sites->list.count, 3 * n * sizeof(float), error)) ||
        !(bouncing->at_points = allocate(sites->point_count + NORMALS, 3 * n * sizeof(float), error)))
        return false;
    for (size_t i = 0; i < 3 * (size_t)NORMALS; i++) {
        size_t row = i / 3 / NORMAL_COLUMNS, column = i / 3 % NORMAL_COLUMNS;
        vec3s normal = sky_direction(VEC2((column + 0.5) / NORMAL_COLUMNS, (row + 0.5) / NORMAL_ROWS));
        transfer_open(bouncing->state->settings->bands, normal, bouncing->at_points + (3 * sites->point_count + i) * n);
    }
    for (size_t i = 0; i < sites->list.count; i++) add_direct(bouncing, i, 0);
    sites_average(sites, bouncing->at_sites, 3 * n, bouncing->at_points);
    return true;
}

/* The light of all surfaces under an even sky, with each point's against its rough estimate, so that a dark room
 * counts as much as the bright roof over it. */
static double relative_light(const Bouncing *bouncing) {
    double sum = 0;
    for (size_t i = 0; i < bouncing->sites.point_count; i++)
        for (size_t c = 0; c < 3; c++)
            sum += (double)bouncing->at_points[(3 * i + c) * bouncing->n] * bouncing->sites.masses[i] /
                   MAX(bouncing->rough[i], DIM);
    return sum;
}

/* Adds all bounces but the last. Their gains fall like a geometric series, whose tail says when "all" may stop. */
static bool bounce_by_links(Bouncing *bouncing, double share, Error *error) {
    BakeState *state = bouncing->state;
    bool endless = isinf(state->settings->bounces);
    int count = endless ? MOST_BOUNCES : (int)state->settings->bounces;
    double light = relative_light(bouncing), gain = 0, done = state->done + share;
    for (int i = 1; i < count; i++) {
        if (!bake_loop(state, share / count, bouncing->sites.list.count, FEWEST_LINKS, gather_by_links, bouncing,
                       error))
            return false;
        sites_average(&bouncing->sites, bouncing->at_sites, 3 * bouncing->n, bouncing->at_points);
        double gain_before = gain;
        gain = relative_light(bouncing) - light;
        light += gain;
        if (gain <= 0 || (endless && gain * gain < SETTLED * light * (gain_before - gain))) break;
    }
    state->done = done;
    return true;
}

bool bake_with_bounces(BakeState *state, double share, Error *error) {
    const Transfer *settings = state->settings;
    Bouncing bouncing = {.state = state, .n = (size_t)settings->bands * (size_t)settings->bands};
    bool ok =
        (bouncing.rays = rays_of_casters(&state->fine, error)) && sites_place(&bouncing.sites, state, error) &&
        link_sites(&bouncing, LINK_SHARE * share, error) && light_roughly(&bouncing, error) &&
        keep_lit_sites(&bouncing, error) && bake_directly(state, DIRECT_SHARE * share, error) &&
        start_bounces(&bouncing, error) && bounce_by_links(&bouncing, BOUNCE_SHARE * share, error) &&
        bake_loop(state, GATHER_SHARE * share, bouncing.sites.list.count,
                  8 * MAX(settings->samples / GATHER_DIVISOR, FEWEST_GATHERED), gather_by_rays, &bouncing, error) &&
        sites_fit(&bouncing.sites, bouncing.at_sites, bouncing.n, bouncing.at_points, error);
    rays_free(bouncing.rays);
    sites_free(&bouncing.sites);
    free(bouncing.links.items);
    free(bouncing.near_cut);
    free(bouncing.rough);
    free(bouncing.at_sites);
    free(state->transfer);
    state->transfer = bouncing.at_points;
    return ok;
}
