// A plain matte face under one sun, with no penumbra, has just two colours, which its vertices can work out.
// The engine defines ONLY_HARD_SUN where the scene has no other light and the filter gives only 0 or 1.
// Checked with: PLAIN HAS_FACETS SUN_FIRST SUN_MAPPED ONLY_HARD_SUN
#if defined(ONLY_HARD_SUN) && defined(HAS_FACETS) && !defined(HAS_TEXTURE) && !defined(HAS_COLORS) &&                  \
    !defined(HAS_HOLES) && !defined(HAS_SPECULAR) && !defined(HAS_EMISSION) && !defined(HAS_OCCLUSION_MAP)
#define TWO_TONES
flat VARYING vec3 tone_shadowed;
flat VARYING vec3 tone_lit;
#endif
