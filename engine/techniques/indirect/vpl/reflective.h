/* Reflective shadow maps: the surfaces that the lamps light, as texels with a place, a normal and a flux. */
#pragma once

#include "techniques/indirect/vpl/vpl.h"

/* Fills the set's faces and texels from the static objects; or, given the set of those, from the moving ones. */
bool reflective_draw(Frame *frame, const VplSettings *settings, const VplSet *fixed, VplSet *set, Error *error);

/* Whether the objects of a set keep a lamp's light from a point. */
bool reflective_hides(const VplSet *set, int lamp, vec3s point);

void reflective_free(VplSet *set);
