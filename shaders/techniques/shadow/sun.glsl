// What the vertices work out of a first light that is a sun. A software driver pays for each uniform at each pixel, so
// this is much the faster way. The engine defines SUN_FIRST, and SUN_MAPPED if its shadow map has one tile.
// Checked with: SUN_FIRST SUN_MAPPED
// Checked with: SUN_FIRST SUN_MAPPED HAS_FACETS
#ifdef SUN_MAPPED
VARYING vec4 sun_mapped;   // texels and biased depth, before the division by w
flat VARYING vec3 sun_map; // the least and the greatest texel coordinate to look up; a texel's side
#ifdef HAS_FACETS
flat VARYING vec2 sun_slope;
#endif
#endif

#if defined(SUN_FIRST) && defined(HAS_FACETS)
flat VARYING vec3 sun_on_white; // the radiance of a white matte face, shadow aside
#endif
