/* Tonal art maps (Praun, Hoppe, Webb and Finkelstein, "Real-Time Hatching"): tiles of strokes, from light to dark,
 * each at every level of detail. */
#pragma once

#include "base/field.h"
#include "techniques/shading/hatching/art_map.h"

enum { LEAST_TAM_SIDE = 32, MOST_TAM_SIDE = 2048 };

typedef enum { PRESET_PEN, PRESET_PENCIL } Preset;

/* The settings. */
typedef struct {
    Thing thing;
    int preset, tones, size, seed;
    double length, width, angle, wobble, grain;
    const List *images;
    Image *sheet;
} Tam;

extern const Type tam_type;

/* From a cache that the whole process shares; it lasts until the next call. NULL settings are the defaults. */
ArtMap *tam_art(const Tam *tam, Error *error);

Image *art_image(const ArtMap *art, int tone, int level, Error *error);

/* The tones side by side, each above its coarser levels. `sheet` in the settings reads it back. */
Image *art_sheet(const ArtMap *art, Error *error);

/* How many maps this process has made. */
extern int art_maps_made;
