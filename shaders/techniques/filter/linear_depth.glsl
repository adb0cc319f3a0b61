// From a place in a map, in texels, and a depth as the map has it, to a linear depth from 0 to 1.
float linear_depth(vec4 above, vec4 below, vec2 at, float depth) {
    vec4 point = vec4(at, depth, 1);
    return clamp(dot(above, point) / max(dot(below, point), 1e-30), 0.0, 1.0);
}

// The engine gives the names in each light's file of `store` and `visibility` a prefix, and defines this to add it.
#ifndef OF_LIGHT
#define OF_LIGHT(i, name) name
#endif
#define STORE_OF(i) OF_LIGHT(i, store)
#define VISIBILITY_OF(i) OF_LIGHT(i, visibility)
