/* The letters of the system's monospace font, drawn into one texture as they are needed. */
#pragma once

#include "gpu/texture.h"

enum { FONT_LARGEST = 400 }; /* in pixels */

typedef struct {
    int x, y, width, height; /* in the texture */
    int left, top;           /* from the pen, on the baseline */
} Glyph;

/* `size` is the font's, in pixels. Without a font every glyph is empty, and a warning says so. */
bool font_glyph(uint32_t character, int size, Glyph *glyph, Error *error);

/* How far the pen moves for each character, in whole pixels. */
int font_advance(int size);

const Texture *font_texture(void);
