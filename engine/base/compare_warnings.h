/* Reasons why the figures of a comparison may not mean what they seem to. */
#pragma once

#include "base/compare.h"

/* Appends a line for each. */
bool comparison_warnings(const Image *image, const Image *reference, const Comparison *result, Bytes *lines,
                         Error *error);
