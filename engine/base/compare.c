#include "base/compare.h"

#include "base/flip.h"

enum { REACH = 3 };

/* Two images of one size, and for each pixel whether it is scored. */
typedef struct {
    const Image *image, *reference;
    const uint8_t *scored;
} Pair;

/* Sums over scored pixels: 1, a, b, a*a + b*b and a*b. */
typedef struct {
    double sums[5];
} Moments;

static void add_moments(Moments *to, const Moments *from, double sign) {
    for (int i = 0; i < 5; i++) to->sums[i] += sign * from->sums[i];
}

static void add_row(Moments *columns, const Pair *pair, int y, double sign) {
    const Image *image = pair->image, *reference = pair->reference;
    for (int x = 0; y >= 0 && y < image->height && x < image->width; x++) {
        size_t i = image_index(image, x, y);
        if (!pair->scored[i]) continue;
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

static bool sum_similarity(const Pair *pair, double *sum, Error *error) {
    const Image *image = pair->image;
    Moments *columns = allocate((size_t)image->width, sizeof *columns, error);
    if (!columns) return false;
    for (int y = -REACH; y < image->height; y++) {
        add_row(columns, pair, y + REACH, 1);
        add_row(columns, pair, y - REACH - 1, -1);
        Moments window = {0};
        for (int x = -REACH; y >= 0 && x < image->width; x++) {
            if (x + REACH < image->width) add_moments(&window, &columns[x + REACH], 1);
            if (x > REACH) add_moments(&window, &columns[x - REACH - 1], -1);
            if (x >= 0 && pair->scored[image_index(image, x, y)]) *sum += similarity(&window);
        }
    }
    free(columns);
    return true;
}

/* The lengths of the reference's gradient in each channel, by forward differences between scored pixels. */
static double sum_gradients(const Pair *pair) {
    const Image *reference = pair->reference;
    double sum = 0;
    for (int y = 0; y < reference->height; y++) {
        for (int x = 0; x < reference->width; x++) {
            size_t i = image_index(reference, x, y), below = i + (size_t)reference->width;
            if (!pair->scored[i]) continue;
            vec4s here = image_at(reference, i),
                  right = x + 1 < reference->width && pair->scored[i + 1] ? image_at(reference, i + 1) : here,
                  down = y + 1 < reference->height && pair->scored[below] ? image_at(reference, below) : here;
            for (int c = 0; c < 3; c++) {
                double dx = right.raw[c] - here.raw[c], dy = down.raw[c] - here.raw[c];
                sum += sqrt(dx * dx + dy * dy);
            }
        }
    }
    return sum;
}

/* Fills the map and the figures, which stay NaN if there is nothing finite to score. */
static void measure(const Pair *pair, double similar, Comparison *result) {
    const Image *image = pair->image, *reference = pair->reference;
    double absolute = 0, squared = 0, total = 0, clamped = 0, flip = 0;
    for (size_t i = 0; i < image_area(image); i++) {
        result->map->floats[i].w = 1;
        if (!pair->scored[i]) continue;
        vec4s a = image_at(image, i), b = image_at(reference, i);
        for (int c = 0; c < 3; c++) {
            double difference = result->map->floats[i].raw[c] = fabsf(a.raw[c] - b.raw[c]);
            absolute += difference;
            squared += difference * difference;
            total += fabsf(b.raw[c]);
            if ((image->bytes && a.raw[c] == 1 && b.raw[c] > 1) || (reference->bytes && b.raw[c] == 1 && a.raw[c] > 1))
                clamped += difference;
        }
        if (result->flip_map) flip += result->flip_map->floats[i].x;
    }
    if (result->scored == 0 || !isfinite(absolute)) return;
    double pixels = (double)result->scored, values = 3 * pixels, gradients = sum_gradients(pair);
    result->mae = absolute / values;
    result->rmse = sqrt(squared / values);
    result->psnr = -10 * log10(squared / values);
    result->ssim = similar / pixels;
    if (total > 0) result->relative = absolute / total;
    if (gradients > 0) result->edge = absolute / gradients;
    if (result->flip_map) result->flip = flip / pixels;
    if (absolute > 0) result->clamped = clamped / absolute;
}

static void find_scored(const Image *a, const Image *b, const Image *mask, uint8_t *scored, Comparison *result) {
    for (size_t i = 0; i < image_area(a); i++) {
        if ((a->scored && !a->scored[i]) || (b->scored && !b->scored[i])) continue;
        scored[i] = !mask || glms_vec3_max(glms_vec3_abs(glms_vec3(image_at(mask, i)))) > 0;
        if (scored[i]) result->scored++;
        else result->masked++;
    }
}

static bool same_size(const Image *a, const Image *b) { return a->width == b->width && a->height == b->height; }

bool image_compare(const Image *image, const Image *reference, CompareOptions options, Comparison *result,
                   Error *error) {
    *result =
        (Comparison){.mae = NAN, .rmse = NAN, .relative = NAN, .edge = NAN, .psnr = NAN, .ssim = NAN, .flip = NAN};
    if (!same_size(image, reference))
        return FAIL(error, "the images differ in size: %d x %d and %d x %d", image->width, image->height,
                    reference->width, reference->height);
    if (options.mask && !same_size(image, options.mask))
        return FAIL(error, "the mask and the images differ in size: %d x %d and %d x %d", options.mask->width,
                    options.mask->height, image->width, image->height);
    uint8_t *scored = allocate(image_area(image), 1, error);
    if (!scored) return false;
    find_scored(image, reference, options.mask, scored, result);
    Pair pair = {image, reference, scored};
    double similar = 0;
    if (sum_similarity(&pair, &similar, error))
        result->map = image_new(image->width, image->height, IMAGE_COLOR, error);
    if (result->map && options.flip) result->flip_map = flip_map(image, reference, scored, error);
    bool ok = result->map && (!options.flip || result->flip_map);
    if (ok) measure(&pair, similar, result);
    else shared_release(result->map);
    free(scored);
    return ok;
}
