/* Tonal art maps (Praun, Hoppe, Webb and Finkelstein, "Real-Time Hatching"): tiles of strokes, from light to dark,
 * each at every level of detail. */
#pragma once

#include "base/field.h"
#include "base/image.h"

enum { MOST_TONES = 12, LEAST_TAM_SIDE = 32, MOST_TAM_SIDE = 2048 };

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

/* What they make. Tones count from 0 here. */
typedef struct {
    Shared shared;
    int tones, size, levels;
    vec2s along;             /* the way the first strokes run, with y down */
    float means[MOST_TONES]; /* of level 0 */
    float contrast;          /* 0 for even greys, and 1 for nothing but ink and paper */
    uint8_t *texels;         /* linear, from ink at 0 to paper at 255 */
} ArtMap;

static inline uint8_t *art_texels(const ArtMap *art, int tone, int level) {
    size_t area = (size_t)art->size * (size_t)art->size;
    return art->texels + (size_t)tone * (4 * area / 3) + 4 * (area - (area >> 2U * (unsigned)level)) / 3;
}

/* From a cache that the whole process shares; it lasts until the next call. NULL settings are the defaults. */
ArtMap *tam_art(const Tam *tam, Error *error);

Image *art_image(const ArtMap *art, int tone, int level, Error *error);

/* The tones side by side, each above its coarser levels. `sheet` in the settings reads it back. */
Image *art_sheet(const ArtMap *art, Error *error);

/* How many maps this process has made. */
extern int art_maps_made;

/* tam_strokes.c: draws the finest levels, which are those that have room for strokes, and says how many. */
int art_draw_strokes(ArtMap *art, const Tam *tam);
