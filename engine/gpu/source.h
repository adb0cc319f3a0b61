/* GLSL files with includes, and the driver's messages put back at their files and lines. */
#pragma once

#include "base/memory.h"

typedef struct {
    char *path;
    int first_line, offset; /* from this line of the whole text on, add `offset` to get the file's line */
} SourceRun;

/* Starts zeroed. */
typedef struct {
    const char *defines; /* borrowed while it is read */
    Bytes text;
    ARRAY(SourceRun) runs;
    int lines, joined;
} Source;

/* Joins the version line, the defines and the file. `#include "NAME"` is sought beside the file that says it, then
 * among the shipped shaders, and each file is included once. For `#include SLOT_NAME` see input_include. */
bool source_read(Source *source, const char *path, const char *defines, Error *error);
void source_free(Source *source);

/* Fills the error with the first complaint in a compiler's log. */
void source_explain(const Source *source, const char *log, Error *error);
