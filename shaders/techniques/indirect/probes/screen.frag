// Looks the probes up for each pixel's surface.
// Checked with: PROBE_SPANS=2 BOUNCE_TARGET=0 SKY_TARGET=1
#include "techniques/indirect/probes/lookup.glsl"

uniform sampler2D surfaces;             // see surfaces.frag
uniform vec3 picture_right, picture_up; // from its middle to its edges: at depth 1, unless the camera is orthographic
uniform vec2 sample_shift;

#ifdef BOUNCE_TARGET
layout(location = BOUNCE_TARGET) out vec4 bounce;
#endif
#ifdef SKY_TARGET
layout(location = SKY_TARGET) out vec4 sky;
#endif

void main() {
    vec4 surface = texelFetch(surfaces, ivec2(gl_FragCoord.xy), 0);
    vec2 at = 2.0 * (gl_FragCoord.xy + sample_shift) / resolution - 1.0;
#ifndef ORTHOGRAPHIC
    at *= surface.x;
#endif
    vec3 from_eye = eye_forward * surface.x + picture_right * at.x + picture_up * at.y;
    int face = int(surface.y), normal = int(surface.z);
    Point p;
    p.position = eye_position + from_eye;
    p.eye = toward_eye(from_eye);
    p.depth = surface.x;
    p.face = vec3((ivec3(face, face >> 8, face >> 16) & 255) - 128) * (1.0 / 127.0);
    p.normal = vec3(vec2((ivec2(normal, normal >> 12) & 4095) - 2048) * (1.0 / 2047.0), surface.w);
#ifdef BOUNCE_TARGET
    bounce = vec4(probe_lookup(p, PROBE_BOUNCE_TEXELS), 1);
#endif
#ifdef SKY_TARGET
    sky = vec4(probe_lookup(p, PROBE_SKY_TEXELS), 1);
#endif
}
