/* Shading by the user's own fragment shader. */
#pragma once

#include "base/field.h"
#include "base/image.h"

enum { MOST_UNIFORMS = 32, MOST_UNIFORM_NUMBERS = 256 };

typedef struct {
    char name[64];
    float numbers[MOST_UNIFORM_NUMBERS];
    int count;
    Image *image;
} CustomUniform;

typedef struct {
    Thing thing;
    const char *fragment;
    CustomUniform uniforms[MOST_UNIFORMS]; /* copied from the script's table before each frame */
    int uniform_count;
} CustomShading;

/* Whether a shading, which may be NULL, is a custom one with a shader of the user's. */
bool custom_shading_has_shader(const Thing *shading);
