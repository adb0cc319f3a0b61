// For the fragment shader of an ms.pass: the camera, the lights, and the way between the picture and the world.
#include "render/light_data.glsl"

uniform mat4 view_from_world, clip_from_view, clip_from_world, world_from_view, view_from_clip, world_from_clip;
uniform mat4 previous_clip_from_world;
uniform vec2 target_size; // of what the pass writes, in pixels

// The point at a place in the picture, and at a value of the target `depth`.
vec3 position_at(vec2 uv, float view_depth) {
    vec4 ray = view_from_clip * vec4(2.0 * uv - 1.0, 0, 1);
#ifdef ORTHOGRAPHIC
    vec2 aside = ray.xy / ray.w;
#else
    vec2 aside = ray.xy * (view_depth / -ray.z);
#endif
    return (world_from_view * vec4(aside, -view_depth, 1)).xyz;
}

// The other way: a point's place in the picture, and its depth.
vec3 project(vec3 position) {
    vec4 clip = clip_from_world * vec4(position, 1);
    return vec3(0.5 * clip.xy / clip.w + 0.5, -(view_from_world * vec4(position, 1)).z);
}

#ifndef LIGHT_KINDS
#define LIGHT_KINDS
#endif

// A light as a point would get it if nothing cast a shadow.
Light unshadowed_light(int index, vec3 position) {
    const int kinds[] = int[](LIGHT_KINDS DIRECTIONAL);
    if (index >= LIGHT_COUNT) return Light(vec3(0, 1, 0), 1.0, vec3(0), 0.0, 1.0);
    return light_unshadowed(index, kinds[index], position);
}
