/* Files for tests, in a folder that lasts as long as the program. */
#pragma once

#include "base/path.h"

#include <stdint.h>

Path scratch_path(const char *name);

/* Both give the file's path. */
Path scratch_write(const char *name, const void *data, size_t size);
Path scratch_text(const char *name, const char *text);

/* Four bytes a pixel, top row first. */
Path scratch_png(const char *name, int width, int height, const uint8_t *rgba);

/* A path among the public data. Skips the test if MOONSHADOW_DATA is not set. */
Path public_data(const char *name);

/* Changes a few bytes, as a seed decides. */
void damage(char *data, size_t size, uint64_t seed);

void assert_contains(const char *text, const char *part);
