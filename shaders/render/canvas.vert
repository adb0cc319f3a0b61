// See engine/render/canvas.h.
layout(location = 0) in vec2 vertex_position;
layout(location = 1) in vec2 vertex_inner;
layout(location = 2) in vec3 vertex_shape;
layout(location = 3) in vec4 vertex_color;
uniform vec2 resolution;
out vec2 inner;
flat out vec3 shape;
flat out vec4 color;

void main() {
    inner = vertex_inner;
    shape = vertex_shape;
    color = vertex_color;
    gl_Position = vec4(vec2(2, -2) * vertex_position / resolution + vec2(-1, 1), 0, 1);
}
