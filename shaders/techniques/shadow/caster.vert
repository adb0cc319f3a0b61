// Draws shapes alone.
#include "render/mesh.glsl"

#ifdef LAMP_CONTACTS
// The planes that the lamp lies in: each one's normal, and how far from it a vertex may be and still lie in it too.
uniform vec4 lamp_contacts[LAMP_CONTACTS];
uniform vec3 lamp_position;
out float gl_ClipDistance[LAMP_CONTACTS];
#endif

#ifdef INTERPOLATES_DEPTH
// z / w is linear in the map but is interpolated as if it were linear in the world, so inside a triangle it is too
// near.
out float vertex_depth;
#endif

void main() {
    pass_pattern();
    gl_Position = clip_from_world * vec4(world_position(), 1);
#ifdef INTERPOLATES_DEPTH
    vertex_depth = gl_Position.z / gl_Position.w;
#endif
#ifdef LAMP_CONTACTS
    vec3 from_lamp = world_position() - lamp_position;
    for (int i = 0; i < LAMP_CONTACTS; i++)
        gl_ClipDistance[i] = abs(dot(lamp_contacts[i].xyz, from_lamp)) - lamp_contacts[i].w - 1e-6 * length(from_lamp);
#endif
}
