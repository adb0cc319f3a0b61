/* Shadow filters: how a map is looked up. Each is a Filter in a file of its own, and a row of the table in filters.c.
 */
#pragma once

#include "render/draw.h"

typedef struct Shadow Shadow;
typedef struct ShadowMap ShadowMap;
typedef struct Filter Filter;

/* All that differs between filters. Any hook may be NULL. */
struct Filter {
    const char *glsl, *macro; /* the file defines FILTER_macro; see shaders/techniques/shadow/lights.glsl */
    int kernel;               /* a constant that the macro is given */
    int samplers;             /* that it takes in a shader that shades */
    Sampling sampling;        /* of the depths, as `shadow_map_N` */
    float reach;              /* how far from a point it reads, in texels */
    float caster_slope;       /* the automatic bias moves casters back by their slope over this many texels */
    bool two_valued;          /* it gives only 0 or 1 */
    bool has_penumbra;        /* it reads as far as the light's size spreads a shadow */
    bool takes_silhouettes;   /* it also works on a map that only says which texels are covered */
    bool takes_short_depths;  /* 16 bits serve it, if a step of depth is under a texel */

    /* Of a filter that keeps a function of the linear depth, and blurs that; see prefiltered.h. */
    const char *store_glsl; /* defines `store` and `visibility`; NULL for any other filter */
    GLenum format;          /* of what is stored */
    float blur;             /* a radius in texels */

    void (*adapt)(Filter *filter, const Shadow *shadow); /* changes a copy of the row to suit a shadow's settings */
    void (*as_published)(Filter *filter);                /* and then to suit the lesson's map */
    bool (*check)(Frame *frame, const Shadow *shadow, int light, Error *error); /* before anything is drawn */

    /* To draw more than depths. Such a map is always drawn whole. */
    bool (*start_drawing)(ShadowMap *map, Error *error); /* with the depths cleared and bound */
    TriangleNumbers *number;                             /* its context is the map */

    /* In every frame, once the depths are ready. `redrawn` is false if they are an earlier frame's. */
    bool (*finish)(Frame *frame, ShadowMap *map, bool redrawn, Error *error);
    /* Before each sample of anti-aliasing is shaded. */
    bool (*each_sample)(Frame *frame, const ShadowMap *map, Error *error);
    bool (*add_inputs)(const ShadowMap *map, Inputs *inputs, Error *error);

    size_t state_size; /* of the map's `filter_state`, which starts zeroed and lasts while the filter is the same */
    void (*release)(void *state);
};

/* The choices of a shadow's `filter`, ending with NULL. */
extern const char *const filter_names[];
enum { DEFAULT_FILTER = 1 };

/* The shadow's filter as the table has it, or as the script has made it. */
const Filter *filter_row(const Shadow *shadow);

/* The same, adapted to the shadow's settings. */
Filter filter_of(const Shadow *shadow);

/* Gives a shader one of a map's textures, named by the stem and the light's index. */
void filter_add_texture(const ShadowMap *map, Inputs *inputs, const char *stem, GLuint texture, Sampling sampling);
