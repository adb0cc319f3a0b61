/* The uniforms that a script gives to a shader of its own. */
#pragma once

#include "base/field.h"
#include "render/frame.h"

enum { MOST_UNIFORMS = 32, MOST_UNIFORM_NUMBERS = MOST_INPUT_DOUBLES };

typedef struct {
    char name[64];
    double numbers[MOST_UNIFORM_NUMBERS];
    int count;
    Image *image;
} UserUniform;

/* Copied from the script's table before each frame. */
typedef struct {
    UserUniform items[MOST_UNIFORMS];
    int count;
} UserUniforms;

#define UNIFORMS_FIELD                                                                                                 \
    SCRIPT_FIELD(TABLE, uniforms, .signature = "table<string, number|boolean|number[]|ms.Vec3|ms.Image>",              \
                 .help = "values for its uniforms, by name")

bool user_uniforms_add(const UserUniforms *uniforms, Inputs *inputs, Error *error);

/* How many of them are images. */
int user_uniforms_samplers(const UserUniforms *uniforms);

/* Call with the shader's program current. Warns of a uniform that is given but not used, used but not given, or
 * given too many numbers. */
void user_uniforms_check(const UserUniforms *uniforms, Frame *frame, const char *shader, const Inputs *inputs);
