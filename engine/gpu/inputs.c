#include "gpu/inputs.h"

#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>

void input_define(Inputs *inputs, const char *format, ...) {
    char line[sizeof inputs->defines];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t used = strlen(inputs->defines), room = sizeof inputs->defines - used;
    inputs->overflowed |= (size_t)snprintf(inputs->defines + used, room, "#define %s\n", line) >= room;
}

void input_include(Inputs *inputs, const char *slot, const char *name) {
    size_t used = strlen(inputs->defines), room = sizeof inputs->defines - used;
    inputs->overflowed |=
        strchr(name, '\n') || (size_t)snprintf(inputs->defines + used, room, "@%s %s\n", slot, name) >= room;
}

void input_include_private(Inputs *inputs, const char *slot, const char *name, const char *prefix) {
    char line[sizeof inputs->defines];
    snprintf(line, sizeof line, "=%s %s", prefix, name);
    input_include(inputs, slot, line);
}

static Input *input_named(Inputs *inputs, const char *name) {
    uint64_t key = hash_text(0, name);
    int at = 0;
    while (at < inputs->count && inputs->items[at].key != key) at++;
    if (at == COUNT_OF(inputs->items)) {
        inputs->overflowed = true;
        at--;
    }
    inputs->count = MAX(inputs->count, at + 1);
    inputs->items[at] = (Input){.key = key};
    return &inputs->items[at];
}

void input_floats(Inputs *inputs, const char *name, const float *values, int count) {
    Input *input = input_named(inputs, name);
    input->count = count;
    if (count > (int)COUNT_OF(input->value)) input->array = values;
    else memcpy(input->value, values, (size_t)count * sizeof *values);
}

void input_doubles(Inputs *inputs, const char *name, const double *values, int count) {
    Input *input = input_named(inputs, name);
    input->count = count;
    input->doubles = values;
}

void input_texture(Inputs *inputs, const char *name, GLuint texture, int sampling) {
    Input *input = input_named(inputs, name);
    input->texture = texture;
    input->sampling = sampling;
}

const Input *input_find(const Inputs *inputs, uint64_t key) {
    for (; inputs; inputs = inputs->base)
        for (int i = 0; i < inputs->count; i++)
            if (inputs->items[i].key == key) return &inputs->items[i];
    return NULL;
}

GLuint sampler_object(int sampling) {
    static const GLint wraps[] = {
        [WRAP_REPEAT] = GL_REPEAT, [WRAP_CLAMP] = GL_CLAMP_TO_EDGE, [WRAP_MIRROR] = GL_MIRRORED_REPEAT};
    static GLuint samplers[SAMPLE_MIPMAP + 2 * SAMPLING_BLOCKY];
    GLuint *sampler = &samplers[sampling];
    if (*sampler) return *sampler;
    glGenSamplers(1, sampler);
    int wrapping = sampling - SAMPLE_MIPMAP;
    bool nearest = sampling == SAMPLE_NEAREST || sampling == SAMPLE_COMPARE ||
                   (sampling == SAMPLE_COMPARE_LINEAR && gpu_faults.no_bilinear_compare);
    GLint filter = nearest ? GL_NEAREST : GL_LINEAR;
    glSamplerParameteri(*sampler, GL_TEXTURE_MAG_FILTER, wrapping >= SAMPLING_BLOCKY ? GL_NEAREST : filter);
    glSamplerParameteri(*sampler, GL_TEXTURE_MIN_FILTER, wrapping >= 0 ? GL_LINEAR_MIPMAP_LINEAR : filter);
    int plain = sampling == SAMPLE_REPEAT ? WRAP_REPEAT : WRAP_CLAMP;
    glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_S, wraps[wrapping >= 0 ? wrapping % 3 : plain]);
    glSamplerParameteri(*sampler, GL_TEXTURE_WRAP_T, wraps[wrapping >= 0 ? wrapping / 3 % 3 : plain]);
    if (sampling == SAMPLE_COMPARE || sampling == SAMPLE_COMPARE_LINEAR)
        glSamplerParameteri(*sampler, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    return *sampler;
}
