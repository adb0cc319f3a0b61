/* ms.shadow.projective, and the choice of casters that it makes. */
#pragma once

#include "techniques/shadow/shadow.h"

extern const Type projective_type;

/* The objects that throw a light's shadow onto the rest: those that its projective shadow lists, or else all but the
 * one that is widest as the light sees it. */
typedef struct {
    const List *listed;
    const Instance *widest;
} Casters;

Casters casters_of(const Snapshot *scene, const Lamp *lamp);
bool casters_include(const Casters *casters, const Instance *instance);

/* The paper's texture: white on the casters, and black elsewhere. */
Image *projective_picture(const ShadowMap *map, Error *error);
