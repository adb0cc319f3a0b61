// Draws shapes into the VPLs' maps. Each instance goes to one face of one map. Its rows lead to the space of that face,
// and its pass data are the column and row of the map, then the cosine and sine of the face's rotation.
#include "render/mesh.glsl"

uniform vec2 map_share;     // of the page
uniform float face_overlap; // the faces meet on the centres of texels, which rounding might give to neither

void main() {
    pass_pattern();
    vec3 p = world_position();
    vec4 clip = clip_from_world * vec4(p, 1);
    vec2 map = instance_pass_data.xy, turn = instance_pass_data.zw;
    vec2 turned = turn * clip.x + vec2(-turn.y, turn.x) * clip.y;
    gl_Position = vec4((turned + (2.0 * map + 1.0) * clip.w) * map_share - clip.w, clip.zw);
    gl_ClipDistance[0] = p.x + face_overlap * clip.w;
    gl_ClipDistance[1] = p.y + face_overlap * clip.w;
    gl_ClipDistance[2] = p.z;
}
