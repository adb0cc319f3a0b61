/* The settings of ms.shadow.map. */
#pragma once

#include "techniques/shadow/shadow.h"

typedef struct {
    Shadow shadow;
    double near, far, depth_bias, back_face_offset;
    bool interpolates_depth;
} PlainMap;

/* The plan of the published variant. */
void lesson_plan(const Frame *frame, const PlainMap *settings, ShadowMap *map);
