#define ONLY_THE_DRAWN_POINT
#include "lighting.glsl"
#include "render/display.glsl"

#include "techniques/shading/two_tones.glsl"

out vec4 result;

void main() {
    Point p = surface_point();
#ifdef TWO_TONES
    result = vec4(light_0(p).visibility > 0.5 ? tone_lit : tone_shadowed, 1);
#else
    result = displayed(direct_light(p) + surrounding_reflected(p) + p.emission);
#endif
}
