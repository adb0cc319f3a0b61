#include "techniques/indirect/probes/probe_sky.h"

#include "base/random.h"

#define CAP_IN_MEANS 4.0

enum { BEAMS_A_DISC = 8 }; /* a disc is small, and takes this many times fewer beams than the image */

void probe_sky_take(ProbeSky *sky, const Scene *scene) {
    sky->sky = sky_of(scene);
    sky->sky_from_world = glms_mat3_transpose(sky->sky.world_from_sky);
}

/* The sum over the sphere of the luminance above a level. */
static double light_above(const Image *image, double level) {
    double sum = 0;
    for (int y = 0; y < image->height; y++) {
        double row = 0;
        for (int x = 0; x < image->width; x++) row += MAX(luminance(sky_texel(image, x, y)) - level, 0);
        sum += row * sky_texel_angle(y, image->width, image->height);
    }
    return sum;
}

/* The beams lie at even steps of the summed excess. */
static bool add_image_beams(ProbeSky *sky, int count, Error *error) {
    const Image *image = sky->sky.image;
    sky->cap = (float)(CAP_IN_MEANS * light_above(image, 0) / (4 * GLM_PI));
    double step = light_above(image, sky->cap) / count, sum = 0;
    int made = 0;
    for (int y = 0; step > 0 && y < image->height; y++) {
        double angle = sky_texel_angle(y, image->width, image->height);
        for (int x = 0; x < image->width; x++) {
            vec3s texel = sky_texel(image, x, y);
            sum += angle * MAX(luminance(texel) - sky->cap, 0);
            for (; made < count && (made + 0.5) * step < sum; made++) {
                vec2s within = sampler_pair(sampler_of(0, (uint32_t)made), 0);
                vec2s at =
                    VEC2(((float)x + within.x) / (float)image->width, ((float)y + within.y) / (float)image->height);
                Beam beam = {glms_mat3_mulv(sky->sky.world_from_sky, sky_direction(at)),
                             glms_vec3_scale(glms_vec3_mul(texel, sky->sky.tint), (float)step / luminance(texel))};
                if (!ARRAY_PUSH(sky->beams, beam, error)) return false;
            }
        }
    }
    return true;
}

bool probe_sky_make_beams(ProbeSky *sky, int count, Error *error) {
    sky->beams.count = 0;
    sky->cap = INFINITY;
    if (sky->sky.image && !add_image_beams(sky, count, error)) return false;
    int each = count / BEAMS_A_DISC;
    for (const Disc *disc = sky->sky.discs; disc < sky->sky.discs + sky->sky.disc_count; disc++) {
        for (int i = 0; i < each; i++) {
            vec3s way = lambert_direction(disc->direction, sinf(disc->radius), lattice_point(i, each, VEC2(0.5, 0)));
            Beam beam = {way, glms_vec3_divs(disc->irradiance, (float)each * glms_vec3_dot(way, disc->direction))};
            if (!ARRAY_PUSH(sky->beams, beam, error)) return false;
        }
    }
    return true;
}

vec3s probe_sky_found(const ProbeSky *sky, vec3s way) {
    const Image *image = sky->sky.image;
    if (!image) return sky->sky.tint;
    vec2s at = sky_place(glms_mat3_mulv(sky->sky_from_world, way));
    vec3s texel = sky_texel(image, clamp_int((int)(at.x * (float)image->width), 0, image->width - 1),
                            clamp_int((int)(at.y * (float)image->height), 0, image->height - 1));
    float bright = luminance(texel);
    return glms_vec3_scale(glms_vec3_mul(texel, sky->sky.tint), bright > sky->cap ? sky->cap / bright : 1);
}
