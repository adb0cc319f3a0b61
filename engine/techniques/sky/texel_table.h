/* A long list of texels, laid row by row in a two-dimensional texture. OpenGL 3.3 promises only 65,536 texels in a
 * buffer texture, and cannot draw into one. shaders/techniques/sky/table.glsl finds a texel by its index. */
#pragma once

#include "gpu/texture.h"

/* Makes room for this many texels. What it held is kept only if its size stays the same. */
bool table_resize(Texture *table, size_t count, GLenum format, Error *error);

/* The texels that it has room for, which may be a few more than were asked for. */
static inline size_t table_room(const Texture *table) { return (size_t)table->width * (size_t)table->height; }

/* Replaces the texels from `first` to before `end` with those of a list. They are floats for GL_RGBA32F,
 * 16-bit words for GL_RGBA16, and 32-bit words for GL_R32UI. */
void table_write(const Texture *table, const void *list, size_t first, size_t end);

/* Gives all of its texels in that same form, to be freed. This waits for the GPU. */
void *table_read(const Texture *table, Error *error);

/* Runs the current program's fragment shader on those texels of the table, which must be the bound target. The shader
 * learns which it is drawing from drawn_index(). */
void table_draw(const Texture *table, size_t first, size_t end);
