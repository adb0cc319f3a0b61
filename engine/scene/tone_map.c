#include "scene/tone_map.h"

const Type tone_map_type = {
    .name = "tone_map",
    .family = "tone_map",
    .size = sizeof(ToneMap),
    .help = "Fits the light of the \"color\" output into what a screen can show, in `render` and `trace` alike.",
    .fields = FIELDS(FIELD(CHOICE, ToneMap, curve, .choices = CHOICES("neutral", "aces", "none"),
                           .help = "Khronos's PBR Neutral, Hill's fit of ACES, or the exposure alone"),
                     FIELD(NUMBER, ToneMap, exposure, .initial = 1, .none = "auto", POSITIVE,
                           .help = "multiplies the light before the curve; \"auto\" traces a tiny picture of the view "
                                   "and makes its mean a middle grey"),
                     FIELD(NUMBER, ToneMap, key, .initial = 0.18, POSITIVE,
                           .help = "the grey that an automatic exposure aims at; more gives a brighter picture"), ),
};
