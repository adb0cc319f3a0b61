#include "render/depth_grid.h"

#include "base/parallel.h"
#include "gpu/texture.h"

#define FLOAT_ROUNDING 2e-6f   /* of a depth from 0 to 1, between the driver's arithmetic and ours */
#define SNAP 0.5f              /* in pixels: far more than a driver moves a vertex as it rounds it */
#define LEAST_PLANE_HEIGHT 2.0 /* in pixels: rounding can tilt the plane of a thinner triangle by any amount */
enum { FEW_CELLS = 4 };        /* a shape within so many is tested as a rectangle at its nearest depth */

typedef struct {
    DepthGrid *grid;
    bool words;
} Reduction;

static void reduce_row(void *context, size_t row) {
    enum { RUN = 32 * CELL_PIXELS };
    const Reduction *reduction = context;
    const DepthGrid *grid = reduction->grid;
    size_t width = (size_t)grid->width, end = MIN((row + 1) * CELL_PIXELS, (size_t)grid->height);
    float *cells = grid->cells.items + row * (size_t)grid->columns;
    for (size_t left = 0; left < width; left += RUN) {
        size_t count = MIN(RUN, width - left);
        float farthest[RUN] = {0};
        int16_t words[RUN]; /* offset by half their range, since more processors compare signed words in parallel */
        for (size_t x = 0; x < RUN; x++) words[x] = INT16_MIN;
        for (size_t y = row * CELL_PIXELS; y < end; y++) {
            const float *floats = grid->pixels.items + y * width + left;
            const uint16_t *shorts = (const uint16_t *)grid->pixels.items + y * width + left;
            if (reduction->words && count == RUN)
                for (size_t x = 0; x < RUN; x++) words[x] = (int16_t)MAX(words[x], (int16_t)(shorts[x] + INT16_MIN));
            else if (reduction->words)
                for (size_t x = 0; x < count; x++) words[x] = (int16_t)MAX(words[x], (int16_t)(shorts[x] + INT16_MIN));
            else if (count == RUN)
                for (size_t x = 0; x < RUN; x++) farthest[x] = MAX(farthest[x], floats[x]);
            else
                for (size_t x = 0; x < count; x++) farthest[x] = MAX(farthest[x], floats[x]);
        }
        for (size_t x = 0; reduction->words && x < RUN; x++)
            farthest[x] = (float)(words[x] - INT16_MIN + 2) / UINT16_MAX;
        for (size_t x = 0; x < count; x += CELL_PIXELS) {
            float cell = 0;
            for (size_t i = 0; i < CELL_PIXELS; i++) cell = MAX(cell, farthest[x + i]);
            cells[(left + x) / CELL_PIXELS] = cell + FLOAT_ROUNDING;
        }
    }
}

bool depth_grid_read(DepthGrid *grid, const int rectangle[4], Error *error) {
    grid->width = rectangle[2];
    grid->height = rectangle[3];
    grid->columns = (grid->width + CELL_PIXELS - 1) / CELL_PIXELS;
    grid->rows = (grid->height + CELL_PIXELS - 1) / CELL_PIXELS;
    if (!ARRAY_RESERVE(grid->pixels, (size_t)grid->width * (size_t)grid->height, error) ||
        !ARRAY_RESERVE(grid->cells, (size_t)grid->columns * (size_t)grid->rows, error))
        return false;
    parallel_for((size_t)grid->rows, reduce_row, &(Reduction){grid, target_read_depths(rectangle, grid->pixels.items)});
    return true;
}

void depth_grid_free(DepthGrid *grid) {
    free(grid->pixels.items);
    free(grid->cells.items);
}

/* The cells that a shape may touch, and its nearest depth. */
typedef struct {
    int left, bottom, right, top; /* the last two are within it */
    float nearest;
    bool in_front; /* all its corners are in front of the eye */
} Extent;

static int cell_at(float ndc, int pixels, float margin) {
    float pixel = (0.5f + 0.5f * ndc) * (float)pixels + margin;
    return pixel > 0 ? (int)MIN(pixel, (float)(pixels - 1)) / CELL_PIXELS : 0;
}

static inline Extent extent_of(const DepthGrid *grid, const vec4s *corners, int count) {
    vec4s low = glms_vec4_broadcast(INFINITY), high = glms_vec4_broadcast(-INFINITY);
    for (int i = 0; i < count; i++) {
        if (!(corners[i].w > FLT_MIN)) return (Extent){0, 0, grid->columns - 1, grid->rows - 1, -INFINITY, false};
        vec4s ndc = glms_vec4_scale(corners[i], 1 / corners[i].w);
        low = glms_vec4_minv(low, ndc);
        high = glms_vec4_maxv(high, ndc);
    }
    return (Extent){cell_at(low.x, grid->width, -SNAP),
                    cell_at(low.y, grid->height, -SNAP),
                    cell_at(high.x, grid->width, SNAP),
                    cell_at(high.y, grid->height, SNAP),
                    0.5f + 0.5f * low.z,
                    true};
}

static bool hides_extent(const DepthGrid *grid, const Extent *extent) {
    for (int row = extent->bottom; row <= extent->top; row++) {
        const float *cells = grid->cells.items + (size_t)row * (size_t)grid->columns;
        for (int column = extent->left; column <= extent->right; column++)
            if (!(extent->nearest > cells[column])) return false;
    }
    return true;
}

bool depth_grid_hides_box(const DepthGrid *grid, const vec4s corners[8]) {
    Extent extent = extent_of(grid, corners, 8);
    return hides_extent(grid, &extent);
}

/* A function a x + b y + c of the picture, where x and y count cells. */
typedef struct {
    double a, b, c;
} Linear;

static double greatest_in_cell(Linear f, int row) {
    const double margin = SNAP / CELL_PIXELS;
    return f.b * row + f.c + MAX(f.a, 0) + MAX(f.b, 0) + margin * (fabs(f.a) + fabs(f.b));
}

/* The edges come from the corners before their division by w, so that a triangle may pass behind the eye. After Olano
 * and Greer, "Triangle Scan Conversion using 2D Homogeneous Coordinates". False if the triangle is edge-on. */
static bool set_up(const DepthGrid *grid, const vec4s corners[3], Linear edges[3], Linear *nearness) {
    double x[3], y[3], w[3];
    for (int i = 0; i < 3; i++) {
        w[i] = corners[i].w;
        x[i] = (corners[i].x + w[i]) * grid->width / (2 * CELL_PIXELS);
        y[i] = (corners[i].y + w[i]) * grid->height / (2 * CELL_PIXELS);
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        edges[i] = (Linear){y[j] * w[k] - w[j] * y[k], w[j] * x[k] - x[j] * w[k], x[j] * y[k] - y[j] * x[k]};
    }
    double scale = 1 / (edges[0].a * x[0] + edges[0].b * y[0] + edges[0].c * w[0]);
    *nearness = (Linear){0, 0, -0.5};
    bool thick = true;
    for (int i = 0; i < 3; i++) {
        Linear *edge = &edges[i];
        *edge = (Linear){edge->a * scale, edge->b * scale, edge->c * scale};
        double z = -0.5 * corners[i].z;
        *nearness = (Linear){nearness->a + z * edge->a, nearness->b + z * edge->b, nearness->c + z * edge->c};
        thick &= (fabs(edge->a) + fabs(edge->b)) * fabs(w[i]) * LEAST_PLANE_HEIGHT < CELL_PIXELS;
    }
    if (!thick) *nearness = (Linear){0, 0, INFINITY};
    return isfinite(scale);
}

bool depth_grid_hides_triangle(const DepthGrid *grid, const vec4s corners[3], double *area) {
    Extent extent = extent_of(grid, corners, 3);
    if ((extent.right - extent.left + 1) * (extent.top - extent.bottom + 1) <= FEW_CELLS)
        return hides_extent(grid, &extent);
    Linear edges[3], nearness; /* the second is minus the depth */
    if (!set_up(grid, corners, edges, &nearness)) return false;
    int covered = 0;
    for (int row = extent.bottom; row <= extent.top; row++) {
        double left = extent.left, right = extent.right;
        for (int i = 0; i < 3; i++) {
            double at_zero = greatest_in_cell(edges[i], row);
            if (edges[i].a > 0) left = MAX(left, -at_zero / edges[i].a);
            else if (edges[i].a < 0) right = MIN(right, -at_zero / edges[i].a);
            else if (at_zero < 0) right = -1;
        }
        if (!(left <= right)) continue;
        const float *cells = grid->cells.items + (size_t)row * (size_t)grid->columns;
        double nearest_at_zero = -greatest_in_cell(nearness, row);
        for (int column = (int)left + (left > (int)left); column <= (int)right; column++, covered++)
            if (!(MAX(nearest_at_zero - nearness.a * column, extent.nearest) > cells[column])) return false;
    }
    *area += covered * CELL_PIXELS * CELL_PIXELS / 2.0;
    return true;
}
