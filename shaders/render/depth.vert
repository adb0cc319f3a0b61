// For a frame that reads no other of the engine's targets than `depth`.
#include "render/mesh.glsl"
#include "render/point.glsl"

out float view_depth;

void main() {
    vec3 position = world_position();
    pass_pattern();
    view_depth = dot(position - eye_position, eye_forward);
    gl_Position = clip_from_world * vec4(position, 1);
}
