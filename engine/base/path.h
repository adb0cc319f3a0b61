/* Paths, and finding files that are named loosely. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char text[4096];
} Path;

/* `name` as seen from `folder`; an absolute name stays as it is. */
Path path_join(const char *folder, const char *name);
Path path_folder(const char *path);

/* Whether the path ends in this extension (".png"), in any case. */
bool path_has_extension(const char *path, const char *extension);

/* A file that ships with the program, such as "shaders/techniques/shading/phong.frag", in a checkout or an installed
 * tree. */
Path path_shipped(const char *name);
Path path_of_program(void);

bool path_find_in_any_case(const char *folder, const char *name, Path *found);

/* Finds a file that a model names: with either slash, in any case, with %20 for a space, in a Windows code page,
 * and by ever shorter tails of the name, in each folder. The error lists what was tried. */
bool path_find_loosely(const char *name, const Path *folders, size_t folder_count, Path *found, Error *error);
