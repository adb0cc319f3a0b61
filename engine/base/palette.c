#include "base/palette.h"

#include "base/maths.h"

enum { CELL_SHIFT = 8 - PALETTE_BITS };

/* Some pixels, summed up. */
typedef struct {
    double count, sum[3], squares[3];
} Moments;

/* A run of cells that will share a colour. */
typedef struct {
    Moments moments;
    size_t first, end;
    bool whole; /* it cannot be split */
} Group;

static size_t cell_of(const uint8_t color[3]) {
    size_t cell = 0;
    for (int c = 0; c < 3; c++) cell = cell << (unsigned)PALETTE_BITS | (size_t)color[c] >> (unsigned)CELL_SHIFT;
    return cell;
}

static Group group_of(const Moments *cells, size_t first, size_t end) {
    Group group = {.first = first, .end = end};
    for (size_t i = first; i < end; i++) {
        group.moments.count += cells[i].count;
        for (int c = 0; c < 3; c++) {
            group.moments.sum[c] += cells[i].sum[c];
            group.moments.squares[c] += cells[i].squares[c];
        }
    }
    return group;
}

static double spread(const Moments *moments, int c) {
    return moments->squares[c] - moments->sum[c] * moments->sum[c] / moments->count;
}

static int widest_channel(const Moments *moments) {
    int widest = 0;
    for (int c = 1; c < 3; c++) widest = spread(moments, c) > spread(moments, widest) ? c : widest;
    return widest;
}

/* NULL if all are whole. */
static Group *most_varied(Group *groups, int count) {
    Group *best = NULL;
    double most = 0;
    for (Group *group = groups; group < groups + count; group++) {
        double varied = spread(&group->moments, widest_channel(&group->moments));
        if (!group->whole && varied > most) best = group, most = varied;
    }
    return best;
}

/* Puts the cells that are below the group's mean first, and gives where the others start. */
static size_t partition(Moments *cells, const Group *group) {
    int c = widest_channel(&group->moments);
    size_t middle = group->first;
    for (size_t i = group->first; i < group->end; i++) {
        if (cells[i].sum[c] / cells[i].count >= group->moments.sum[c] / group->moments.count) continue;
        Moments cell = cells[i];
        cells[i] = cells[middle];
        cells[middle++] = cell;
    }
    return middle;
}

/* Gives how many cells hold pixels, and puts those first. */
static size_t fill_cells(Moments *cells, const uint8_t *pixels, size_t count) {
    for (const uint8_t *pixel = pixels; pixel < pixels + 4 * count; pixel += 4) {
        Moments *cell = &cells[cell_of(pixel)];
        cell->count++;
        for (int c = 0; c < 3; c++) cell->sum[c] += pixel[c], cell->squares[c] += pixel[c] * pixel[c];
    }
    size_t used = 0;
    for (size_t i = 0; i < PALETTE_CELLS; i++)
        if (cells[i].count > 0) cells[used++] = cells[i];
    return used;
}

bool palette_choose(Palette *palette, const uint8_t *pixels, size_t count, Error *error) {
    Moments *cells = allocate(PALETTE_CELLS, sizeof *cells, error);
    if (!cells) return false;
    Group groups[PALETTE_COLORS] = {group_of(cells, 0, fill_cells(cells, pixels, count))}, *group;
    palette->count = 1;
    while (palette->count < PALETTE_COLORS && (group = most_varied(groups, palette->count))) {
        size_t middle = partition(cells, group);
        if ((group->whole = middle == group->first || middle == group->end)) continue;
        groups[palette->count++] = group_of(cells, middle, group->end);
        *group = group_of(cells, group->first, middle);
    }
    for (int i = 0; i < palette->count; i++)
        for (int c = 0; c < 3; c++)
            palette->colors[i][c] = (uint8_t)lrint(groups[i].moments.sum[c] / groups[i].moments.count);
    memset(palette->nearest, 0, sizeof palette->nearest);
    free(cells);
    return true;
}

static vec3s as_vector(const uint8_t color[3]) { return VEC3(color[0], color[1], color[2]); }

static int nearest(Palette *palette, const uint8_t color[3]) {
    uint8_t *known = &palette->nearest[cell_of(color)];
    if (*known) return *known - 1;
    const unsigned within = (1U << (unsigned)CELL_SHIFT) - 1;
    vec3s centre = glms_vec3_subs(VEC3(color[0] | within, color[1] | within, color[2] | within), (float)within / 2);
    float least = FLT_MAX;
    for (int i = 0; i < palette->count; i++) {
        float distance = glms_vec3_distance2(centre, as_vector(palette->colors[i]));
        if (distance < least) least = distance, *known = (uint8_t)(i + 1);
    }
    return *known - 1;
}

double palette_error(Palette *palette, const uint8_t *pixels, size_t count) {
    double sum = 0;
    for (const uint8_t *pixel = pixels; pixel < pixels + 4 * count; pixel += 4)
        sum += glms_vec3_distance2(as_vector(pixel), as_vector(palette->colors[nearest(palette, pixel)]));
    return sum / (double)count;
}

/* The nearest colour, or one on the pixel's other side if the pixel lies further than `threshold` toward that. */
static int dithered(Palette *palette, const uint8_t pixel[3], float threshold) {
    int near = nearest(palette, pixel);
    uint8_t beyond[3];
    for (int c = 0; c < 3; c++) beyond[c] = (uint8_t)MIN(MAX(4 * pixel[c] - 3 * palette->colors[near][c], 0), 255);
    int far = nearest(palette, beyond);
    vec3s start = as_vector(palette->colors[near]), step = glms_vec3_sub(as_vector(palette->colors[far]), start);
    return glms_vec3_dot(glms_vec3_sub(as_vector(pixel), start), step) > threshold * glms_vec3_norm2(step) ? far : near;
}

void palette_dither(Palette *palette, const uint8_t *pixels, int width, int height, uint8_t *indices) {
    static const uint8_t bayer[4][4] = {{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++, pixels += 4)
            *indices++ = (uint8_t)dithered(palette, pixels, ((float)bayer[y % 4][x % 4] + 0.5f) / 16);
}
