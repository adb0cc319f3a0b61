/* The one OpenGL 3.3 context of the process. */
#pragma once

#include "base/error.h"

#include <glad/gl.h>

/* Makes a context through EGL, with no display, unless there is one already. MOONSHADOW_DEVICE and
 * CUDA_VISIBLE_DEVICES choose the device. */
bool gpu_start(Error *error);

/* Takes the current context, which a window has made. */
bool gpu_adopt(GLADloadfunc load, Error *error);

/* Fails if OpenGL has reported an error since the last call. */
bool gpu_check(const char *what, Error *error);

/* For tests, MOONSHADOW_GL_MINIMUMS lowers the limits on samplers, vertex outputs and buffer textures to the least that
 * OpenGL 3.3 allows. */
int gpu_limit(GLenum name);

/* What the driver is known to get wrong, so that the engine takes a slower way around it. Mesa's softpipe has both. */
typedef struct {
    bool no_primitive_id;     /* a fragment shader that reads gl_PrimitiveID draws nothing */
    bool no_bilinear_compare; /* a filtered depth test gives only 0 or 1 */
} GpuFaults;
extern GpuFaults gpu_faults;

/* The place, from 1, of the context's device among those of gpu/devices.h; 0 if it was not chosen from them. */
extern int gpu_device_number;

/* Whether the driver draws on the CPU. */
bool gpu_is_software(void);

/* The live textures, buffers and programs, for finding leaks. */
extern int gpu_objects;
