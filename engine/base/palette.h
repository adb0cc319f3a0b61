/* Pictures in few colours, for GIF. Pixels are four bytes each, and their alpha is ignored. */
#pragma once

#include "base/memory.h"

enum { PALETTE_COLORS = 255 }; /* a GIF keeps its last for pixels that have not changed */
enum { PALETTE_BITS = 6, PALETTE_CELLS = 1 << (3 * PALETTE_BITS) };

typedef struct {
    uint8_t colors[PALETTE_COLORS][3];
    int count;
    uint8_t
        nearest[PALETTE_CELLS]; /* for each cell of the colour cube, 1 + its nearest colour, or 0 if not yet known */
} Palette;

/* Chooses the colours by splitting the group that varies most, again and again. */
bool palette_choose(Palette *palette, const uint8_t *pixels, size_t count, Error *error);

/* The mean squared distance from each pixel to its nearest colour. */
double palette_error(Palette *palette, const uint8_t *pixels, size_t count);

/* The dither is ordered, so what stands still in an animation does not flicker. */
void palette_dither(Palette *palette, const uint8_t *pixels, int width, int height, uint8_t *indices);
