/* The one OpenGL 3.3 context of the process. */
#pragma once

#include "base/error.h"

#include <glad/gl.h>

/* Makes a context through EGL, with no display, unless there is one already. */
bool gpu_start(Error *error);

/* Takes the current context, which a window has made. */
bool gpu_adopt(GLADloadfunc load, Error *error);

/* Fails if OpenGL has reported an error since the last call. */
bool gpu_check(const char *what, Error *error);

int gpu_limit(GLenum name);

/* Whether the driver draws on the CPU. */
bool gpu_is_software(void);

/* The live textures, buffers and programs, for finding leaks. */
extern int gpu_objects;
