// For vertex shaders that feed environment.glsl.
#include "render/mesh.glsl"

#include "techniques/sky/transfer.glsl"

#ifdef SKY_TRANSFER
#include "techniques/sky/table.glsl"

uniform usampler2D transfer_starts; // for each instance, its place in the next; 0 if it is not baked
uniform sampler2D transfer_light;   // for each vertex, front and back
#endif

void pass_transfer() {
#ifdef SKY_TRANSFER
    int start = transfer_word(transfer_starts, int(instance_words.y)), at = start == 0 ? 0 : start + 2 * gl_VertexID;
    transfer_front = transfer_texel(transfer_light, at).rgb;
    transfer_back = transfer_texel(transfer_light, at + 1).rgb;
    transfer_known = float(start > 0);
#endif
}
