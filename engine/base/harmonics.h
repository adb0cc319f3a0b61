/* Real spherical harmonics, with z as the pole and the Condon-Shortley sign. That of band l and order m, from -l to l,
 * has the index l (l + 1) + m. */
#pragma once

#include "base/maths.h"

enum { MOST_BANDS = 8, MOST_HARMONICS = MOST_BANDS * MOST_BANDS };

/* The value of the first harmonic, which is constant. */
#define HARMONIC_0 0.28209479177387814f

/* A coloured function on the sphere. */
typedef struct {
    vec3s at[MOST_HARMONICS];
} Harmonics;

static inline int harmonics_band(int index) { return (int)sqrtf((float)index); }

/* Fills bands * bands values for a unit vector. */
void harmonics_basis(int bands, vec3s direction, float *values);

vec3s harmonics_evaluate(const Harmonics *function, int bands, vec3s direction);

/* One term of a projection: `amount` is the function's value there times the solid angle that it stands for. */
void harmonics_add(Harmonics *function, int bands, vec3s direction, vec3s amount);

/* The function g for which g(turn * d) = function(d). The matrix is orthogonal, and may mirror. */
Harmonics harmonics_rotate(const Harmonics *function, int bands, mat3s turn);

/* The matrix that turns about the fixed axes x, then y, then z. */
mat3s harmonics_turn(const double degrees[3]);

/* What Lambert's max(cos, 0) / pi does to a band. */
float harmonics_cosine(int band);

/* The same for an even disc of this angular radius, in radians, that gives an irradiance of 1 when faced. */
float harmonics_disc(int band, double radius);

/* A node of a rule that integrates polynomials below degree 2 * rings exactly; there are 2 * rings^2 of them.
 * It is a direction with its solid angle. */
vec4s sphere_node(int rings, int index);
