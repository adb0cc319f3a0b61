#include "trace/film.h"

static void destroy(Shared *shared) {
    Film *film = (Film *)shared;
    shared_release(film->exact);
    for (int i = 0; i < FILM_REPLICATES; i++) lit_points_free(&film->lit[i]);
    free(film->sums);
    free(film->row_samples);
    free(film);
}

Film *film_new(int width, int height, Error *error) {
    Film *film = allocate(1, sizeof *film, error);
    if (!film) return NULL;
    shared_start(&film->shared, (size_t)width * (size_t)height * (sizeof(vec4s) + FILM_REPLICATES * sizeof(vec3s)),
                 destroy);
    if ((film->exact = image_new(width, height, IMAGE_COLOR, error)) &&
        (film->row_samples = allocate((size_t)height, sizeof(int), error)))
        return film;
    shared_release(film);
    return NULL;
}

static vec3s mean_at(const Film *film, size_t pixel, int samples) {
    vec3s sum = VEC3(0, 0, 0);
    for (size_t i = 0; film->sums && i < FILM_REPLICATES; i++)
        sum = glms_vec3_add(sum, film->sums[FILM_REPLICATES * pixel + i]);
    return along(glms_vec3(film->exact->floats[pixel]), sum, 1 / (float)MAX(samples, 1));
}

/* Two differences are summed over the image: between two replicates, and between the means of two pairs. If errors are
 * normal, the second is 1 / sqrt(2) of the first, and the mean of all four is off by half of the second. If light comes
 * from a few rare, bright samples, averaging does not shrink the difference, and the mean is off by all of it: by the
 * samples that came, and as much again by those that did not. The square of the ratio gives both, and what lies
 * between. */
float film_noise(const Film *film) {
    const Image *exact = film->exact;
    double singles = 0, pairs = 0, total = 0;
    for (int y = 0; film->sums && y < exact->height; y++) {
        int samples = film->row_samples[y];
        for (size_t pixel = image_index(exact, 0, y); samples > 0 && pixel < image_index(exact, 0, y + 1); pixel++) {
            if (exact->scored && !exact->scored[pixel]) continue;
            const vec3s *sums = &film->sums[FILM_REPLICATES * pixel];
            double scale = (double)FILM_REPLICATES / samples;
            for (int channel = 0; channel < 3; channel++) {
                double a = sums[0].raw[channel], b = sums[1].raw[channel], c = sums[2].raw[channel],
                       d = sums[3].raw[channel];
                if (film->run_length) {
                    singles += scale * (fabs(a - b) + fabs(c - d)) / 2;
                    pairs += scale * fabs((a + b) - (c + d)) / 2;
                    continue;
                }
                singles +=
                    scale * (fabs(a - b) + fabs(a - c) + fabs(a - d) + fabs(b - c) + fabs(b - d) + fabs(c - d)) / 6;
                pairs += scale * (fabs((a + b) - (c + d)) + fabs((a + c) - (b + d)) + fabs((a + d) - (b + c))) / 6;
            }
            total += glms_vec3_hadd(glms_vec3_abs(mean_at(film, pixel, samples)));
        }
    }
    if (!(singles > 0 && total > 0)) return 0;
    double ratio = MIN(pairs / singles, 1), square = ratio * ratio;
    if (square >= 0.5 || !film->run_length) return (float)(pairs * MAX(square, 0.5) / total);
    /* Runs of one sequence cancel each other's errors, so that twice the samples leave `ratio` of the error. The
     * variance of a pair's mean is that of the whole, plus that of half their difference. */
    return (float)(pairs * ratio / (2 * sqrt(1 - square)) / total);
}

Image *film_image(const Film *film, Error *error) {
    const Image *exact = film->exact;
    Image *image = image_new(exact->width, exact->height, exact->kind, error);
    if (image && exact->scored && !(image->scored = allocate(image_area(exact), 1, error))) {
        shared_release(image);
        return NULL;
    }
    if (!image) return NULL;
    if (exact->scored) memcpy(image->scored, exact->scored, image_area(exact));
    for (int y = 0; y < exact->height; y++)
        for (size_t pixel = image_index(exact, 0, y); pixel < image_index(exact, 0, y + 1); pixel++)
            image->floats[pixel] = glms_vec4(mean_at(film, pixel, film->row_samples[y]), 1);
    image->content = exact->content;
    image->noise = film_noise(film);
    return image;
}
