// Bounce light, from the nearest points of the grid that lie on the same surface.
// Fills: SLOT_BOUNCE
// Checked with: BOUNCE
#include "techniques/indirect/vpl/bounce_grid.glsl"

#ifdef BOUNCE
uniform usampler2D bounce_points; // see vpl_pack.frag; the normal is zero where there is no surface

// The light at a point of the grid, and 1, both times how well it can stand for `p`. `step` is the grid's, there.
vec4 bounce_tap(Point p, vec2 at, float step) {
    at = clamp(at, vec2(0.5), bounce_grid - 0.5);
    uvec4 words = texelFetch(bounce_points, ivec2(at), 0);
    vec4 shape = vec4(vec3(ivec3(words.xyz & 255u) - 128) * (1.0 / 127.0), uintBitsToFloat(words.w));
    float off_plane = dot(bounce_point(at, shape.w) + (eye_position - p.position), p.normal) / step;
    vec3 turn = shape.xyz - p.normal;
    float unlike = 1.0 + 2.0 * off_plane * off_plane + 8.0 * dot(turn, turn);
    unlike *= unlike;
    return vec4(uintBitsToFloat(words.xyz & ~255u), 1) * (dot(shape.xyz, shape.xyz) / (unlike * unlike));
}

// What a white matte surface would show of it.
vec3 slot_bounce_light(Point p) {
    vec3 from_eye = p.position - eye_position;
    float scale = bounce_scale(p.depth), step = length(bounce_up) * scale;
    vec2 aside = vec2(dot(from_eye, bounce_right) / dot(bounce_right, bounce_right),
                      dot(from_eye, bounce_up) / dot(bounce_up, bounce_up));
    vec2 at = aside / scale + 0.5 * bounce_grid, corner = floor(at - 0.5) + 0.5, share = at - corner;
    vec4 sum = mix(mix(bounce_tap(p, corner, step), bounce_tap(p, corner + vec2(1, 0), step), share.x),
                   mix(bounce_tap(p, corner + vec2(0, 1), step), bounce_tap(p, corner + 1.0, step), share.x), share.y);
    // At an edge or on a thin object none of the four may fit, and the search widens.
    float need = 0.01 - sum.w;
    for (int i = 0; need > 0.0 && i < 16; i++)
        sum += bounce_tap(p, corner + vec2(i & 3, i >> 2) - 1.0, step) * (10.0 * need);
    return sum.rgb / max(sum.w, 1e-36);
}
#endif
