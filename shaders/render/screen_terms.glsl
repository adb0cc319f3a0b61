// What passes over the picture have written for the pixel that is being drawn.
// Checked with: SCREEN_SHADOW SCREEN_OCCLUSION SCREEN_BOUNCE
#include "render/point.glsl"

uniform sampler2D screen_shadow, screen_occlusion, screen_bounce;

vec4 screen_term(sampler2D target) { return textureLod(target, gl_FragCoord.xy / resolution, 0.0); }

float screen_shadow_here() {
#ifdef SCREEN_SHADOW
    return screen_term(screen_shadow).r;
#else
    return 1.0;
#endif
}

float screen_occlusion_here() {
#ifdef SCREEN_OCCLUSION
    return screen_term(screen_occlusion).r;
#else
    return 1.0;
#endif
}

vec3 screen_bounce_here() {
#ifdef SCREEN_BOUNCE
    return screen_term(screen_bounce).rgb;
#else
    return vec3(0);
#endif
}
