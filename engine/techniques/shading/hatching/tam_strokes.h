/* Draws the strokes of a tonal art map. */
#pragma once

#include "techniques/shading/hatching/art_map.h"

/* As the settings of ms.tam with the same names. */
typedef struct {
    int seed;
    double length, width, angle, wobble, grain;
} StrokeStyle;

/* Draws the finest levels, which are those that have room for strokes, and returns their number. */
int art_draw_strokes(ArtMap *art, const StrokeStyle *style);
