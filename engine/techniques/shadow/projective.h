/* ms.shadow.projective. */
#pragma once

#include "techniques/shadow/shadow.h"

extern const Type projective_type;

/* The paper's texture: white on the casters, and black elsewhere. */
Image *projective_picture(const ShadowMap *map, Error *error);
