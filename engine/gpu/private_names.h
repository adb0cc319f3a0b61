/* GLSL has one name space for a whole shader. Renaming what a file declares lets it be included twice, or beside files
 * that use the same names. */
#pragma once

#include "base/memory.h"

/* In the text from `start` on, puts the prefix before each use of every function, global, struct and macro that this
 * part declares. Lines stay where they are. */
bool private_names_prefix(Bytes *text, size_t start, const char *prefix, Error *error);
