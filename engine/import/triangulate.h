/* Cuts a face into triangles that cover its outline exactly. It may be concave, have corners in line or repeated, and
 * have holes, whether or not a bridge joins them to the outline. */
#pragma once

#include "base/memory.h"

typedef struct {
    double raw[3];
} Position;

typedef struct {
    double x, y;
    uint32_t corner, previous, next;
    bool gone;
} OutlinePoint;

/* Fill `corners`, and `holes` if there are any. One Outline serves face after face. */
typedef struct {
    ARRAY(Position) corners;
    ARRAY(uint32_t) holes;     /* the first corner of each, in rising order; a hole may run either way round */
    ARRAY(uint32_t) triangles; /* the result: three places in `corners` for each */
    bool crossed;              /* some face so far has crossed itself, so that no triangles could match it */
    ARRAY(OutlinePoint) points;
    ARRAY(OutlinePoint *) by_x;
} Outline;

/* It needs three corners or more. */
bool outline_triangulate(Outline *outline, Error *error);
void outline_free(Outline *outline);
