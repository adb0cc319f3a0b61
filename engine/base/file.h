/* Reading files whole, and writing them whole or not at all. */
#pragma once

#include "base/memory.h"

/* Both note the file as a dependency. The caller frees `bytes->items`, also after a failure. */
bool file_read(const char *path, Bytes *bytes, Error *error);

/* Gives text with "\n" line ends and no byte-order mark. UTF-16 and UTF-32 become UTF-8; other bytes stay. */
bool file_read_text(const char *path, Bytes *text, Error *error);

/* Checks that a model or image is a readable file with content, and not a Git LFS pointer. */
bool file_check_data(const char *path, Error *error);

/* Replaces the file in one step, making its folder if need be, and waits until it is on the disk. A file that
 * was there keeps its permissions. */
bool file_write(const char *path, const void *data, size_t size, Error *error);

bool folder_make(const char *path, Error *error);
