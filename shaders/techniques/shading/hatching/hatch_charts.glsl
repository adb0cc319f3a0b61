// Charts: the flat coordinates in which strokes are laid on a surface or in a shadow.
// Checked with: HATCH_SLANTED
#include "techniques/shading/hatching/hatch_tone.glsl"
#include "techniques/shading/hatching/hatch_varyings.glsl"

#ifndef HATCH_SIZE
#define HATCH_SIZE 256
#endif

uniform sampler2DArray art_map;           // three tones a layer; alpha is the tone before them
const float art_size = float(HATCH_SIZE); // in texels
#ifdef HATCH_SLANTED
uniform vec2 art_along;    // the way that its first strokes run
uniform vec2 stroke_slant; // cosine and sine of the angle that they should have
#else
const vec2 art_along = vec2(1, 0), stroke_slant = vec2(1, 0);
#endif
#define pen_size PEN(paper).w
#define darkness PEN(ink).w
uniform float target_pixel;  // the side of a pixel at the camera's target
uniform float caster_radius; // of the first light's largest caster

// A flat map of a surface, with x along the first strokes and y along those that cross them.
struct Chart {
    vec2 at, per_column, per_row;
};

// How far strokes lean, in radians: on level surfaces, on upright ones, and in projected shadows. Chosen by eye.
const float LEVEL_LEAN = 0.2, UPRIGHT_LEAN = 0.6, SHADOW_LEAN = -0.6;

// Turns coordinates by `lean` and shears them, so that the second layer of strokes crosses the first obliquely.
mat2 stroke_axes(float lean) {
    vec2 along = mat2(stroke_slant, -stroke_slant.y, stroke_slant.x) * vec2(cos(lean), sin(lean));
    vec2 across = vec2(-along.y, along.x);
    const vec2 SHEAR = vec2(0.9, 0.44); // the cosine and sine of 26 degrees, so the layers cross at 64
    return transpose(mat2(along * SHEAR.x + across * SHEAR.y, across));
}

vec2 in_art_map(vec2 at) { return at.x * art_along + at.y * vec2(art_along.y, -art_along.x); }

// How many tiles of this many texels to lay on a unit of this length, if their size is fixed: a power of two, such that
// the finest level serves a little nearer than the camera's target.
float fixed_tiles(float unit, float texels) { return exp2(ceil(log2(unit / (target_pixel * pen_size * texels)))); }

// A surface has a chart for each of its mesh's three axes, as in triplanar mapping.
struct SurfaceCharts {
    vec3 per_column, per_row; // the change of stroke_position from pixel to pixel
    vec3 shares;              // of the tone, for each axis whose chart has not been taken yet
};

#ifdef HAS_FACETS
const int MOST_CHARTS = 1;
#else
const int MOST_CHARTS = 3;
#endif

SurfaceCharts surface_charts() {
    vec3 per_column = dFdx(stroke_position), per_row = dFdy(stroke_position), facing = abs(stroke_normal);
#ifdef HAS_FACETS
    // A flat face takes one chart. The weights settle the tie at 45 degrees, which rounding would leave to chance.
    const vec3 TIE_BREAK = vec3(0.98, 1, 0.99);
    vec3 shares = facing * TIE_BREAK;
#else
    // The derivatives are projected along the view onto the smooth surface's tangent plane. Otherwise each triangle
    // would choose its own size of tile.
    const float GRAZING = 0.01;     // bounds that projection at silhouettes: the square of a cosine of 0.1
    const float LEAST_FACING = 0.8; // an axis has a share if the surface faces it this much, relative to the best
    float cosine = dot(stroke_eye, stroke_normal);
    vec3 slide = stroke_eye * (cosine / (cosine * cosine + GRAZING * dot(stroke_normal, stroke_normal) + 1e-30));
    per_column -= slide * dot(per_column, stroke_normal);
    per_row -= slide * dot(per_row, stroke_normal);
    vec3 shares = max(facing / max(max(facing.x, facing.y), max(facing.z, 1e-30)) - LEAST_FACING, 0.0);
    shares /= max(shares.x + shares.y + shares.z, 1e-30);
#endif
    return SurfaceCharts(per_column, per_row, shares);
}

// Takes out the chart with the largest share. Callers loop until no share is left, since most pixels need one chart
// and a software driver skips only loops, not branches.
Chart take_chart(inout SurfaceCharts charts, out float share) {
    vec3 shares = charts.shares;
    share = max(max(shares.x, shares.y), shares.z);
    vec3 axis = shares.x == share ? vec3(1, 0, 0) : shares.y == share ? vec3(0, 1, 0) : vec3(0, 0, 1);
    vec3 right = vec3(axis.y + axis.z, 0, -axis.x), up = vec3(0, axis.x + axis.z, -axis.y);
    right *= dot(axis, stroke_normal) < 0.0 && axis.y == 0.0 ? -1.0 : 1.0;
    mat3x2 flatten =
        (axis.y > 0.0 ? stroke_axes(LEVEL_LEAN) : stroke_axes(UPRIGHT_LEAN)) * transpose(mat2x3(right, up));
    if (MOST_CHARTS == 1) share = 1.0;
    charts.shares *= 1.0 - axis;
    return Chart(flatten * stroke_position, flatten * charts.per_column, flatten * charts.per_row);
}
