// For vertex shaders that feed environment.glsl.
#include "render/mesh.glsl"

#include "techniques/sky/transfer.glsl"

uniform usamplerBuffer transfer_starts; // for each instance, its place in the next; 0 if it is not baked
uniform samplerBuffer transfer_light;   // for each vertex, front and back

void pass_transfer() {
#ifdef SKY_TRANSFER
    int start = int(texelFetch(transfer_starts, int(instance_words.y)).x),
        at = start == 0 ? 0 : start + 2 * gl_VertexID;
    transfer_front = texelFetch(transfer_light, at).rgb;
    transfer_back = texelFetch(transfer_light, at + 1).rgb;
    transfer_known = float(start > 0);
#endif
}
