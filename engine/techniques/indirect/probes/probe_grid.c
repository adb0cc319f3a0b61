#include "techniques/indirect/probes/probe_grid.h"

enum { BINS = 1024, BISECTIONS = 48 };

/* A stretch is left to few planes if it is this many times the scene's least extent. A room's width is not. */
#define EMPTY_STRETCH 4

/* Of the triangles that face along an axis and begin in one bin of it: where the first begins and the last ends. */
typedef struct {
    float low, high;
} Bin;

/* Light changes along an axis where surfaces stand across it, so level ground is no detail for the level axes. */
static void bin_triangles(const Snapshot *scene, Bin (*bins)[BINS]) {
    vec3s size = box_size(scene->bounds);
    for (int i = 0; i < 3 * BINS; i++) bins[i / BINS][i % BINS] = (Bin){FLT_MAX, -FLT_MAX};
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (uint32_t t = 0; t < mesh_triangles(instance->mesh); t++) {
            vec3s corners[3];
            instance_corners(instance, t, corners);
            vec3s normal = unit(triangle_cross(corners[0], corners[1], corners[2]));
            Box box = box_with(box_with((Box){corners[0], corners[0]}, corners[1]), corners[2]);
            for (int axis = 0; axis < 3; axis++) {
                if (fabsf(normal.raw[axis]) < 0.5f) continue;
                float share = (box.low.raw[axis] - scene->bounds.low.raw[axis]) / MAX(size.raw[axis], FLT_MIN);
                Bin *bin = &bins[axis][(int)(glm_clamp_zo(share) * (BINS - 1))];
                *bin = (Bin){MIN(bin->low, box.low.raw[axis]), MAX(bin->high, box.high.raw[axis])};
            }
        }
    }
}

/* Joins the bins that lie nearer than `gap`, in place, and gives how many are left. */
static int join_bins(Bin *bins, int count, float gap) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (bins[i].low > bins[i].high) continue;
        if (kept && bins[i].low - bins[kept - 1].high <= gap)
            bins[kept - 1].high = MAX(bins[kept - 1].high, bins[i].high);
        else bins[kept++] = bins[i];
    }
    return kept;
}

static Spans spans_of(Bin *bins, float low, float high, float gap) {
    int count = join_bins(bins, BINS, gap);
    /* The rim of a slab of ground is no detail. */
    float thin = 1e-3f * gap;
    if (count > 0 && bins[count - 1].low >= high - thin) count--;
    if (count > 0 && bins[0].high <= low + thin) bins++, count--;
    while (count > GRID_MOST_SPANS) count = join_bins(bins, count, gap *= 1.25f);
    Spans spans = {.low = {low}, .high = {high}, .count = MAX(count, 1)};
    for (int i = 0; i < count; i++) spans.low[i] = bins[i].low, spans.high[i] = bins[i].high;
    return spans;
}

/* A coordinate that grows as x does within a span, and by at most `tail` on either side of it. */
static float warp(const ProbeGrid *grid, int axis, float x) {
    const Spans *spans = &grid->spans[axis];
    float sum = 0;
    for (int i = 0; i < spans->count; i++) {
        float within = MAX(spans->low[i], MIN(x, spans->high[i])), beyond = x - within;
        sum += within - spans->low[i] + grid->tail * (beyond / (fabsf(beyond) + grid->tail));
    }
    return sum;
}

/* The outermost planes lie half a spacing outside the scene, so that its outer faces have probes before them. */
static Box outer_box(const ProbeGrid *grid, Box bounds) {
    return (Box){glms_vec3_subs(bounds.low, grid->spacing / 2), glms_vec3_adds(bounds.high, grid->spacing / 2)};
}

/* Sets the size that follows from the spacing and the tail, and tells whether it is allowed. */
static bool fits(ProbeGrid *grid, Box bounds, int count) {
    Box box = outer_box(grid, bounds);
    for (int axis = 0; axis < 3; axis++) {
        float start = warp(grid, axis, box.low.raw[axis]), length = warp(grid, axis, box.high.raw[axis]) - start;
        float cells = MAX(roundf(length / grid->spacing), 1);
        if (!(cells < GRID_MOST_PLANES)) return false;
        grid->size[axis] = (int)cells + 1;
        grid->scale.raw[axis] = cells / MAX(length, 1e-3f * grid->spacing);
        grid->shift.raw[axis] = -start * grid->scale.raw[axis];
    }
    return grid_count(grid) <= (size_t)count;
}

/* Takes the finest spacing that fits. Probes that are left over at `least` go to the empty stretches. */
static void choose_spacing(ProbeGrid *grid, Box bounds, int count, float least) {
    float tail_planes = MAX(cbrtf((float)count) / 4, 1), extent = MAX(glms_vec3_max(box_size(bounds)), least);
    float good = 16 * extent, bad = least;
    for (int i = 0; i <= BISECTIONS; i++) {
        grid->spacing = i < BISECTIONS ? sqrtf(good) * sqrtf(bad) : good;
        grid->tail = tail_planes * grid->spacing;
        *(fits(grid, bounds, count) ? &good : &bad) = grid->spacing;
    }
    good = grid->tail, bad = 16 * extent;
    for (int i = 0; i <= BISECTIONS; i++) {
        grid->tail = i < BISECTIONS ? sqrtf(good) * sqrtf(bad) : good;
        *(fits(grid, bounds, count) ? &good : &bad) = grid->tail;
    }
}

static float coordinate(const ProbeGrid *grid, int axis, float x) {
    return warp(grid, axis, x) * grid->scale.raw[axis] + grid->shift.raw[axis];
}

static void place_planes(ProbeGrid *grid, Box bounds) {
    Box box = outer_box(grid, bounds);
    for (int axis = 0; axis < 3; axis++) {
        for (int plane = 0; plane < grid->size[axis]; plane++) {
            float low = box.low.raw[axis], high = box.high.raw[axis];
            for (int i = 0; i < BISECTIONS; i++) {
                float middle = (low + high) / 2;
                *(coordinate(grid, axis, middle) < (float)plane ? &low : &high) = middle;
            }
            grid->planes[axis][plane] = low;
        }
    }
}

bool grid_fit(ProbeGrid *grid, const Snapshot *scene, int count, Error *error) {
    Bin(*bins)[BINS] = allocate(3, sizeof *bins, error);
    if (!bins) return false;
    Box bounds = scene->bounds;
    /* Floats resolve nothing much finer than a millionth of the coordinates. */
    float largest = glms_vec3_max(glms_vec3_maxv(glms_vec3_abs(bounds.low), glms_vec3_abs(bounds.high)));
    float finest = MAX(1e-6f * largest, 1e-15f), thickness = MAX(glms_vec3_min(box_size(bounds)), finest);
    bin_triangles(scene, bins);
    for (int axis = 0; axis < 3; axis++)
        grid->spans[axis] =
            spans_of(bins[axis], bounds.low.raw[axis], bounds.high.raw[axis], EMPTY_STRETCH * thickness);
    free(bins);
    choose_spacing(grid, bounds, count, MAX(thickness / cbrtf((float)count), finest));
    place_planes(grid, bounds);
    return true;
}

void grid_locate(const ProbeGrid *grid, vec3s point, int cell[3], vec3s *share) {
    for (int axis = 0; axis < 3; axis++) {
        float at = MIN(MAX(coordinate(grid, axis, point.raw[axis]), 0), (float)grid->size[axis] - 1.001f);
        cell[axis] = (int)at;
        share->raw[axis] = at - (float)cell[axis];
    }
}
