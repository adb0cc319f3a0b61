/* Reflective shadow maps: the surfaces that the lamps light, as texels with a place, a normal and a flux. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

/* Fills the set's faces and texels from the static objects; or, given the set of those, from the moving ones. */
bool reflective_draw(Frame *frame, const VplSettings *settings, const VplSet *fixed, VplSet *set, Error *error);

/* Whether a moving object keeps the lamp's light from a texel of the static set. */
bool reflective_is_occluded(const Bounce *bounce, const Texel *texel);

void reflective_free(VplSet *set);
