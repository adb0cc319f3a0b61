/* Kim, "A Hybrid Generation Method of Visual Effects for Mobile Entertainment Applications". */
#pragma once

#include "base/field.h"

typedef struct {
    Thing thing;
    bool transfer, shadow, highlights;
    double shadow_level;
    int variant;
} Hybrid;

extern const Type hybrid_type;
