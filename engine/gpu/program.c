#include "gpu/program.h"

#include "base/hash.h"
#include "base/path.h"
#include "gpu/driver_log.h"
#include "gpu/uniform_numbers.h"

typedef struct {
    uint64_t key;
    char name[64];
    GLint location, length;
    GLenum type;
    int unit; /* of a sampler, or -1 */
    bool is_array;
} Uniform;

struct Program {
    Shared shared;
    GLuint id;
    uint64_t source_hash;
    ARRAY(Uniform) uniforms;
    ProgramOutputs outputs;
};

enum { REMEMBERED = 64, LOG_SIZE = 1 << 16 };

int programs_most_samplers, programs_most_numbers;
static Program *recent[REMEMBERED]; /* the last used first */
static const Program *current;

static void destroy(Shared *shared) {
    Program *program = (Program *)shared;
    glDeleteProgram(program->id);
    gpu_objects--;
    free(program->uniforms.items);
    free(program);
}

static bool attach_stage(GLuint program, GLenum stage, const Source *source, Error *error) {
    GLuint shader = glCreateShader(stage);
    GLint ok = 0;
    glShaderSource(shader, 1, (const char *const[]){source->text.items}, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &ok);
    if (ok) {
        glAttachShader(program, shader);
    } else {
        char log[LOG_SIZE] = "";
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        source_explain(source, log, error);
    }
    glDeleteShader(shader);
    return ok;
}

static GLenum texture_target(GLenum type) {
    if (type == GL_SAMPLER_2D || type == GL_SAMPLER_2D_SHADOW || type == GL_UNSIGNED_INT_SAMPLER_2D)
        return GL_TEXTURE_2D;
    if (type == GL_SAMPLER_2D_ARRAY || type == GL_SAMPLER_2D_ARRAY_SHADOW || type == GL_UNSIGNED_INT_SAMPLER_2D_ARRAY)
        return GL_TEXTURE_2D_ARRAY;
    return type == GL_SAMPLER_BUFFER || type == GL_UNSIGNED_INT_SAMPLER_BUFFER ? GL_TEXTURE_BUFFER : 0;
}

/* Each sampler gets a unit of its own. Unit 0 stays free for uploads. */
static bool list_uniforms(Program *program, Error *error) {
    GLint count = 0, units = 0, numbers = 0;
    glUseProgram(program->id);
    glGetProgramiv(program->id, GL_ACTIVE_UNIFORMS, &count);
    for (GLuint i = 0; i < (GLuint)count; i++) {
        Uniform uniform = {.unit = -1};
        glGetActiveUniform(program->id, i, sizeof uniform.name, NULL, &uniform.length, &uniform.type, uniform.name);
        uniform.location = glGetUniformLocation(program->id, uniform.name);
        if (uniform.location < 0) continue;
        char *bracket = strrchr(uniform.name, '[');
        uniform.is_array = bracket && strcmp(bracket, "[0]") == 0;
        if (uniform.is_array) *bracket = 0;
        uniform.key = hash_text(0, uniform.name);
        if (texture_target(uniform.type)) glUniform1i(uniform.location, uniform.unit = ++units);
        else if (!uniform_type_size(uniform.type))
            return FAIL(error, "the uniform '%s' has a type that cannot be set", uniform.name);
        if (!ARRAY_PUSH(program->uniforms, uniform, error)) return false;
        numbers += (uniform_type_size(uniform.type) + 3) / 4 * 4 * uniform.length; /* a driver may pad each to four */
    }
    programs_most_samplers = MAX(programs_most_samplers, units);
    programs_most_numbers = MAX(programs_most_numbers, numbers);
    return true;
}

/* Outputs take locations in the order of their declarations, unless the shader gives them its own. One that the
 * preprocessor has dropped has no location, and is not counted. */
static GLint link_with_outputs(Program *program, const Source *fragment) {
    ProgramOutputs declared = source_outputs(fragment);
    int count = MIN(declared.count, MOST_OUTPUTS);
    GLint linked = 0;
    for (int i = 0; i < count; i++)
        if (strncmp(declared.names[i], "gl_", 3) != 0)
            glBindFragDataLocation(program->id, (GLuint)i, declared.names[i]);
    glLinkProgram(program->id);
    glGetProgramiv(program->id, GL_LINK_STATUS, &linked);
    for (int i = 0; linked && i < count; i++) {
        GLint location = glGetFragDataLocation(program->id, declared.names[i]);
        if (location < 0 || location >= MOST_OUTPUTS || program->outputs.names[location][0]) continue;
        memcpy(program->outputs.names[location], declared.names[i], sizeof declared.names[i]);
        program->outputs.count++;
    }
    return linked;
}

static void explain_link(GLuint program, const Source sources[2], Error *error) {
    char log[LOG_SIZE] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    Complaint complaint = driver_log_complaint(log);
    if (complaint.line > 0) source_explain(&sources[complaint.of_vertex_shader ? 0 : 1], log, error);
    else error_set(error, "%s: %.*s", sources[1].runs.items[0].path, complaint.length, complaint.text);
}

static Program *link_program(const Source sources[2], uint64_t source_hash, Error *error) {
    Program *program = allocate(1, sizeof *program, error);
    if (!program) return NULL;
    *program = (Program){.id = glCreateProgram(), .source_hash = source_hash};
    shared_start(&program->shared, 0, destroy);
    gpu_objects++;
    if (attach_stage(program->id, GL_VERTEX_SHADER, &sources[0], error) &&
        attach_stage(program->id, GL_FRAGMENT_SHADER, &sources[1], error)) {
        if (!link_with_outputs(program, &sources[1])) explain_link(program->id, sources, error);
        else if (list_uniforms(program, error)) return program;
        else error_prefix(error, "%s", sources[1].runs.items[0].path);
    }
    shared_release(program);
    return NULL;
}

static Program *remembered(const Source sources[2], Error *error) {
    uint64_t hash = hash_text(hash_text(0, sources[0].text.items), sources[1].text.items);
    int at = 0;
    while (at < REMEMBERED - 1 && !(recent[at] && recent[at]->source_hash == hash)) at++;
    Program *program = recent[at];
    if (!program || program->source_hash != hash) {
        if (!(program = link_program(sources, hash, error))) return NULL;
        shared_release(recent[at]);
    }
    for (; at > 0; at--) recent[at] = recent[at - 1];
    return recent[0] = program;
}

static bool define_if(bool condition, const char *line, Bytes *defines, Error *error) {
    return bytes_append(defines, line, condition ? strlen(line) : 0, error);
}

static bool join_defines(const Inputs *inputs, Bytes *defines, Error *error) {
    if (!inputs)
        return define_if(gpu_faults.no_primitive_id, "#define DRIVER_LACKS_PRIMITIVE_ID\n", defines, error) &&
               define_if(gpu_faults.no_bilinear_compare, "#define DRIVER_LACKS_BILINEAR_COMPARE\n", defines, error);
    return join_defines(inputs->base, defines, error) &&
           bytes_append(defines, inputs->defines, strlen(inputs->defines), error);
}

static Program *build(const char *vertex, const char *fragment, const Inputs *inputs, Error *error) {
    Source sources[2] = {0};
    Bytes defines = {0};
    Path folder = path_shipped("shaders");
    bool ok = join_defines(inputs, &defines, error) &&
              source_read(&sources[0], path_join(folder.text, vertex).text, defines.items, error) &&
              source_read(&sources[1], path_join(folder.text, fragment).text, defines.items, error);
    Program *program = ok ? remembered(sources, error) : NULL;
    source_free(&sources[0]);
    source_free(&sources[1]);
    free(defines.items);
    return program;
}

static void bind_texture(const Uniform *uniform, GLuint texture, int sampling) {
    glActiveTexture(GL_TEXTURE0 + (GLenum)uniform->unit);
    glBindTexture(texture_target(uniform->type), texture);
    glBindSampler((GLuint)uniform->unit, sampler_object(sampling));
    glActiveTexture(GL_TEXTURE0);
}

static bool set_uniform(const Uniform *uniform, const Input *input, Error *error) {
    int size = uniform_type_size(uniform->type);
    if (size ? input->count == 0 || input->count % size != 0 : input->count != 0)
        return size ? FAIL(error, "the uniform '%s' takes %d number%s", uniform->name, size * uniform->length,
                           size * uniform->length > 1 ? "s" : "")
                    : FAIL(error, "the uniform '%s' takes an image", uniform->name);
    if (!size) bind_texture(uniform, input->texture, input->sampling);
    else if (!uniform_set_numbers(uniform->location, uniform->type, uniform->length, input))
        return FAIL(error, "the uniform '%s' takes numbers from 0 to %u", uniform->name, UINT32_MAX);
    return true;
}

bool program_use(Programs *programs, const char *vertex, const char *fragment, const Inputs *inputs, Error *error) {
    ProgramUse use = {.key = hash_text(hash_text(0, vertex), fragment)};
    for (const Inputs *layer = inputs; layer; layer = layer->base) {
        if (layer->overflowed) return FAIL(error, "%s is given too many uniforms", fragment);
        use.key = hash_text(use.key, layer->defines);
    }
    for (size_t i = 0; i < programs->count && !use.program; i++)
        if (programs->items[i].key == use.key) use.program = programs->items[i].program;
    if (!use.program) {
        if (!(use.program = build(vertex, fragment, inputs, error)) || !ARRAY_PUSH(*programs, use, error)) return false;
        shared_retain(use.program);
    }
    current = use.program;
    glUseProgram(current->id);
    for (size_t i = 0; i < current->uniforms.count; i++) {
        const Input *input = input_find(inputs, current->uniforms.items[i].key);
        if (input && !set_uniform(&current->uniforms.items[i], input, error)) return FAIL_WITHIN(error, "%s", fragment);
    }
    return true;
}

static const Uniform *uniform_of(const Program *program, const char *name) {
    uint64_t key = hash_text(0, name);
    for (size_t i = 0; i < program->uniforms.count; i++)
        if (program->uniforms.items[i].key == key) return &program->uniforms.items[i];
    return NULL;
}

bool programs_read(const Programs *programs, const char *name) {
    for (size_t i = 0; i < programs->count; i++)
        if (uniform_of(programs->items[i].program, name)) return true;
    return false;
}

int program_unused_numbers(const char *name, int count) {
    const Uniform *uniform = uniform_of(current, name);
    /* A driver reports only as much of an array as the shader reads, so its declared length is not known. */
    return uniform && !uniform->is_array ? count - uniform_type_size(uniform->type) : 0;
}

const char *program_unset(const Inputs *inputs, const char *const *known) {
    for (size_t i = 0; i < current->uniforms.count; i++) {
        const Uniform *uniform = &current->uniforms.items[i];
        bool set = input_find(inputs, uniform->key) != NULL;
        for (const char *const *name = known; *name; name++) set |= strcmp(*name, uniform->name) == 0;
        float initial[16] = {0};
        if (!set && uniform->unit < 0) glGetUniformfv(current->id, uniform->location, initial);
        for (size_t k = 0; k < COUNT_OF(initial); k++) set |= initial[k] != 0;
        if (!set) return uniform->name;
    }
    return NULL;
}

const char *program_unset_sampler(const Inputs *inputs) {
    for (size_t i = 0; i < current->uniforms.count; i++) {
        const Uniform *uniform = &current->uniforms.items[i];
        if (uniform->unit >= 0 && !input_find(inputs, uniform->key) &&
            strncmp(uniform->name, "surface_", strlen("surface_")) != 0)
            return uniform->name;
    }
    return NULL;
}

const ProgramOutputs *program_outputs(void) { return &current->outputs; }

void program_set_integer(const char *name, int value) {
    const Uniform *uniform = uniform_of(current, name);
    if (uniform) glUniform1i(uniform->location, value);
}

void program_set_texture(const char *name, GLuint texture, int sampling) {
    const Uniform *uniform = uniform_of(current, name);
    if (uniform && uniform->unit >= 0) bind_texture(uniform, texture, sampling);
}

void programs_free(Programs *programs) {
    for (size_t i = 0; i < programs->count; i++) shared_release(programs->items[i].program);
    free(programs->items);
    *programs = (Programs){0};
}

void programs_forget(void) {
    for (int i = 0; i < REMEMBERED; i++) shared_release(recent[i]);
    memset(recent, 0, sizeof recent);
}
