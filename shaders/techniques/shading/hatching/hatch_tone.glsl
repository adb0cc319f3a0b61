// From brightness to the tones of a tonal art map.
// Checked with: HATCH_PUBLISHED HATCH_SHADOW_PROJECTED
#ifndef HATCH_TONES
#define HATCH_TONES 1
#define HATCH_RAMP 64, 32, 0
#endif

// The brightness of paper, of each tone and of ink, in any unit.
const int tone_ramp[] = int[](HATCH_RAMP);

float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

#ifdef EXPOSED
uniform float tone_exposure;
#else
const float tone_exposure = 1.0;
#endif

// Of some light, where paper is 1.
float brightness(vec3 radiance) { return tone_exposure * luminance(radiance); }

// The tone whose mean is this bright: 0 is paper, 1 the lightest tone, and HATCH_TONES + 1 solid ink.
float tone_of(float bright) {
    float tone = 0.0, scaled = bright * float(tone_ramp[0]);
    for (int i = 0; i <= HATCH_TONES; i++) {
        float from = float(tone_ramp[i]), fall = max(from - float(tone_ramp[i + 1]), 0.01);
        tone += clamp((from - scaled) * (1.0 / fall), 0.0, 1.0);
    }
    return tone;
}

// The shares of a layer's three tones in a tone, and of the one before them.
vec4 tone_weights(float tone, float layer) { return max(1.0 - abs(tone - 3.0 * layer - vec4(1, 2, 3, 0)), 0.0); }
