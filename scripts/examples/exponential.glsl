// After Annen, Mertens, Seidel, Flerackers and Kautz, "Exponential Shadow Maps".
// The depth test is a step. exp(sharpness * (caster - receiver)) is nearly that step, and is a product of one factor
// for the caster and one for the receiver. So the caster's factor can be blurred before any receiver is known.
uniform float sharpness;

// What a texel keeps. `depth` is linear: 0 nearest to the light, and 1 farthest.
vec4 store(float depth) { return vec4(exp(sharpness * depth)); }

// How much of the light reaches a point at this depth, from the blurred map.
float visibility(sampler2D map, vec2 uv, float depth) { return min(texture(map, uv).r * exp(-sharpness * depth), 1.0); }
