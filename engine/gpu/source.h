/* GLSL files with includes, and the driver's messages put back at their files and lines. */
#pragma once

#include "base/memory.h"

typedef struct {
    char *path;
    int first_line, offset; /* from this line of the whole text on, add `offset` to get the file's line */
    int scope;              /* 0, or the number of the private include that it belongs to */
} SourceRun;

/* Starts zeroed. */
typedef struct {
    const char *defines; /* borrowed while it is read */
    Bytes text;
    ARRAY(SourceRun) runs;
    int lines, joined, scope, scopes;
} Source;

/* Joins the version line, the defines and the file. `#include "NAME"` is sought beside the file that says it, then
 * among the shipped shaders, and each file is included once. For `#include SLOT_NAME` see input_include. */
bool source_read(Source *source, const char *path, const char *defines, Error *error);
void source_free(Source *source);

enum { MOST_OUTPUTS = 8 };

typedef struct {
    char names[MOST_OUTPUTS][64];
    int count; /* it may be more than there are names */
} ProgramOutputs;

/* The names that the text declares as `out vec4` outside any function, in order. OpenGL 3.3 cannot list them. */
ProgramOutputs source_outputs(const Source *source);

/* Fills the error with the first complaint in a compiler's log. */
void source_explain(const Source *source, const char *log, Error *error);
