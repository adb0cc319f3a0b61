/* What the scene's bounce-light technique attempts, so that a trace can model the same. */
#pragma once

#include "scene/scene.h"

/* Its `bounces`, which may be infinite. NaN if there is no technique or it has no such number. */
static inline double indirect_bounces(const Scene *scene) {
    for (const Field *field = scene->indirect ? scene->indirect->type->fields : NULL; field && field->name; field++)
        if (strcmp(field->name, "bounces") == 0) return *(const double *)field_address(scene->indirect, field);
    return NAN;
}

/* Whether it also shadows the sky, and bounces it as often. */
static inline bool indirect_carries_sky(const Scene *scene) {
    return scene->indirect && scene->indirect->type->carries_sky && scene->environment && !scene->transfer;
}
