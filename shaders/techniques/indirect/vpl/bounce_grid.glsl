// The grid of points at which bounce light is gathered. It spans the picture.
#include "render/point.glsl"

uniform vec2 bounce_grid;             // its size
uniform vec3 bounce_right, bounce_up; // from one point to the next: at depth 1, unless the camera is orthographic

float bounce_scale(float depth) {
#ifdef ORTHOGRAPHIC
    return 1.0;
#else
    return depth;
#endif
}

// From the eye to a place in the grid.
vec3 bounce_point(vec2 at, float depth) {
    vec2 aside = (at - 0.5 * bounce_grid) * bounce_scale(depth);
    return eye_forward * depth + bounce_right * aside.x + bounce_up * aside.y;
}
