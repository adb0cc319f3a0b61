/* Shading by the user's own fragment shader. */
#pragma once

#include "render/user_uniforms.h"

typedef struct {
    Thing thing;
    const char *fragment;
    UserUniforms uniforms;
} CustomShading;

/* Whether a shading, which may be NULL, is a custom one with a shader of the user's. */
bool custom_shading_has_shader(const Thing *shading);
