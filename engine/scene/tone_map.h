/* The settings of a tone map. */
#pragma once

#include "base/field.h"

typedef enum { CURVE_NEUTRAL, CURVE_ACES, CURVE_NONE } ToneCurve;

typedef struct {
    Thing thing;
    int curve;
    double exposure; /* NaN for automatic */
    double key;
} ToneMap;

extern const Type tone_map_type;
