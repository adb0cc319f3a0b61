/* The sky, and the settings of the transfer that shadows it. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Thing thing;
    Image *file;
    double color[3], rotation[3];
    double intensity, smoothing;
    const List *lights;
    int resolution, layout;
    bool animated, background;
    Image *sampled; /* what the script's `radiance` function last gave; the script owns it */
} Environment;

typedef enum { METHOD_RAYS, METHOD_HEMICUBE } BakeMethod;

typedef struct {
    Thing thing;
    int bands, samples, method, extra_vertices, variant;
    double bounces; /* infinite for "all" */
    bool shadowed;
    const char *cache;
} Transfer;

extern const Type environment_type, transfer_type;

/* How many vertices subdividing may add. The paper does not subdivide, so its variant does only if asked. */
int transfer_extra_vertices(const Transfer *transfer);

/* Whether what a point sees of the sky is found by drawing. */
static inline bool transfer_by_hemicube(const Transfer *transfer) {
    return transfer->shadowed && transfer->method == METHOD_HEMICUBE;
}

/* Whether the coefficients are made, kept and lit on the GPU. Bounces need rays, so they are baked on the CPU. */
static inline bool transfer_stays_on_gpu(const Transfer *transfer) {
    return transfer_by_hemicube(transfer) && transfer->bounces == 0;
}

/* Whether a bake without bounces probes the backs of vertices with a few rays, and skips those that get almost no sky.
 */
static inline bool transfer_probes_backs(const Transfer *transfer) {
    return !transfer->shadowed || (transfer->method == METHOD_RAYS && transfer->variant == VARIANT_IMPROVED);
}

/* A distant, even disc of light. */
typedef struct {
    vec3s direction; /* toward it, in the world */
    vec3s irradiance;
    float radius; /* in radians */
} Disc;

/* A scene's environment at one moment. Without one it is black. */
typedef struct {
    Image *image; /* equirectangular; NULL is white all over */
    vec3s tint;   /* multiplies it */
    mat3s world_from_sky;
    Disc discs[2 * LIMIT_LIGHTS];
    int disc_count;
    bool visible; /* as the background */
} Sky;

Sky sky_of(const Scene *scene);
Disc disc_of(const Light *sun);

/* Between unit vectors in the sky's frame and its image, which spans 0..1 from the top left. */
vec3s sky_direction(vec2s at);
vec2s sky_place(vec3s direction);

/* Untinted. A value that is negative or not finite counts as 0. */
vec3s sky_texel(const Image *image, int x, int y);

/* The solid angle of a texel in this row. */
double sky_texel_angle(int row, int width, int height);
