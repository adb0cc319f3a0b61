/* The letters of the system's fonts, drawn into one texture as they are needed. */
#pragma once

#include "gpu/texture.h"

enum { FONT_LARGEST = 400 }; /* in pixels */

typedef struct {
    int x, y, width, height; /* in the texture */
    int left, top;           /* from the pen, on the baseline */
} Glyph;

/* `size` is the font's, in pixels. Without a font every glyph is empty, and a warning says so. */
bool font_glyph(uint32_t character, int size, Glyph *glyph, Error *error);

/* The width of a column of text, in whole pixels. */
int font_advance(int size);

/* How many columns a character takes: 2 for a wide one, such as Hangul, and 0 for a mark on the one before it. */
int font_columns(uint32_t character);

/* As text_next_character, but it joins Hangul that is spelt letter by letter, as in file names from macOS. */
uint32_t font_next_character(const char **text);

const Texture *font_texture(void);
