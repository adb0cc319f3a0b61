#include "techniques/sky/sky_harmonics.h"

#include "base/random.h"

enum { COLUMNS = 256, ROWS = 128, TEST_NORMALS = 256 };

#define SPOT_CONTRAST 12      /* a spot is what exceeds this many times the sky's mean */
#define SMOOTHING_STEP 0.0005 /* of the search for the least smoothing */
#define RINGING_SLACK 1e-3    /* the share of the spots' mean light that their negative lobes may always take */

typedef struct {
    vec3s light; /* radiance times solid angle */
    float angle;
} Cell;

/* Every texel counts, however small and bright; large ones are cut into pieces. */
static vec3s fill_cells(Cell *cells, const Image *image) {
    int across = (COLUMNS + image->width - 1) / image->width, down = (ROWS + image->height - 1) / image->height;
    int width = image->width * across, height = image->height * down;
    vec3s least = glms_vec3_broadcast(FLT_MAX);
    for (int y = 0; y < height; y++) {
        float angle = (float)sky_texel_angle(y, width, height);
        Cell *row = cells + (2 * y + 1) * ROWS / (2 * height) * COLUMNS;
        for (int x = 0; x < width; x++) {
            Cell *cell = row + (2 * x + 1) * COLUMNS / (2 * width);
            vec3s value = sky_texel(image, x / across, y / down);
            cell->light = along(cell->light, value, angle);
            cell->angle += angle;
            least = glms_vec3_minv(least, value);
        }
    }
    return least;
}

bool sky_project(SkyProjection *projection, const Image *image, Error *error) {
    if (image && projection->image == image->shared.id) return true;
    *projection = (SkyProjection){.least = VEC3(1, 1, 1)};
    if (!image) {
        projection->even.at[0] = glms_vec3_broadcast(1 / HARMONIC_0);
        return true;
    }
    Cell *cells = allocate((size_t)COLUMNS * ROWS, sizeof *cells, error);
    if (!cells) return false;
    projection->image = image->shared.id;
    projection->least = fill_cells(cells, image);
    double mean = 0;
    for (int i = 0; i < COLUMNS * ROWS; i++) mean += glms_vec3_max(cells[i].light) / (4 * GLM_PI);
    for (int y = 0; y < ROWS; y++) {
        Harmonics row = {0}; /* summed apart, to keep a float's precision */
        for (int x = 0; x < COLUMNS; x++) {
            const Cell *cell = &cells[y * COLUMNS + x];
            vec3s direction = sky_direction(VEC2((x + 0.5) / COLUMNS, (y + 0.5) / ROWS));
            float cap = (float)(SPOT_CONTRAST * mean) * cell->angle, peak = glms_vec3_max(cell->light);
            float kept = peak > cap ? cap / peak : 1;
            harmonics_add(&row, MOST_BANDS, direction, glms_vec3_scale(cell->light, kept));
            if (kept < 1)
                harmonics_add(&projection->spots, MOST_BANDS, direction, glms_vec3_scale(cell->light, 1 - kept));
        }
        for (int i = 0; i < MOST_HARMONICS; i++)
            projection->even.at[i] = glms_vec3_add(projection->even.at[i], row.at[i]);
    }
    free(cells);
    return true;
}

static float damping(int band, double smoothing) { return (float)exp(-smoothing * band * (band + 1)); }

/* The least smoothing at which the spots' negative lobes take under half of what the even sky gives any surface. */
static double least_smoothing(const Harmonics *even, const Harmonics *spots, int bands) {
    double smoothing = 0, slack = RINGING_SLACK * HARMONIC_0 * luminance(spots->at[0]);
    for (int n = 0; n < TEST_NORMALS && slack > 0; n++) {
        float basis[MOST_HARMONICS] = {0}, by_band[MOST_BANDS] = {0}, spare = 0;
        harmonics_basis(bands, even_direction(lattice_point(n, TEST_NORMALS, VEC2(0.5, 0))), basis);
        for (int i = 0; i < bands * bands; i++) {
            float weight = basis[i] * harmonics_cosine(harmonics_band(i));
            by_band[harmonics_band(i)] += weight * luminance(spots->at[i]);
            spare += weight * luminance(even->at[i]) / 2;
        }
        for (int step = 0; step < 2000; step++) {
            double light = MAX(spare, 0) + slack;
            for (int l = 0; l < bands; l++) light += by_band[l] * damping(l, smoothing);
            if (light >= 0) break;
            smoothing += SMOOTHING_STEP;
        }
    }
    return smoothing;
}

SkyLight sky_light(const SkyProjection *projection, const Sky *sky, int bands, double smoothing) {
    Harmonics even = {0}, spots = {0};
    for (int i = 0; i < bands * bands; i++) {
        even.at[i] = glms_vec3_mul(projection->even.at[i], sky->tint);
        spots.at[i] = glms_vec3_mul(projection->spots.at[i], sky->tint);
    }
    for (int d = 0; d < sky->disc_count; d++) {
        const Disc *disc = &sky->discs[d];
        float basis[MOST_HARMONICS] = {0};
        harmonics_basis(bands, glms_mat3_mulv(glms_mat3_transpose(sky->world_from_sky), disc->direction), basis);
        for (int i = 0; i < bands * bands; i++)
            spots.at[i] =
                along(spots.at[i], disc->irradiance, basis[i] * harmonics_disc(harmonics_band(i), disc->radius));
    }
    /* In the sky's frame, so that the choice holds still as the sky turns. */
    if (isnan(smoothing)) smoothing = least_smoothing(&even, &spots, bands);
    for (int i = 0; i < bands * bands; i++)
        spots.at[i] = glms_vec3_scale(spots.at[i], damping(harmonics_band(i), smoothing));
    return (SkyLight){harmonics_rotate(&even, bands, sky->world_from_sky),
                      harmonics_rotate(&spots, bands, sky->world_from_sky),
                      glms_vec3_mul(projection->least, sky->tint)};
}
