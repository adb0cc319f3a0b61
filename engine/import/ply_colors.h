/* The colours of one element of a PLY file, however they are spelt. */
#pragma once

#include "import/ply.h"

typedef struct {
    const PlyProperty *channels[4]; /* any may be NULL */
    const PlyProperty *packed;      /* all in one number, as the Point Cloud Library writes them */
    const PlyProperty *list;        /* three or four numbers for each corner of a face, or for the record */
    ARRAY(vec4s) items;
    bool srgb; /* known once they are scaled */
} PlyColors;

PlyColors ply_colors_of(const Ply *ply, const PlyElement *element);
static inline bool ply_has_colors(const PlyColors *colors) {
    return colors->channels[0] || colors->channels[3] || colors->packed || colors->list;
}

/* Adds the colour of the record last read, or one for each of its corners if it has that many. */
bool ply_add_colors(const Ply *ply, PlyColors *colors, size_t corners, Error *error);

/* Brings them all into 0..1. The file does not state their range, so it is told from their type and the greatest. */
void ply_scale_colors(PlyColors *colors);
