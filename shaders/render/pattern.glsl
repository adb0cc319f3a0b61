// What decides a surface's colour and holes, on its way from vertex to fragment. Define VARYING as `in` or `out`.
VARYING vec2 pattern_uv;
flat VARYING float pattern_cutoff;
#ifdef HAS_COLORS
VARYING vec4 pattern_color;
#else
flat VARYING vec4 pattern_color;
#endif
