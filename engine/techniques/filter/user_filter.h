/* ms.filter: a prefiltered map whose GLSL is the user's. */
#pragma once

#include "render/user_uniforms.h"
#include "techniques/filter/filter.h"

typedef struct {
    Thing thing;
    const char *glsl;
    double blur;
    UserUniforms uniforms;
} UserFilter;

extern const Type user_filter_type;
extern const Filter user_filter;
