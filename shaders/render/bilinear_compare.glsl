// The depth test against the four texels around `at.xy`, blended by their distances from it.
float bilinear_compare(sampler2DShadow map, vec3 at) {
#ifdef DRIVER_LACKS_BILINEAR_COMPARE
    vec2 size = vec2(textureSize(map, 0)), place = at.xy * size - 0.5, share = fract(place);
    vec4 taps = (floor(place).xyxy + vec4(0.5, 0.5, 1.5, 1.5)) / size.xyxy;
    vec2 left = vec2(textureLod(map, vec3(taps.xy, at.z), 0.0), textureLod(map, vec3(taps.xw, at.z), 0.0));
    vec2 right = vec2(textureLod(map, vec3(taps.zy, at.z), 0.0), textureLod(map, vec3(taps.zw, at.z), 0.0));
    vec2 rows = mix(left, right, share.x);
    return mix(rows.x, rows.y, share.y);
#else
    return textureLod(map, at, 0.0);
#endif
}
