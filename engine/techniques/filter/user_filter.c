#include "techniques/filter/user_filter.h"

#include "base/hash.h"
#include "techniques/filter/prefiltered.h"

#include <stdio.h>

#define CHECK_SHADER "techniques/filter/check.frag"

/* A uniform's name in a shader, where each light has its own copy of the file. */
typedef struct {
    char text[96];
} PrivateName;

static PrivateName private_name(int light, const char *name) {
    PrivateName result;
    snprintf(result.text, sizeof result.text, PREFILTERED_PREFIX "%.63s", light, name);
    return result;
}

static const UserFilter *settings_of(const Shadow *shadow) { return (const UserFilter *)shadow->filter.thing; }

static void adapt(Filter *filter, const Shadow *shadow) {
    const UserFilter *settings = settings_of(shadow);
    filter->store_glsl = settings->glsl;
    filter->samplers += user_uniforms_samplers(&settings->uniforms);
    prefiltered_set_blur(filter, (float)settings->blur);
    filter->reach += 1; /* so that `visibility` may also read the texels next to its own */
}

static bool add_uniforms(const UserUniforms *uniforms, int light, Inputs *inputs, Error *error) {
    uint64_t names = 0;
    for (const UserUniform *uniform = uniforms->items; uniform < uniforms->items + uniforms->count; uniform++) {
        PrivateName name = private_name(light, uniform->name);
        names += hash_text(0, name.text);
        const Texture *texture = uniform->image ? texture_of_image(uniform->image, error) : NULL;
        if (uniform->image && !texture) return false;
        if (texture) input_texture(inputs, name.text, texture->id, SAMPLE_MIPMAP);
        else input_doubles(inputs, name.text, uniform->numbers, uniform->count);
    }
    /* A program keeps its uniforms, so one that was given others must not be used again. */
    input_define(inputs, "UNIFORMS_%llX", (unsigned long long)names);
    return true;
}

static uint64_t hash_uniforms(const UserUniforms *uniforms) {
    uint64_t sum = 0;
    for (const UserUniform *uniform = uniforms->items; uniform < uniforms->items + uniforms->count; uniform++)
        sum += hash_bytes(hash_text(uniform->image ? uniform->image->shared.id : 0, uniform->name), uniform->numbers,
                          (size_t)uniform->count * sizeof *uniform->numbers);
    return sum;
}

/* Compiles the file in a shader that calls the first `count` of its two functions. */
static bool compile(Frame *frame, const Inputs *file, int count, Error *error) {
    Inputs inputs = {.base = file};
    input_define(&inputs, "CALLS %d", count);
    return program_use(&frame->programs, "render/screen.vert", CHECK_SHADER, &inputs, error);
}

/* Drivers word a missing function in their own ways, so the cause is found by calling one function more at a time. */
static bool explain_failure(Frame *frame, const Inputs *file, const char *path, Error *error) {
    Error cause = *error;
    if (!compile(frame, file, 0, &cause)) {
        if (!strstr(cause.message, CHECK_SHADER)) return FAIL(error, "%s", cause.message);
        return FAIL(error, "%s: the file ends inside a declaration; a '}' or ';' may be missing", path);
    }
    if (!compile(frame, file, 1, &cause)) return FAIL(error, "%s must define 'vec4 store(float depth)'", path);
    if (!compile(frame, file, 2, &cause))
        return FAIL(error, "%s must define 'float visibility(sampler2D map, vec2 uv, float depth)'", path);
    return false;
}

/* The driver and the binding of uniforms know the file's names with their prefix, but the user does not. */
static void drop_prefix(Error *error, int light) {
    PrivateName prefix = private_name(light, "");
    size_t length = strlen(prefix.text);
    for (char *at = error->message; (at = strstr(at, prefix.text)); at++)
        if (at > error->message && strchr("`'( ", at[-1])) memmove(at, at + length, strlen(at + length) + 1);
}

static bool check(Frame *frame, const Shadow *shadow, int light, Error *error) {
    const UserFilter *settings = settings_of(shadow);
    Inputs file = {0}, given = {.base = &file};
    prefiltered_include(&file, settings->glsl, light);
    input_define(&file, "STORING_LIGHT %d", light);
    if (!add_uniforms(&settings->uniforms, light, &given, error)) return false;
    if (!compile(frame, &given, 2, error)) {
        const char *fault = strstr(error->message, "the uniform '");
        Error copy = *error;
        if (fault) error_set(error, "%s: %s", settings->glsl, copy.message + (fault - error->message));
        else explain_failure(frame, &file, settings->glsl, error);
        drop_prefix(error, light);
        return false;
    }
    for (int i = 0; i < settings->uniforms.count; i++)
        if (!programs_read(&frame->programs, private_name(light, settings->uniforms.items[i].name).text))
            frame_warn(frame, "%s does not use the uniform '%s'", settings->glsl, settings->uniforms.items[i].name);
    const char *unset = program_unset(&given, (const char *const[]){"checked_map", NULL});
    if (unset)
        frame_warn(frame, "%s has a uniform '%s' that 'uniforms' does not set", settings->glsl,
                   strchr(unset, '_') ? strchr(unset, '_') + 1 : unset);
    return true;
}

static bool finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error) {
    const UserUniforms *uniforms = &settings_of(map->shadow)->uniforms;
    Prefiltered *state = map->filter_state;
    uint64_t hash = hash_uniforms(uniforms);
    if (!redrawn && hash == state->uniforms_hash) return true;
    state->uniforms_hash = hash;
    Inputs inputs = {0};
    return add_uniforms(uniforms, map->light, &inputs, error) && prefiltered_store(frame, map, &inputs, error);
}

static bool add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    return add_uniforms(&settings_of(map->shadow)->uniforms, map->light, inputs, error) &&
           prefiltered_add_inputs(map, inputs, error);
}

const Filter user_filter = {
    PREFILTERED_COMMON, .format = GL_RGBA32F, .adapt = adapt,
    .check = check,     .finish = finish,     .add_inputs = add_inputs,
};

const Type user_filter_type = {
    .name = "filter",
    .family = "filter",
    .size = sizeof(UserFilter),
    .help = "A shadow filter of your own, for any shadow's `filter`.",
    .fields = FIELDS(FIELD(PATH, UserFilter, glsl, .required = true,
                           .help = "a file that defines `vec4 store(float depth)` and `float visibility(sampler2D map, "
                                   "vec2 uv, float depth)`"),
                     FIELD(NUMBER, UserFilter, blur, .min = 0, .max = 64,
                           .help = "blurs what `store` returns, over a square that reaches this many texels each way"),
                     UNIFORMS_FIELD, ),
};
