/* The texels of a tonal art map. */
#pragma once

#include "base/image.h"

enum { MOST_TONES = 12 };

/* Tones count from 0 here. */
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
