// Draws shapes into the VPLs' maps. Each copy goes to one face of one map: its rows lead to the space of that face, and
// in place of a specular colour it has the map's column and row, and the face's turn.
#include "render/mesh.glsl"

uniform vec2 map_share;     // of the page
uniform float face_overlap; // the faces meet on the centres of texels, which rounding might give to neither

void main() {
    pass_pattern();
    vec3 p = world_position();
    vec4 clip = clip_from_world * vec4(p, 1);
    vec2 map = copy_specular.xy, turn = copy_specular.zw;
    vec2 turned = turn * clip.x + vec2(-turn.y, turn.x) * clip.y;
    gl_Position = vec4((turned + (2.0 * map + 1.0) * clip.w) * map_share - clip.w, clip.zw);
    gl_ClipDistance[0] = p.x + face_overlap * clip.w;
    gl_ClipDistance[1] = p.y + face_overlap * clip.w;
    gl_ClipDistance[2] = p.z;
}
