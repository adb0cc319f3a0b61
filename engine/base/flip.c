#include "base/flip.h"

#include "base/parallel.h"

/* The paper's observer, 0.7 m from a screen that is 0.7 m and 3840 pixels wide. */
#define PIXELS_PER_DEGREE (3840 * M_PI / 180)

/* Three standard deviations, at that distance, of the widest colour filter and of the feature filters. */
enum { COLOR_RADIUS = 10, FEATURE_RADIUS = 9 };

/* The rows of the matrices between linear sRGB and CIE XYZ, and the white point. */
static const vec3s xyz_from_rgb[3] = {{{10135552.0f / 24577794, 8788810.0f / 24577794, 4435075.0f / 24577794}},
                                      {{2613072.0f / 12288897, 8788810.0f / 12288897, 887015.0f / 12288897}},
                                      {{1425312.0f / 73733382, 8788810.0f / 73733382, 70074185.0f / 73733382}}};
static const vec3s rgb_from_xyz[3] = {{{3.241003275f, -1.537398934f, -0.498615861f}},
                                      {{-0.969224334f, 1.875930071f, 0.041554224f}},
                                      {{0.055639423f, -0.204011202f, 1.057148933f}}};
static const vec3s white = {{0.950428545f, 1, 1.088900371f}};

/* The weights of a one-dimensional filter, with the pixel's own in the middle. */
enum { TAPS = 2 * COLOR_RADIUS + 1 };
typedef struct {
    float weights[TAPS];
} Kernel;

/* An image as the observer sees it, a plane of floats each: blurred opponent colours, and the strengths of features. */
enum { LUMINANCE, RED_GREEN, BLUE_YELLOW, EDGES, POINTS, PLANES };
typedef struct {
    float *planes[PLANES];
} Perceived;

typedef struct {
    int width, height;
    float *between, *spare; /* planes to work in */
} Workspace;

/* How values become the codes that are shown. Both images take the same, so that equal values give no error. */
typedef struct {
    float scale, offset;
    bool srgb;
} Display;

static vec3s transform(const vec3s rows[3], vec3s v) {
    return VEC3(glms_vec3_dot(rows[0], v), glms_vec3_dot(rows[1], v), glms_vec3_dot(rows[2], v));
}

/* YyCxCz without its offset and factors, which a blur leaves alone. */
static vec3s opponent_from_rgb(vec3s rgb) {
    vec3s xyz = glms_vec3_div(transform(xyz_from_rgb, rgb), white);
    return VEC3(xyz.y, xyz.x - xyz.y, xyz.y - xyz.z);
}

static vec3s rgb_from_opponent(vec3s opponent) {
    vec3s xyz = VEC3(opponent.x + opponent.y, opponent.x, opponent.x - opponent.z);
    return glms_vec3_clamp(transform(rgb_from_xyz, glms_vec3_mul(xyz, white)), 0, 1);
}

static float lab_curve(float t) {
    const float knee = 6.0f / 29;
    return t > knee * knee * knee ? cbrtf(t) : t / (3 * knee * knee) + 4.0f / 29;
}

/* CIELAB, with chroma that fades in the dark (the Hunt effect). */
static vec3s hunt_lab_from_rgb(vec3s rgb) {
    vec3s xyz = glms_vec3_div(transform(xyz_from_rgb, rgb), white);
    float x = lab_curve(xyz.x), y = lab_curve(xyz.y), z = lab_curve(xyz.z), lightness = 116 * y - 16;
    return VEC3(lightness, 0.01f * lightness * 500 * (x - y), 0.01f * lightness * 200 * (y - z));
}

/* The HyAB distance, raised to the paper's power. */
static float color_distance(vec3s rgb, vec3s other) {
    vec3s difference = glms_vec3_sub(hunt_lab_from_rgb(rgb), hunt_lab_from_rgb(other));
    return powf(fabsf(difference.x) + hypotf(difference.y, difference.z), 0.7f);
}

/* Scales the positive weights to sum to 1, and the negative ones to -1. Gives what the positive ones summed to. */
static float normalize(Kernel *kernel) {
    float sums[2] = {0, 0};
    for (int i = 0; i < TAPS; i++) sums[kernel->weights[i] < 0] += fabsf(kernel->weights[i]);
    for (int i = 0; i < TAPS; i++) kernel->weights[i] /= sums[kernel->weights[i] < 0];
    return sums[0];
}

/* A Gaussian term of a contrast sensitivity function, with the paper's a and b. Gives its weight over the plane. */
static float sensitivity_kernel(double a, double b, Kernel *kernel) {
    for (int i = 0; i < TAPS; i++) {
        double degrees = (i - COLOR_RADIUS) / PIXELS_PER_DEGREE;
        kernel->weights[i] = (float)exp(-M_PI * M_PI * degrees * degrees / b);
    }
    double sum = normalize(kernel);
    return (float)(a * sqrt(M_PI / b) * sum * sum);
}

/* A Gaussian of the width of an edge, 0.082 degrees, or its first or second derivative. */
static Kernel feature_kernel(int derivative) {
    const double sigma = 0.5 * 0.082 * PIXELS_PER_DEGREE;
    Kernel kernel = {0};
    for (int i = -FEATURE_RADIUS; i <= FEATURE_RADIUS; i++) {
        double t = i / sigma, factors[] = {1, -t, t * t - 1};
        kernel.weights[i + COLOR_RADIUS] = (float)(factors[derivative] * exp(-t * t / 2));
    }
    normalize(&kernel);
    return kernel;
}

typedef struct {
    const Workspace *space;
    const Kernel *kernel;
    const float *from;
    float *to;
} Convolution;

static void convolve_across(void *context, size_t y) {
    const Convolution *job = context;
    int width = job->space->width;
    const float *from = job->from + y * (size_t)width;
    for (int x = 0; x < width; x++) {
        float sum = 0;
        for (int i = 0; i < TAPS; i++)
            sum += job->kernel->weights[i] * from[MIN(MAX(x + i - COLOR_RADIUS, 0), width - 1)];
        job->to[y * (size_t)width + (size_t)x] = sum;
    }
}

static void convolve_down(void *context, size_t y) {
    const Convolution *job = context;
    size_t width = (size_t)job->space->width;
    float *to = job->to + y * width;
    for (size_t x = 0; x < width; x++) to[x] = 0;
    for (int i = 0; i < TAPS; i++) {
        int row = MIN(MAX((int)y + i - COLOR_RADIUS, 0), job->space->height - 1);
        const float *from = job->from + (size_t)row * width, weight = job->kernel->weights[i];
        for (size_t x = 0; x < width; x++) to[x] += weight * from[x];
    }
}

/* `from` and `to` may be the same plane. The pixels of the border repeat beyond it. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the second job writes to it. */
static void convolve(const Workspace *space, const float *from, const Kernel *across, const Kernel *down, float *to) {
    parallel_for((size_t)space->height, convolve_across, &(Convolution){space, across, from, space->between});
    parallel_for((size_t)space->height, convolve_down, &(Convolution){space, down, space->between, to});
}

static void find_features(const Workspace *space, const float *luminances, int derivative, float *strengths) {
    Kernel smooth = feature_kernel(0), detect = feature_kernel(derivative);
    convolve(space, luminances, &detect, &smooth, strengths);
    convolve(space, luminances, &smooth, &detect, space->spare);
    for (size_t i = 0; i < (size_t)space->width * (size_t)space->height; i++)
        strengths[i] = hypotf(strengths[i], space->spare[i]);
}

static void blur_colors(const Workspace *space, const Perceived *seen) {
    Kernel kernel;
    sensitivity_kernel(1, 0.0047, &kernel);
    convolve(space, seen->planes[LUMINANCE], &kernel, &kernel, seen->planes[LUMINANCE]);
    sensitivity_kernel(1, 0.0053, &kernel);
    convolve(space, seen->planes[RED_GREEN], &kernel, &kernel, seen->planes[RED_GREEN]);
    /* This filter is a sum of two Gaussians, so it is separable only term by term. */
    float *plane = seen->planes[BLUE_YELLOW], wide = sensitivity_kernel(34.1, 0.04, &kernel);
    convolve(space, plane, &kernel, &kernel, space->spare);
    float narrow = sensitivity_kernel(13.5, 0.025, &kernel);
    convolve(space, plane, &kernel, &kernel, plane);
    for (size_t i = 0; i < (size_t)space->width * (size_t)space->height; i++)
        plane[i] = (wide * space->spare[i] + narrow * plane[i]) / (wide + narrow);
}

/* The greatest finite depth that either image shows. */
static float greatest_depth(const Image *image, const Image *reference, const uint8_t *scored) {
    float greatest = FLT_MIN;
    for (size_t i = 0; i < image_area(image); i++) {
        float depth = fmaxf(image_at(reference, i).x, scored[i] ? image_at(image, i).x : 0);
        if (isfinite(depth)) greatest = MAX(greatest, depth);
    }
    return greatest;
}

/* A PFM or HDR file is read as colour whatever it holds, so an image of another kind decides. */
static Display display_for(const Image *image, const Image *reference, const uint8_t *scored) {
    ImageKind kind = reference->kind == IMAGE_COLOR ? image->kind : reference->kind;
    if (kind == IMAGE_NORMAL) return (Display){.scale = 0.5f, .offset = 0.5f};
    if (kind == IMAGE_DEPTH) return (Display){.scale = 1 / greatest_depth(image, reference, scored)};
    return (Display){.scale = 1, .srgb = kind == IMAGE_COLOR};
}

static void perceive(const Workspace *space, const Image *image, const Image *reference, const uint8_t *scored,
                     Display display, const Perceived *seen) {
    float light_of_code[256];
    for (int code = 0; code < 256; code++) light_of_code[code] = linear_from_srgb((float)code / 255);
    for (size_t i = 0; i < image_area(image); i++) {
        vec3s rgb = glms_vec3(image_at(scored[i] ? image : reference, i));
        for (int c = 0; c < 3; c++)
            rgb.raw[c] = light_of_code[image_code(rgb.raw[c] * display.scale + display.offset, display.srgb)];
        vec3s opponent = opponent_from_rgb(rgb);
        for (int c = 0; c < 3; c++) seen->planes[c][i] = opponent.raw[c];
    }
    find_features(space, seen->planes[LUMINANCE], 1, seen->planes[EDGES]);
    find_features(space, seen->planes[LUMINANCE], 2, seen->planes[POINTS]);
    blur_colors(space, seen);
}

static vec3s color_at(const Perceived *seen, size_t i) {
    return rgb_from_opponent(
        VEC3(seen->planes[LUMINANCE][i], seen->planes[RED_GREEN][i], seen->planes[BLUE_YELLOW][i]));
}

/* Distances up to 0.4 of the greatest take 0.95 of the range. A difference in features then raises the error. */
static float error_at(const Perceived *a, const Perceived *b, size_t i, float greatest) {
    float distance = color_distance(color_at(a, i), color_at(b, i)), knee = 0.4f * greatest;
    float color = distance < knee ? 0.95f * distance / knee : 0.95f + 0.05f * (distance - knee) / (greatest - knee);
    float edges = fabsf(a->planes[EDGES][i] - b->planes[EDGES][i]),
          points = fabsf(a->planes[POINTS][i] - b->planes[POINTS][i]);
    return powf(color, 1 - sqrtf(MAX(edges, points) / (float)M_SQRT2));
}

Image *flip_map(const Image *image, const Image *reference, const uint8_t *scored, Error *error) {
    size_t area = image_area(image);
    float *room = allocate(area * (2 * PLANES + 2), sizeof *room, error);
    Image *map = room ? image_new(image->width, image->height, IMAGE_DATA, error) : NULL;
    if (map) {
        Workspace space = {image->width, image->height, room, room + area};
        Perceived a, b;
        for (size_t plane = 0; plane < PLANES; plane++) {
            a.planes[plane] = room + (2 + plane) * area;
            b.planes[plane] = room + (2 + PLANES + plane) * area;
        }
        Display display = display_for(image, reference, scored);
        perceive(&space, image, reference, scored, display, &a);
        perceive(&space, reference, reference, scored, display, &b);
        float greatest = color_distance(VEC3(0, 1, 0), VEC3(0, 0, 1));
        for (size_t i = 0; i < area; i++) {
            float value = scored[i] ? error_at(&a, &b, i, greatest) : 0;
            map->floats[i] = VEC4(value, value, value, 1);
        }
    }
    free(room);
    return map;
}
