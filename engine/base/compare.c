#include "base/compare.h"

enum { REACH = 3 };

static bool is_scored(const Image *a, const Image *b, size_t i) {
    return (!a->scored || a->scored[i]) && (!b->scored || b->scored[i]);
}

/* Sums over scored pixels: 1, a, b, a*a + b*b and a*b. */
typedef struct {
    double sums[5];
} Moments;

static void add_moments(Moments *to, const Moments *from, double sign) {
    for (int i = 0; i < 5; i++) to->sums[i] += sign * from->sums[i];
}

static void add_row(Moments *columns, const Image *image, const Image *reference, int y, double sign) {
    for (int x = 0; y >= 0 && y < image->height && x < image->width; x++) {
        size_t i = image_index(image, x, y);
        if (!is_scored(image, reference, i)) continue;
        double a = luminance(glms_vec3(image_at(image, i))), b = luminance(glms_vec3(image_at(reference, i)));
        add_moments(&columns[x], &(Moments){{1, a, b, a * a + b * b, a * b}}, sign);
    }
}

/* Wang, Bovik, Sheikh and Simoncelli, "Image Quality Assessment: From Error Visibility to Structural Similarity". */
static double similarity(const Moments *window) {
    const double *s = window->sums, c1 = 0.01 * 0.01, c2 = 0.03 * 0.03;
    double a = s[1] / s[0], b = s[2] / s[0], squares = a * a + b * b;
    return (2 * a * b + c1) * (2 * (s[4] / s[0] - a * b) + c2) / ((squares + c1) * (s[3] / s[0] - squares + c2));
}

static bool sum_similarity(const Image *image, const Image *reference, double *sum, Error *error) {
    Moments *columns = allocate((size_t)image->width, sizeof *columns, error);
    if (!columns) return false;
    for (int y = -REACH; y < image->height; y++) {
        add_row(columns, image, reference, y + REACH, 1);
        add_row(columns, image, reference, y - REACH - 1, -1);
        Moments window = {0};
        for (int x = -REACH; y >= 0 && x < image->width; x++) {
            if (x + REACH < image->width) add_moments(&window, &columns[x + REACH], 1);
            if (x > REACH) add_moments(&window, &columns[x - REACH - 1], -1);
            if (x >= 0 && is_scored(image, reference, image_index(image, x, y))) *sum += similarity(&window);
        }
    }
    free(columns);
    return true;
}

bool image_compare(const Image *image, const Image *reference, Comparison *result, Error *error) {
    if (image->width != reference->width || image->height != reference->height)
        return FAIL(error, "the images differ in size: %d x %d and %d x %d", image->width, image->height,
                    reference->width, reference->height);
    double similar = 0, absolute = 0, squared = 0, total = 0, clamped = 0, scored = 0;
    if (!sum_similarity(image, reference, &similar, error)) return false;
    Image *map = image_new(image->width, image->height, IMAGE_COLOR, error);
    if (!map) return false;
    for (size_t i = 0; i < image_area(image); i++) {
        map->floats[i].w = 1;
        if (!is_scored(image, reference, i)) continue;
        vec4s a = image_at(image, i), b = image_at(reference, i);
        for (int c = 0; c < 3; c++) {
            double difference = map->floats[i].raw[c] = fabsf(a.raw[c] - b.raw[c]);
            absolute += difference;
            squared += difference * difference;
            total += fabsf(b.raw[c]);
            if ((image->bytes && a.raw[c] == 1 && b.raw[c] > 1) || (reference->bytes && b.raw[c] == 1 && a.raw[c] > 1))
                clamped += difference;
        }
        scored++;
    }
    double values = 3 * scored;
    if (scored == 0 || !isfinite(absolute)) *result = (Comparison){NAN, NAN, NAN, NAN, NAN, (size_t)scored, 0, map};
    else
        *result = (Comparison){.mae = absolute / values,
                               .rmse = sqrt(squared / values),
                               .relative = total > 0 ? absolute / total : NAN,
                               .psnr = -10 * log10(squared / values),
                               .ssim = similar / scored,
                               .scored = (size_t)scored,
                               .clamped = absolute > 0 ? clamped / absolute : 0,
                               .map = map};
    return true;
}
