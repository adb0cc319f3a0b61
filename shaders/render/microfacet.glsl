// The metallic-roughness BRDF of glTF 2.0, with height-correlated masking.
#include "render/point.glsl"

vec3 microfacet_brdf(Point p, vec3 toward_light) {
    vec3 sum = toward_light + p.eye, halfway = sum * inversesqrt(max(dot(sum, sum), 1e-18));
    float alpha = max(p.roughness * p.roughness, 1e-3), a2 = alpha * alpha;
    float n_h = dot(p.normal, halfway), n_l = abs(dot(p.normal, toward_light)), n_v = abs(dot(p.normal, p.eye));
    // The square of the sine comes from a cross product, since 1 - cos^2 has no digits left in a narrow highlight.
    vec3 aside = cross(p.normal, halfway);
    float spread = dot(aside, aside) + n_h * n_h * a2;
    float distribution = n_h > 0.0 ? a2 / (PI * spread * spread) : 0.0;
    float masking = n_v * sqrt(mix(n_l * n_l, 1.0, a2)) + n_l * sqrt(mix(n_v * n_v, 1.0, a2));
    float lobe = distribution * 0.5 / max(masking, 1e-12);
    float grazing = 1.0 - min(abs(dot(p.eye, halfway)), 1.0), schlick = grazing * grazing * grazing * grazing * grazing;
    vec3 dielectric = mix(p.color / PI, vec3(lobe), 0.04 + 0.96 * schlick);
    return mix(dielectric, mix(p.color, vec3(1), schlick) * lobe, p.metallic);
}
