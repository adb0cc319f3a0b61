// Draws a piece of a mesh on one face of a point's hemicube. Each instance is a face; the target holds many hemicubes.
layout(location = 0) in vec3 vertex_position;
layout(location = 2) in vec2 vertex_uv;
layout(location = 3) in vec4 vertex_color;
layout(location = 4) in vec4 face_origin;  // with the lowest height on the face: -1 on the top, 0 on a side
layout(location = 5) in vec4 face_up;      // with the face's left pixel
layout(location = 6) in vec4 face_forward; // with its bottom pixel

uniform mat4 world_from_mesh;
uniform vec2 target_size;
uniform float half_side; // of the top, in pixels
uniform vec2 alpha;      // of the surface, and its cutoff

#define VARYING out
#include "render/pattern.glsl"

flat out vec4 face_rectangle;
out float gl_ClipDistance[4];

void main() {
    vec3 toward = (world_from_mesh * vec4(vertex_position, 1)).xyz - face_origin.xyz;
    vec3 v = toward * mat3(cross(face_up.xyz, face_forward.xyz), face_up.xyz, face_forward.xyz);
    vec2 corner = vec2(face_up.w, face_forward.w), low = vec2(-1, face_origin.w), from_low = v.xy - low * v.z;
    gl_ClipDistance[0] = from_low.x;
    gl_ClipDistance[1] = from_low.y;
    gl_ClipDistance[2] = v.z - v.x;
    gl_ClipDistance[3] = v.z - v.y;
    // Anything at all hides the sky, so there is no depth, and no near plane to cut off a close neighbour.
    gl_Position = vec4(2.0 * (corner * v.z + half_side * from_low) / target_size - v.z, 0, v.z);
    face_rectangle = vec4(corner, corner + half_side * (1.0 - low));
    pattern_uv = vertex_uv;
    pattern_cutoff = alpha.y;
    pattern_color = vec4(1, 1, 1, alpha.x * vertex_color.a);
}
