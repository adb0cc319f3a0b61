/* Some rays follow Lambert's cosine and some are aimed at bright texels. Veach's balance heuristic joins the two. */
#include "trace/traced_sky.h"

#include "base/random.h"

static double mean_luminance(const Image *image) {
    double sum = 0;
    for (int y = 0; y < image->height; y++) {
        double angle = sky_texel_angle(y, image->width, image->height);
        for (int x = 0; x < image->width; x++) sum += angle * luminance(sky_texel(image, x, y));
    }
    return sum / (4 * GLM_PI);
}

bool traced_sky_start(TracedSky *traced, const Scene *scene, Error *error) {
    const Transfer *transfer = (const Transfer *)scene->transfer;
    *traced = (TracedSky){.sky = sky_of(scene), .bounces = transfer ? transfer->bounces : 0};
    traced->sky_from_world = glms_mat3_transpose(traced->sky.world_from_sky);
    const Image *image = traced->sky.image;
    if (!image) return true;
    if (!(traced->row_sums = allocate((size_t)image->height, sizeof(float), error)) ||
        !(traced->texel_sums = allocate(image_area(image), sizeof(float), error)))
        return false;
    double mean = mean_luminance(image), total = 0;
    for (int y = 0; mean > 0 && y < image->height; y++) {
        double sum = 0;
        for (int x = 0; x < image->width; x++) {
            sum += MAX(luminance(sky_texel(image, x, y)) / mean - 1, 0);
            traced->texel_sums[image_index(image, x, y)] = (float)sum;
        }
        total += sum * sky_texel_angle(y, image->width, image->height);
        traced->row_sums[y] = (float)total;
    }
    traced->bright_share = total > 1e-3 ? (float)(total / (4 * GLM_PI)) : 0;
    return true;
}

void traced_sky_free(TracedSky *traced) {
    free(traced->row_sums);
    free(traced->texel_sums);
}

vec3s traced_sky_background(const TracedSky *traced, vec3s direction) {
    if (!traced->sky.image) return traced->sky.tint;
    vec2s at = sky_place(glms_mat3_mulv(traced->sky_from_world, direction));
    vec4s value = image_sample(traced->sky.image, VEC2(at.x, 1 - at.y), (const Wrap[]){WRAP_REPEAT, WRAP_CLAMP});
    return glms_vec3_mul(glms_vec3_maxv(glms_vec3(value), VEC3(0, 0, 0)), traced->sky.tint);
}

static float step_at(const float *sums, int index) { return sums[index] - (index > 0 ? sums[index - 1] : 0); }

/* The index in which a fraction of the total falls. The fraction becomes the place within it. */
static int pick(const float *sums, int count, float *fraction) {
    float wanted = MIN(*fraction, 0.999999f) * sums[count - 1];
    int low = 0, high = count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (sums[middle] > wanted) high = middle;
        else low = middle + 1;
    }
    *fraction = 1 - (sums[low] - wanted) / MAX(step_at(sums, low), FLT_MIN);
    return low;
}

/* The sky in some direction. */
typedef struct {
    vec3s direction, radiance;
    float density; /* of the aimed rays, for each steradian */
} Sight;

static Sight sight_in_texel(const TracedSky *traced, vec3s direction, int x, int y) {
    const Image *image = traced->sky.image;
    const float *row = traced->texel_sums + image_index(image, 0, y);
    Sight sight = {direction, glms_vec3_mul(sky_texel(image, x, y), traced->sky.tint), 0};
    if (traced->bright_share > 0) sight.density = step_at(row, x) / traced->row_sums[image->height - 1];
    return sight;
}

static Sight sight_toward(const TracedSky *traced, vec3s direction) {
    const Image *image = traced->sky.image;
    if (!image) return (Sight){direction, traced->sky.tint, 0};
    vec2s at = sky_place(glms_mat3_mulv(traced->sky_from_world, direction));
    return sight_in_texel(traced, direction, clamp_int((int)(at.x * (float)image->width), 0, image->width - 1),
                          clamp_int((int)(at.y * (float)image->height), 0, image->height - 1));
}

static Sight aimed_sight(const TracedSky *traced, vec2s square) {
    const Image *image = traced->sky.image;
    int y = pick(traced->row_sums, image->height, &square.x);
    int x = pick(traced->texel_sums + image_index(image, 0, y), image->width, &square.y);
    double top = cos(GLM_PI * y / image->height), bottom = cos(GLM_PI * (y + 1) / image->height);
    double down = acos(fmax(fmin(top + (bottom - top) * square.x, 1), -1));
    vec3s direction = sky_direction(VEC2(((float)x + square.y) / (float)image->width, down / GLM_PI));
    return sight_in_texel(traced, glms_mat3_mulv(traced->sky.world_from_sky, direction), x, y);
}

static bool is_open(const Rays *rays, const Hit *hit, vec3s direction) {
    return glms_vec3_dot(direction, hit->normal) > 0 && glms_vec3_dot(direction, hit->face) > 0 &&
           !rays_blocked(rays, hit_exit(hit), direction, INFINITY);
}

static vec3s weighted(Sight sight, const Hit *hit, int spread, int aimed) {
    float lambert = MAX(glms_vec3_dot(sight.direction, hit->normal), 1e-6f) / GLM_PIf;
    return glms_vec3_scale(sight.radiance, lambert / ((float)spread * lambert + (float)aimed * sight.density));
}

static vec3s disc_light(const Disc *disc, const Rays *rays, const Hit *hit, int samples, uint64_t *random) {
    int count = disc->radius > 0 ? samples : 1;
    vec2s shift = random_pair(random);
    float sum = 0;
    for (int i = 0; i < count; i++) {
        vec3s direction = lambert_direction(disc->direction, sinf(disc->radius), lattice_point(i, count, shift));
        if (is_open(rays, hit, direction))
            sum += glms_vec3_dot(direction, hit->normal) / glms_vec3_dot(direction, disc->direction);
    }
    return glms_vec3_scale(disc->irradiance, sum / (float)count / GLM_PIf);
}

static vec3s gather(const TracedSky *traced, const Rays *rays, const Hit *hit, int samples, int bounces,
                    uint64_t *random) {
    int aimed = (int)ceilf((float)samples * MIN(traced->bright_share, 0.5f)), spread = MAX(samples - aimed, 1);
    vec3s sum = VEC3(0, 0, 0);
    vec2s shift = random_pair(random);
    for (int i = 0; i < spread; i++) {
        vec3s direction = lambert_direction(hit->normal, 1, lattice_point(i, spread, shift));
        Hit source;
        if (is_open(rays, hit, direction))
            sum = glms_vec3_add(sum, weighted(sight_toward(traced, direction), hit, spread, aimed));
        else if (bounces > 0 && glms_vec3_dot(direction, hit->face) > 0 &&
                 rays_hit(rays, RAY_LIGHT, hit_exit(hit), direction, 0, INFINITY, &source))
            sum = along(sum, gather(traced, rays, &source, 1, bounces - 1, random), 1 / (float)spread);
    }
    shift = random_pair(random);
    for (int i = 0; i < aimed; i++) {
        Sight sight = aimed_sight(traced, lattice_point(i, aimed, shift));
        if (is_open(rays, hit, sight.direction)) sum = glms_vec3_add(sum, weighted(sight, hit, spread, aimed));
    }
    for (int i = 0; i < traced->sky.disc_count; i++)
        sum = glms_vec3_add(sum, disc_light(&traced->sky.discs[i], rays, hit, samples, random));
    return glms_vec3_mul(sum, hit->surface.color);
}

vec3s traced_sky_light(const TracedSky *traced, const Rays *rays, const Hit *hit, int samples, uint64_t *random) {
    return gather(traced, rays, hit, samples, traced->bounces, random);
}
