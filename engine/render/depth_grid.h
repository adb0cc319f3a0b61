/* The farthest depth in each small cell of a picture, and tests of whether shapes lie wholly behind that. */
#pragma once

#include "base/maths.h"
#include "base/memory.h"

enum { CELL_PIXELS = 8 };

/* Starts zeroed, and may be filled again and again. */
typedef struct {
    int width, height, columns, rows;
    ARRAY(float) pixels, cells;
} DepthGrid;

/* From a rectangle of the bound target. This waits for the driver. */
bool depth_grid_read(DepthGrid *grid, const int rectangle[4], Error *error);
void depth_grid_free(DepthGrid *grid);

/* These say true only if no pixel of the shape could pass the depth test. Corners are in clip space. The second adds
 * to `area` about as many pixels as the triangle covers. */
bool depth_grid_hides_box(const DepthGrid *grid, const vec4s corners[8]);
bool depth_grid_hides_triangle(const DepthGrid *grid, const vec4s corners[3], double *area);
