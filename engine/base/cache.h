/* Folders of files that can be made again, each named by a key. */
#pragma once

#include "base/memory.h"
#include "base/path.h"

/* The user's cache folder of this name: under XDG_CACHE_HOME, or else under HOME. False if neither is set. */
bool cache_folder(const char *name, Path *folder);

/* `extension` starts with a dot. */
Path cache_file(const Path *folder, uint64_t key, const char *extension);

/* Unlike file_read, it does not make the window reload when the file changes. The caller frees `bytes->items`. */
bool cache_read(const char *path, Bytes *bytes, Error *error);

/* Marks a file as used just now. */
void cache_touch(const char *path);

/* Removes the files that have gone unused for longest, until a gigabyte and 2,000 files are left; but never `kept`. */
void cache_trim(const Path *folder, const char *extension, uint64_t kept);
