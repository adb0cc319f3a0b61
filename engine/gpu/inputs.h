/* What a pass gives to its shaders: defines, which choose the program, and uniforms and textures by name.
 * A program takes those that it uses and ignores the rest, so each technique adds its own without knowing the others.
 */
#pragma once

#include "gpu/texture.h"

typedef enum {
    SAMPLE_NEAREST, /* these four clamp to the edge */
    SAMPLE_LINEAR,
    SAMPLE_COMPARE,        /* for a sampler2DShadow: 1 where the reference is at most the texel */
    SAMPLE_COMPARE_LINEAR, /* read it through shaders/render/bilinear_compare.glsl */
    SAMPLE_REPEAT,         /* linear, from the finest level alone */
    SAMPLE_MIPMAP,         /* repeats; for other wraps see sampling_wrapped */
} Sampling;

static inline int sampling_wrapped(const Wrap wrap[2]) { return SAMPLE_MIPMAP + (int)wrap[0] + 3 * (int)wrap[1]; }

/* Added to that, it shows enlarged texels as squares. */
enum { SAMPLING_BLOCKY = 9 };

typedef struct {
    uint64_t key;
    float value[16];       /* converted to the uniform's type */
    const float *array;    /* borrowed; used in place of `value` */
    const double *doubles; /* borrowed; used in place of both */
    int count;             /* of numbers */
    GLuint texture;
    int sampling;
} Input;

/* Starts zeroed. */
typedef struct Inputs {
    const struct Inputs *base; /* these add to it, and override its uniforms */
    char defines[8192];
    Input items[192];
    int count;
    bool overflowed;
} Inputs;

/* Adds the line "#define " and this text. */
void input_define(Inputs *inputs, const char *format, ...) PRINTF_LIKE(2);

/* Has a shader's line `#include SLOT_NAME`, with no quotes, stand for this file and any others that are given for the
 * slot. A name is that of a shipped shader, or an absolute path. */
void input_include(Inputs *inputs, const char *slot, const char *name);

/* The same, but the file and those that it includes are read afresh, and every name that they declare gets the prefix.
 */
void input_include_private(Inputs *inputs, const char *slot, const char *name, const char *prefix);

/* Up to 16 numbers are copied. A longer array must last until the drawing is done. */
void input_floats(Inputs *inputs, const char *name, const float *values, int count);

enum { MOST_INPUT_DOUBLES = 256 };

/* Doubles hold every 32-bit integer exactly. They must last until the drawing is done. */
void input_doubles(Inputs *inputs, const char *name, const double *values, int count);

static inline void input_float(Inputs *inputs, const char *name, double value) {
    input_floats(inputs, name, &(float){(float)value}, 1);
}
static inline void input_vec2(Inputs *inputs, const char *name, vec2s value) {
    input_floats(inputs, name, value.raw, 2);
}
static inline void input_vec3(Inputs *inputs, const char *name, vec3s value) {
    input_floats(inputs, name, value.raw, 3);
}
static inline void input_vec4(Inputs *inputs, const char *name, vec4s value) {
    input_floats(inputs, name, value.raw, 4);
}
static inline void input_matrix(Inputs *inputs, const char *name, mat4s value) {
    input_floats(inputs, name, (const float *)&value, 16);
}

/* A texture's id, or a buffer's `texture`. */
void input_texture(Inputs *inputs, const char *name, GLuint texture, int sampling);

/* By the hash of its name; NULL if there is none. */
const Input *input_find(const Inputs *inputs, uint64_t key);

GLuint sampler_object(int sampling);
