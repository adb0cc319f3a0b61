/* Text as editors save it, and spelling. */
#pragma once

#include "base/memory.h"

/* Removes a byte-order mark, turns UTF-16 and UTF-32 into UTF-8, and every line end into "\n". */
bool text_decode(Bytes *text, Error *error);

/* Finds the name nearest to a misspelt one: offer each candidate, then read `best`. */
typedef struct {
    const char *wanted, *best;
    size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

/* Reads one UTF-8 character and steps past it; a stray byte gives U+FFFD. */
uint32_t text_next_character(const char **text);
