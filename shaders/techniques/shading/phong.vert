#include "render/surface_vertex.glsl"

#include "render/display.glsl"
#include "techniques/shading/two_tones.glsl"

void main() {
    pass_surface();
#ifdef TWO_TONES
    tone_shadowed = displayed(pattern_color.rgb * ambient).rgb;
    tone_lit = displayed(pattern_color.rgb * (ambient + sun_on_white)).rgb;
#endif
}
