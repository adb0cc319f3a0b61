// All the light at a point. A fragment shader needs only this include. Terms that the output leaves out are 0.
#include "surface.glsl"

#include "bounce.glsl"
#include "environment.glsl"
#include "lights.glsl"

uniform vec3 ambient;

// What a white matte surface would show of the light that does not come straight from a light.
vec3 surrounding_light(Point p) {
    return ambient + environment_light(p) + bounce_light(p);
}
