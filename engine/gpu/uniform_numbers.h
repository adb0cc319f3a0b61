/* Uniforms of every GLSL 3.30 type that holds numbers. */
#pragma once

#include "gpu/inputs.h"

/* How many numbers one value of a type holds; 0 for a sampler. */
int uniform_type_size(GLenum type);

/* Sets a uniform of the current program, an array of `length` values, from an input that holds whole values.
 * Gives false if a number is outside the range of an unsigned type. */
bool uniform_set_numbers(GLint location, GLenum type, int length, const Input *input);
