/* The transfer file, which holds any number of bakes. docs/environment-light.md gives its layout. */
#pragma once

#include "techniques/sky/bake.h"

enum { TRANSFER_FILE_VERSION = 1 };

/* Appends a bake to a file's bytes, which may be empty. */
bool transfer_file_add(Bytes *file, const Bake *bake, Error *error);

/* Fills a bake from bake_start with the one of its key. The error says what is wrong with the file, as "it ...".
 * Free the bake after a failure too. */
bool transfer_file_read(const Bytes *file, Bake *bake, Error *error);
