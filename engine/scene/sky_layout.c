#include "scene/sky_layout.h"

#include "base/parallel.h"
#include "scene/environment.h"

enum { FACES = 6, NARROWEST = 128, WIDEST = 4096, SPOT_SAMPLES = 4 };

/* Interpolation keeps a lone texel's energy only roughly, so light past this many times the mean is moved by parts. */
static const float SPOT_LEVEL = 16;

const char *const sky_layout_names[] = {
    "auto",           "equirectangular",  "angular",        "mirror_ball", "horizontal_cross",
    "vertical_cross", "horizontal_strip", "vertical_strip", NULL};

/* The directions of a face's middle, and of its right and its top as seen from inside: +X, -X, +Y, -Y, -Z and +Z. */
static const vec3s face_axes[FACES][3] = {
    {{{1, 0, 0}}, {{0, 0, 1}}, {{0, 1, 0}}},  {{{-1, 0, 0}}, {{0, 0, -1}}, {{0, 1, 0}}},
    {{{0, 1, 0}}, {{1, 0, 0}}, {{0, 0, 1}}},  {{{0, -1, 0}}, {{1, 0, 0}}, {{0, 0, -1}}},
    {{{0, 0, -1}}, {{1, 0, 0}}, {{0, 1, 0}}}, {{{0, 0, 1}}, {{-1, 0, 0}}, {{0, 1, 0}}},
};

/* A layout as a grid of square cells. A round one has a single cell. */
typedef struct {
    int columns, rows;
    int cells[FACES]; /* of each face, counted along the rows */
} Grid;

static const Grid grids[LAYOUT_COUNT] = {
    [LAYOUT_EQUIRECTANGULAR] = {2, 1, {0}},
    [LAYOUT_ANGULAR] = {1, 1, {0}},
    [LAYOUT_MIRROR_BALL] = {1, 1, {0}},
    [LAYOUT_HORIZONTAL_CROSS] = {4, 3, {6, 4, 1, 9, 5, 7}},
    [LAYOUT_VERTICAL_CROSS] = {3, 4, {5, 3, 1, 7, 4, 10}},
    [LAYOUT_HORIZONTAL_STRIP] = {6, 1, {0, 1, 2, 3, 4, 5}},
    [LAYOUT_VERTICAL_STRIP] = {1, 6, {0, 1, 2, 3, 4, 5}},
};

typedef struct {
    const Image *image;
    SkyLayout layout;
    int width, height; /* of a cell */
    Image *result;
    int samples; /* along each side of the result's texels */
    vec3s cap;   /* what exceeds it is a spot */
} Source;

static Source source_of(const Image *image, SkyLayout layout) {
    return (Source){.image = image,
                    .layout = layout,
                    .width = image->width / grids[layout].columns,
                    .height = image->height / grids[layout].rows};
}

static bool is_round(SkyLayout layout) { return layout == LAYOUT_ANGULAR || layout == LAYOUT_MIRROR_BALL; }

/* The last face of a vertical cross is upside down, as unfolding the cube leaves it. */
static float face_turn(SkyLayout layout, int face) {
    return layout == LAYOUT_VERTICAL_CROSS && face == FACES - 1 ? -1 : 1;
}

/* Gives the face that holds a texel, or -1 for none, and the place of a point of it: -1..1 in its cell, with y up. */
static int face_at(const Source *source, int x, int y, vec2s within, vec2s *place) {
    *place = VEC2(2 * ((float)(x % source->width) + within.x) / (float)source->width - 1,
                  1 - 2 * ((float)(y % source->height) + within.y) / (float)source->height);
    if (is_round(source->layout)) return glms_vec2_norm2(*place) < 1 ? 0 : -1;
    const Grid *grid = &grids[source->layout];
    for (int face = 0; face < FACES; face++)
        if (grid->cells[face] == y / source->height * grid->columns + x / source->width) return face;
    return -1;
}

static bool holds_sky(const Source *source, int x, int y) {
    vec2s place;
    return face_at(source, x, y, VEC2(0.5, 0.5), &place) >= 0;
}

/* Gives the direction of a point of a texel, and the solid angle that a whole texel has there; 0 outside the sky. */
static float direction_at(const Source *source, int x, int y, vec2s within, vec3s *direction) {
    vec2s place;
    int face = face_at(source, x, y, within, &place);
    if (face < 0) return 0;
    float area = 4 / ((float)source->width * (float)source->height), radius = glms_vec2_norm(place);
    if (source->layout == LAYOUT_MIRROR_BALL) {
        float normal_z = sqrtf(MAX(1 - radius * radius, 0));
        *direction = VEC3(2 * normal_z * place.x, 2 * normal_z * place.y, 2 * normal_z * normal_z - 1);
        return 4 * area;
    }
    if (source->layout == LAYOUT_ANGULAR) {
        float spread = radius > 0 ? fabsf(sinf(GLM_PIf * radius)) / radius : GLM_PIf;
        *direction = VEC3(spread * place.x, spread * place.y, -cosf(GLM_PIf * radius));
        return GLM_PIf * spread * area;
    }
    const vec3s *axes = face_axes[face];
    float turn = face_turn(source->layout, face), distance = sqrtf(1 + radius * radius);
    *direction = unit(along(along(axes[0], axes[1], turn * place.x), axes[2], turn * place.y));
    return area / (distance * distance * distance);
}

/* The other way: gives the cell, and the place in it. */
static int cell_toward(SkyLayout layout, vec3s direction, vec2s *place) {
    if (is_round(layout)) {
        float across = hypotf(direction.x, direction.y), from_back = atan2f(across, direction.z);
        float radius = layout == LAYOUT_ANGULAR ? 1 - from_back / GLM_PIf : sinf(from_back / 2);
        *place = across > 0 ? VEC2(radius * direction.x / across, radius * direction.y / across) : VEC2(radius, 0);
        return 0;
    }
    int face = 0;
    for (int i = 1; i < FACES; i++)
        if (glms_vec3_dot(direction, face_axes[i][0]) > glms_vec3_dot(direction, face_axes[face][0])) face = i;
    const vec3s *axes = face_axes[face];
    float scale = face_turn(layout, face) / glms_vec3_dot(direction, axes[0]);
    *place = VEC2(scale * glms_vec3_dot(direction, axes[1]), scale * glms_vec3_dot(direction, axes[2]));
    return grids[layout].cells[face];
}

/* Bilinear, without the spots, and among only those texels of one cell that hold sky. */
static vec3s sample(const Source *source, vec3s direction) {
    vec2s place;
    int cell = cell_toward(source->layout, direction, &place), columns = grids[source->layout].columns;
    float x = (place.x + 1) / 2 * (float)source->width - 0.5f, y = (1 - place.y) / 2 * (float)source->height - 0.5f;
    vec3s sum = VEC3(0, 0, 0);
    float total = 0;
    for (int i = 0; i < 4; i++) {
        int column = (int)floorf(x) + i % 2, row = (int)floorf(y) + i / 2;
        /* Never quite 0, since at a rim the nearest texels may all lie outside. */
        float weight = MAX((1 - fabsf(x - (float)column)) * (1 - fabsf(y - (float)row)), 1e-9f);
        column = cell % columns * source->width + clamp_int(column, 0, source->width - 1);
        row = cell / columns * source->height + clamp_int(row, 0, source->height - 1);
        if (is_round(source->layout) && !holds_sky(source, column, row)) continue;
        sum = along(sum, glms_vec3_minv(sky_texel(source->image, column, row), source->cap), weight);
        total += weight;
    }
    return total > 0 ? glms_vec3_divs(sum, total) : sum;
}

/* The middle of one of side x side parts of a texel. */
static vec2s part_of_texel(int index, int side) {
    int row = index / side;
    return VEC2((index % side + 0.5) / side, (row + 0.5) / side);
}

static void gather_row(void *context, size_t y) {
    const Source *source = context;
    Image *result = source->result;
    int count = source->samples * source->samples;
    for (int x = 0; x < result->width; x++) {
        vec3s sum = VEC3(0, 0, 0);
        for (int i = 0; i < count; i++) {
            vec2s part = part_of_texel(i, source->samples);
            vec2s at = VEC2(((double)x + part.x) / result->width, ((double)y + part.y) / result->height);
            sum = along(sum, sample(source, sky_direction(at)), 1 / (float)count);
        }
        result->floats[image_index(result, x, (int)y)] = glms_vec4(sum, 1);
    }
}

/* Adds the energy of a texel's excess to the texels of the result that its parts fall in. */
static void scatter_spot(const Source *source, int x, int y) {
    vec3s excess = glms_vec3_maxv(glms_vec3_sub(sky_texel(source->image, x, y), source->cap), VEC3(0, 0, 0));
    if (glms_vec3_max(excess) == 0 || !holds_sky(source, x, y)) return;
    Image *result = source->result;
    int side = SPOT_SAMPLES * MAX(NARROWEST / 4 / source->width, 1);
    for (int i = 0; i < side * side; i++) {
        vec3s direction;
        float angle = direction_at(source, x, y, part_of_texel(i, side), &direction) / (float)(side * side);
        if (angle == 0) continue;
        vec2s at = sky_place(direction);
        int column = clamp_int((int)(at.x * (float)result->width), 0, result->width - 1);
        int row = clamp_int((int)(at.y * (float)result->height), 0, result->height - 1);
        vec4s *texel = &result->floats[image_index(result, column, row)];
        float share = angle / (float)sky_texel_angle(row, result->width, result->height);
        *texel = glms_vec4(along(glms_vec3(*texel), excess, share), 1);
    }
}

static vec3s mean_of(const Source *source) {
    double sum[3] = {0};
    for (int y = 0; y < source->image->height; y++) {
        for (int x = 0; x < source->image->width; x++) {
            vec3s direction, value = sky_texel(source->image, x, y);
            double angle = direction_at(source, x, y, VEC2(0.5, 0.5), &direction);
            for (int c = 0; c < 3; c++) sum[c] += value.raw[c] * angle / (4 * GLM_PI);
        }
    }
    return vec3_from(sum);
}

static Image *convert(const Image *image, SkyLayout layout, Error *error) {
    Source source = source_of(image, layout);
    int wanted = (is_round(layout) ? 2 : 4) * source.width, width = clamp_int(wanted, NARROWEST, WIDEST);
    source.samples = MAX(2, (wanted + width - 1) / width);
    source.cap = glms_vec3_scale(mean_of(&source), SPOT_LEVEL);
    if (!(source.result = image_new(width, width / 2, IMAGE_COLOR, error))) return NULL;
    parallel_for((size_t)source.result->height, gather_row, &source);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) scatter_spot(&source, x, y);
    return source.result;
}

/* Faces must be whole squares. The other layouts may have been cropped by a pixel or two. */
static bool fits(const Image *image, SkyLayout layout) {
    const Grid *grid = &grids[layout];
    int misfit = abs(image->width * grid->rows - image->height * grid->columns);
    return misfit <= (is_round(layout) || layout == LAYOUT_EQUIRECTANGULAR ? image->width / 50 : 0);
}

/* The shares of the texels outside and inside a layout's sky that have the colour of the top left corner. */
static vec2s blank_shares(const Image *image, SkyLayout layout) {
    const float tolerance = 0.002f; /* for the noise of JPEG */
    Source source = source_of(image, layout);
    vec3s corner = sky_texel(image, 0, 0);
    double blank[2] = {0}, all[2] = {0};
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            bool inside = holds_sky(&source, x, y);
            all[inside]++;
            blank[inside] += glms_vec3_distance(sky_texel(image, x, y), corner) <= tolerance;
        }
    }
    return VEC2(blank[0] / MAX(all[0], 1), blank[1] / MAX(all[1], 1));
}

static bool is_even(const Image *image) {
    for (size_t i = 1; i < image_area(image); i++)
        if (!glms_vec4_eqv(image_at(image, i), image_at(image, 0))) return false;
    return true;
}

/* Whether the last face of a vertical cross would join the one above it far better if it were turned by half a turn. */
static bool has_upright_back(const Image *image) {
    const double far_better = 4;
    int side = image->width / 3;
    double as_it_is = 0, turned = 0;
    for (int x = side; x < 2 * side; x++) {
        vec3s above = sky_texel(image, x, 3 * side - 1);
        as_it_is += glms_vec3_distance(above, sky_texel(image, x, 3 * side));
        turned += glms_vec3_distance(above, sky_texel(image, image->width - 1 - x, image->height - 1));
    }
    return as_it_is > far_better * turned;
}

/* What is attached to an image that has served as a sky. */
typedef struct {
    SkyLayout guess;
    bool sure;
    Image *converted[LAYOUT_COUNT];
} Layouts;

static void guess_layout(const Image *image, Layouts *layouts) {
    const float mostly = 0.8f; /* which leaves room for captions and soft rims */
    layouts->guess = LAYOUT_EQUIRECTANGULAR;
    layouts->sure = fits(image, LAYOUT_EQUIRECTANGULAR) || is_even(image);
    for (SkyLayout layout = LAYOUT_ANGULAR; !layouts->sure && layout < LAYOUT_COUNT; layout++) {
        if (!fits(image, layout)) continue;
        bool strip = layout == LAYOUT_HORIZONTAL_STRIP || layout == LAYOUT_VERTICAL_STRIP;
        vec2s blank = blank_shares(image, layout);
        if (strip || blank.x > mostly) layouts->guess = layout;
        layouts->sure = !strip && !is_round(layout) && blank.x > mostly && blank.y < 1 - mostly;
        return;
    }
}

static void warn_of_guess(const Image *image, SkyLayout guess) {
    Error warning;
    error_set(&warning,
              "a sky of %d x %d is not 2:1, as an equirectangular one is, and is read with layout = \"%s\"%s; give "
              "ms.environment a 'layout' to confirm or change that",
              image->width, image->height, sky_layout_names[guess],
              guess == LAYOUT_ANGULAR ? ", though it may be a \"mirror_ball\"" : "");
    warn_once(warning.message);
}

static void free_layouts(void *data) {
    Layouts *layouts = data;
    for (int i = 0; i < LAYOUT_COUNT; i++) shared_release(layouts->converted[i]);
    free(layouts);
}

Image *sky_equirectangular(Image *image, SkyLayout layout, Error *error) {
    Layouts *layouts = image->shared.attached[ATTACHED_SKY_LAYOUTS].data;
    if (!layouts) {
        if (!(layouts = allocate(1, sizeof *layouts, error))) return NULL;
        shared_attach(&image->shared, ATTACHED_SKY_LAYOUTS, layouts, free_layouts);
    }
    if (layout == LAYOUT_AUTO) {
        if (layouts->guess == LAYOUT_AUTO) guess_layout(image, layouts);
        if (!layouts->sure) warn_of_guess(image, layouts->guess);
        layout = layouts->guess;
    }
    if (layout == LAYOUT_EQUIRECTANGULAR) return image;
    if (!fits(image, layout)) {
        error_set(error, "layout = \"%s\" needs an image in the proportions %d:%d, and 'file' is %d x %d",
                  sky_layout_names[layout], grids[layout].columns, grids[layout].rows, image->width, image->height);
        return NULL;
    }
    if (layout == LAYOUT_VERTICAL_CROSS && has_upright_back(image))
        warn_once("the last face of a sky in layout \"vertical_cross\" should be upside down, and seems not to be; "
                  "turn it by 180 degrees");
    if (!layouts->converted[layout]) layouts->converted[layout] = convert(image, layout, error);
    return layouts->converted[layout];
}
