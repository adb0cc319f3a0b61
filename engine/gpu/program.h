/* Shader programs, compiled when first used. */
#pragma once

#include "gpu/inputs.h"
#include "gpu/source.h"

typedef struct Program Program;

typedef struct {
    uint64_t key;
    Program *program;
} ProgramUse;

/* The programs of one renderer; starts zeroed. It reads each file once, so a scene keeps drawing while its shader is
 * being edited. Behind it, a cache by source text spares a reloaded scene the compiling. */
typedef ARRAY(ProgramUse) Programs;

/* Makes current the program of these files, with these inputs. A name is that of a shipped shader, or an absolute path.
 */
bool program_use(Programs *programs, const char *vertex, const char *fragment, const Inputs *inputs, Error *error);
void programs_free(Programs *programs);

/* Sets one more uniform or texture of the current program, if it has it. */
void program_set_integer(const char *name, int value);
void program_set_texture(const char *name, GLuint texture, int sampling);

/* Whether any of the programs reads a uniform of this name. */
bool programs_read(const Programs *programs, const char *name);

/* How many of `count` numbers the current program's uniform of this name has no room for. */
int program_unused_numbers(const char *name, int count);

/* The name of a uniform of the current program that these inputs leave at zero, but for those in `known`, which ends
 * with NULL; or NULL. */
const char *program_unset(const Inputs *inputs, const char *const *known);

/* The name of a sampler of the current program that these inputs do not set, but for a surface's own; or NULL. */
const char *program_unset_sampler(const Inputs *inputs);

/* The `out vec4` of the current program, by location. */
const ProgramOutputs *program_outputs(void);

/* Empties the cache behind all renderers. */
void programs_forget(void);

/* The most samplers and uniform numbers in any program that this process has compiled. */
extern int programs_most_samplers, programs_most_numbers;
