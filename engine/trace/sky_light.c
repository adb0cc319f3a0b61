#include "trace/sky_light.h"

#include "base/random.h"

/* Running sums of how far texels exceed the mean: over the rows, and then within each. */
struct SkySums {
    float bright_share; /* of the sky's light that is such excess */
    double sums[];
};

static double mean_luminance(const Image *image) {
    double sum = 0;
    for (int y = 0; y < image->height; y++) {
        double angle = sky_texel_angle(y, image->width, image->height);
        for (int x = 0; x < image->width; x++) sum += angle * luminance(sky_texel(image, x, y));
    }
    return sum / (4 * GLM_PI);
}

static const SkySums *sums_of(Image *image, Error *error) {
    SkySums *table = image->shared.attached[ATTACHED_SKY_SUMS].data;
    if (table) return table;
    if (!(table = allocate(1, sizeof *table + (image_area(image) + (size_t)image->height) * sizeof(double), error)))
        return NULL;
    double mean = mean_luminance(image), total = 0, *texels = table->sums + image->height;
    for (int y = 0; mean > 0 && y < image->height; y++) {
        double sum = 0;
        for (int x = 0; x < image->width; x++)
            texels[image_index(image, x, y)] = sum += MAX(luminance(sky_texel(image, x, y)) / mean - 1, 0);
        table->sums[y] = total += sum * sky_texel_angle(y, image->width, image->height);
    }
    table->bright_share = total > 1e-3 ? (float)(total / (4 * GLM_PI)) : 0;
    shared_attach(&image->shared, ATTACHED_SKY_SUMS, table, free);
    return table;
}

bool sky_light_start(SkyLight *light, const Scene *scene, Error *error) {
    *light = (SkyLight){.sky = sky_of(scene)};
    light->sky_from_world = glms_mat3_transpose(light->sky.world_from_sky);
    if (!light->sky.image) return true;
    if (!(light->sums = sums_of(light->sky.image, error))) return false;
    light->aimed_share = MIN(8 * light->sums->bright_share, 1);
    return true;
}

vec3s sky_light_background(const SkyLight *light, vec3s direction) {
    if (!light->sky.image) return light->sky.tint;
    vec2s at = sky_place(glms_mat3_mulv(light->sky_from_world, direction));
    vec4s value = image_sample(light->sky.image, VEC2(at.x, 1 - at.y), (const Wrap[]){WRAP_REPEAT, WRAP_CLAMP});
    return glms_vec3_mul(glms_vec3_maxv(glms_vec3(value), VEC3(0, 0, 0)), light->sky.tint);
}

static const double *row_sums(const SkyLight *light, int y) {
    return light->sums->sums + light->sky.image->height + image_index(light->sky.image, 0, y);
}

/* A texel's radiance over the density with which both kinds of ray together find it. */
static vec3s over_density(const SkyLight *light, int x, int y, float bsdf_density) {
    const double *row = row_sums(light, y);
    double excess = row[x] - (x > 0 ? row[x - 1] : 0);
    double aimed =
        light->aimed_share > 0 ? light->aimed_share * excess / light->sums->sums[light->sky.image->height - 1] : 0;
    return glms_vec3_divs(glms_vec3_mul(sky_texel(light->sky.image, x, y), light->sky.tint),
                          MAX(bsdf_density + (float)aimed, FLT_MIN));
}

vec3s sky_light_found(const SkyLight *light, vec3s direction, float bsdf_density) {
    const Image *image = light->sky.image;
    if (!image) return light->sky.tint;
    vec2s at = sky_place(glms_mat3_mulv(light->sky_from_world, direction));
    int x = clamp_int((int)(at.x * (float)image->width), 0, image->width - 1),
        y = clamp_int((int)(at.y * (float)image->height), 0, image->height - 1);
    return glms_vec3_scale(over_density(light, x, y, bsdf_density), bsdf_density);
}

static bool is_open(const Rays *rays, const Hit *hit, vec3s direction) {
    return glms_vec3_dot(direction, hit->normal) > 0 && glms_vec3_dot(direction, hit->face) > 0 &&
           !rays_blocked(rays, hit_exit(hit), direction, INFINITY);
}

/* Chooses a bright texel and a direction within it, unless no ray is to be aimed. */
static bool aim(const SkyLight *light, vec2s square, int *x, int *y, vec3s *direction) {
    const Image *image = light->sky.image;
    if (square.x >= light->aimed_share) return false;
    square.x = MIN(square.x / light->aimed_share, 1 - FLT_EPSILON / 2);
    *y = (int)sample_sums(light->sums->sums, (size_t)image->height, &square.x);
    *x = (int)sample_sums(row_sums(light, *y), (size_t)image->width, &square.y);
    double top = cos(GLM_PI * *y / image->height), bottom = cos(GLM_PI * (*y + 1) / image->height);
    double down = acos(fmax(fmin(top + (bottom - top) * square.x, 1), -1));
    *direction = glms_mat3_mulv(light->sky.world_from_sky,
                                sky_direction(VEC2(((float)*x + square.y) / (float)image->width, down / GLM_PI)));
    return true;
}

static vec3s aimed_light(const SkyLight *light, const Rays *rays, const Hit *hit, const Bsdf *bsdf, vec2s square) {
    int x, y;
    vec3s direction;
    if (!aim(light, square, &x, &y, &direction) || !is_open(rays, hit, direction)) return VEC3(0, 0, 0);
    return glms_vec3_mul(bsdf_response(bsdf, direction),
                         over_density(light, x, y, bsdf->model->density(bsdf, direction)));
}

vec3s sky_light_sample(const SkyLight *light, const Rays *rays, const Hit *hit, const Bsdf *bsdf, Sampler sampler,
                       uint32_t dimension) {
    if (light->aimed_share == 0 && light->sky.disc_count == 0) return VEC3(0, 0, 0);
    vec2s square = sampler_pair(sampler, dimension);
    vec3s sum = aimed_light(light, rays, hit, bsdf, square);
    for (const Disc *disc = light->sky.discs; disc < light->sky.discs + light->sky.disc_count; disc++) {
        vec3s direction = lambert_direction(disc->direction, sinf(disc->radius), square);
        if (is_open(rays, hit, direction))
            sum = along(sum, glms_vec3_mul(bsdf_response(bsdf, direction), disc->irradiance),
                        1 / glms_vec3_dot(direction, disc->direction));
    }
    return sum;
}
