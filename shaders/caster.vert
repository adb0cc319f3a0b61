// Draws shapes alone.
#include "mesh.glsl"

void main() {
    pass_pattern();
    gl_Position = clip_from_world * vec4(world_position(), 1);
}
