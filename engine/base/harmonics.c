#include "base/harmonics.h"

#include <pthread.h>

static float first_of_order[MOST_BANDS], steps[MOST_BANDS][MOST_BANDS][2];
static vec4s nodes[MOST_BANDS + 1][2 * MOST_HARMONICS];
static pthread_once_t tables_once = PTHREAD_ONCE_INIT;

/* Legendre's polynomial. */
static double legendre(int degree, double x) {
    double before = 1, value = 1;
    for (int l = 1; l <= degree; l++) {
        double next = ((2 * l - 1) * x * value - (l - 1) * before) / l;
        before = value;
        value = next;
    }
    return value;
}

/* Gauss's rule from pole to pole, its roots found by Newton's method, and even steps around. */
vec4s sphere_node(int rings, int index) {
    int ring = index / (2 * rings);
    double z = cos(GLM_PI * (ring + 0.75) / (rings + 0.5)), slope = 1;
    for (int step = 0; step < 5; step++) {
        double value = legendre(rings, z);
        slope = rings * (z * value - legendre(rings - 1, z)) / (z * z - 1);
        z -= value / slope;
    }
    double radius = sqrt(1 - z * z), angle = GLM_PI * (index + 0.5) / rings;
    return VEC4(radius * cos(angle), radius * sin(angle), z, 2 * GLM_PI / rings / ((1 - z * z) * slope * slope));
}

/* The recurrence of the associated Legendre polynomials, with the normalising factors folded in. */
static void fill_tables(void) {
    double first = HARMONIC_0;
    for (int m = 0; m < MOST_BANDS; m++) {
        if (m > 0) first *= -sqrt((2 * m + 1.0) / (2 * m));
        first_of_order[m] = (float)(m > 0 ? first * GLM_SQRT2 : first);
        for (int l = m + 1; l < MOST_BANDS; l++) {
            steps[l][m][0] = (float)sqrt((4.0 * l * l - 1) / (l * l - m * m));
            steps[l][m][1] = (float)sqrt(((l - 1.0) * (l - 1) - m * m) / fabs(4.0 * (l - 1) * (l - 1) - 1));
        }
    }
    for (int rings = 1; rings <= MOST_BANDS; rings++)
        for (int i = 0; i < 2 * rings * rings; i++) nodes[rings][i] = sphere_node(rings, i);
}

void harmonics_basis(int bands, vec3s direction, float *values) {
    pthread_once(&tables_once, fill_tables);
    float cosine = 1, sine = 0; /* the parts of (x + iy)^m */
    for (int m = 0; m < bands; m++) {
        float before = 0, value = first_of_order[m];
        for (int l = m; l < bands; l++) {
            if (l > m) {
                float next = steps[l][m][0] * (direction.z * value - steps[l][m][1] * before);
                before = value;
                value = next;
            }
            values[l * (l + 1) - m] = value * sine;
            values[l * (l + 1) + m] = value * cosine;
        }
        float turned = cosine * direction.x - sine * direction.y;
        sine = sine * direction.x + cosine * direction.y;
        cosine = turned;
    }
}

vec3s harmonics_evaluate(const Harmonics *function, int bands, vec3s direction) {
    float basis[MOST_HARMONICS] = {0};
    harmonics_basis(bands, direction, basis);
    vec3s sum = VEC3(0, 0, 0);
    for (int i = 0; i < bands * bands; i++) sum = along(sum, function->at[i], basis[i]);
    return sum;
}

void harmonics_add(Harmonics *function, int bands, vec3s direction, vec3s amount) {
    float basis[MOST_HARMONICS] = {0};
    harmonics_basis(bands, direction, basis);
    for (int i = 0; i < bands * bands; i++) function->at[i] = along(function->at[i], amount, basis[i]);
}

/* Projects the turned function again, by a rule that is exact for it. */
Harmonics harmonics_rotate(const Harmonics *function, int bands, mat3s turn) {
    pthread_once(&tables_once, fill_tables);
    Harmonics result = {0};
    for (int i = 0; i < 2 * bands * bands; i++) {
        vec3s direction = glms_vec3(nodes[bands][i]);
        vec3s value = harmonics_evaluate(function, bands, direction);
        harmonics_add(&result, bands, glms_mat3_mulv(turn, direction), glms_vec3_scale(value, nodes[bands][i].w));
    }
    return result;
}

mat3s harmonics_turn(const double degrees[3]) {
    double rows[3][3];
    rotation_from_degrees(degrees, rows);
    mat3s turn;
    for (int i = 0; i < 9; i++) turn.raw[i % 3][i / 3] = (float)rows[i / 3][i % 3];
    return turn;
}

/* Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance Environment Maps". */
float harmonics_cosine(int band) {
    static const float factors[MOST_BANDS] = {1, 2.0f / 3, 1.0f / 4, 0, -1.0f / 24, 0, 1.0f / 64, 0};
    return factors[band];
}

float harmonics_disc(int band, double radius) {
    if (radius < 1e-4) return 1;
    double edge = cos(radius);
    return (float)(2 * (legendre(band - 1, edge) - legendre(band + 1, edge)) / (2 * band + 1) / (1 - edge * edge));
}
