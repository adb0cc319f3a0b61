/* Radiance pictures (.hdr, .pic), after Greg Ward, "Real Pixels", and "Radiance File Formats". */
#include "base/image_format.h"

#include <stdio.h>

enum { EXPONENT_BIAS = 128 + 8, SHORTEST_PACKED = 8, LONGEST_PACKED = 0x7FFF, RUN = 128 };

typedef struct {
    char text[256];
} Line;

typedef struct {
    bool xyz, has_primaries;
    double gain[3];      /* what the stored values have been multiplied by */
    double primaries[8]; /* x and y of red, green, blue and white */
} Header;

/* One of the two axes of the resolution line: first that from scanline to scanline, then that along each. */
typedef struct {
    char sign, name;
    long long size;
} Axis;

static const double SRGB_PRIMARIES[8] = {0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329};

/* A long line is cut, and blanks at its end are dropped. */
static Line take_line(ImageFile *file) {
    Line line = {""};
    size_t size = 0;
    for (uint32_t c; (c = image_take_big(file, 1)) != '\n' && !file->ran_out;)
        if (size + 1 < sizeof line.text) line.text[size++] = (char)c;
    while (size > 1 && line.text[size - 1] == ' ') line.text[--size] = 0;
    if (size && line.text[size - 1] == '\r') line.text[size - 1] = 0;
    return line;
}

/* Whether the line starts with the name. If its numbers are missing or not finite, they are 0. */
static bool has_numbers(Line *line, const char *name, double *numbers, int count) {
    if (strncmp(line->text, name, strlen(name)) != 0) return false;
    char *at = line->text + strlen(name);
    for (char *comma = at; count == 1 && (comma = strchr(comma, ','));) *comma = '.';
    for (int i = 0; i < count; i++) {
        numbers[i] = image_parse_number(at, &at);
        if (!isfinite(numbers[i])) numbers[i] = 0;
    }
    return true;
}

static void apply_gain(ImageFile *file, Header *header, const double gain[3]) {
    if (gain[0] > 0 && gain[1] > 0 && gain[2] > 0)
        for (int c = 0; c < 3; c++) header->gain[c] *= gain[c];
    else image_warn(file, "an EXPOSURE or COLORCORR in its header is not a positive number, and is ignored");
}

static bool read_header(ImageFile *file, Header *header, Error *error) {
    *header = (Header){.gain = {1, 1, 1}};
    double n[3], aspect = 1;
    for (Line line = take_line(file); line.text[0]; line = take_line(file)) {
        if (has_numbers(&line, "EXPOSURE=", n, 1)) apply_gain(file, header, (double[]){n[0], n[0], n[0]});
        if (has_numbers(&line, "COLORCORR=", n, 3)) apply_gain(file, header, n);
        if (has_numbers(&line, "PRIMARIES=", header->primaries, 8)) header->has_primaries = true;
        if (has_numbers(&line, "PIXASPECT=", n, 1) && n[0] > 0) aspect *= n[0];
        if (has_numbers(&line, "GAMMA=", n, 1) && n[0] > 0 && n[0] != 1)
            image_warn(file, "its GAMMA of %g is not applied, and its values are read as linear", n[0]);
        if (strncmp(line.text, "FORMAT=", 7) != 0) continue;
        header->xyz = strstr(line.text, "32-bit_rle_xyze");
        if (!header->xyz && !strstr(line.text, "32-bit_rle_rgbe"))
            return FAIL(error, "a Radiance file of %s cannot be read, only RGBE and XYZE", line.text);
    }
    if (fabs(aspect - 1) > 0.01) image_warn(file, "its PIXASPECT of %g is not applied: pixels are square", aspect);
    return true;
}

static bool read_resolution(ImageFile *file, Axis axes[2], Error *error) {
    Line line = take_line(file);
    char *at = line.text;
    for (int i = 0; i < 2; i++) {
        at += strspn(at, " \t");
        if ((at[0] != '+' && at[0] != '-') || (at[1] != 'X' && at[1] != 'Y') || (i && at[1] == axes[0].name))
            return FAIL(error, "the HDR is damaged: no size such as -Y 512 +X 1024 follows its header");
        axes[i] = (Axis){.sign = at[0], .name = at[1]};
        axes[i].size = strtoll(at + 2, &at, 10);
    }
    return true;
}

static vec3s xyz_of(const double *xy) { return VEC3(xy[0], xy[1], 1 - xy[0] - xy[1]); }
static vec3s white_of(const double *primaries) { return glms_vec3_divs(xyz_of(primaries + 6), (float)primaries[7]); }

static mat3s xyz_from_rgb(const double *primaries) {
    mat3s matrix = {.col = {xyz_of(primaries), xyz_of(primaries + 2), xyz_of(primaries + 4)}};
    vec3s amounts = glms_mat3_mulv(glms_mat3_inv(matrix), white_of(primaries));
    for (int c = 0; c < 3; c++) matrix.col[c] = glms_vec3_scale(matrix.col[c], amounts.raw[c]);
    return matrix;
}

/* Bradford's chromatic adaptation, which takes the file's white to that of sRGB. */
static mat3s adapted_from_xyz(const double *primaries) {
    const mat3s cones_from_xyz = {
        {{0.8951f, -0.7502f, 0.0389f}, {0.2664f, 1.7135f, -0.0685f}, {-0.1614f, 0.0367f, 1.0296f}}};
    vec3s gain = glms_vec3_div(glms_mat3_mulv(cones_from_xyz, white_of(SRGB_PRIMARIES)),
                               glms_mat3_mulv(cones_from_xyz, white_of(primaries)));
    mat3s scaled = cones_from_xyz;
    for (int c = 0; c < 3; c++) scaled.col[c] = glms_vec3_mul(scaled.col[c], gain);
    return glms_mat3_mul(glms_mat3_inv(cones_from_xyz), scaled);
}

static mat3s srgb_from_stored(ImageFile *file, const Header *header) {
    mat3s srgb_from_xyz = glms_mat3_inv(xyz_from_rgb(SRGB_PRIMARIES)), same = GLMS_MAT3_IDENTITY_INIT;
    if (header->xyz) return srgb_from_xyz;
    bool srgb = true, blank = true; /* some programs write eight zeros */
    for (int i = 0; i < 8; i++) {
        srgb = srgb && fabs(header->primaries[i] - SRGB_PRIMARIES[i]) < 1e-3;
        blank = blank && header->primaries[i] == 0;
    }
    if (!header->has_primaries || srgb || blank) return same;
    mat3s matrix = glms_mat3_mul(srgb_from_xyz,
                                 glms_mat3_mul(adapted_from_xyz(header->primaries), xyz_from_rgb(header->primaries)));
    if (isnormal(glms_mat3_det(matrix))) return matrix;
    image_warn(file, "its PRIMARIES span no colours, and it is read as linear sRGB");
    return same;
}

/* The newer encoding: each of the four bytes of a pixel in turn, in runs. */
static bool read_packed(ImageFile *file, uint8_t (*line)[4], size_t length) {
    for (int c = 0; c < 4; c++) {
        for (size_t x = 0; x < length;) {
            size_t code = image_take_big(file, 1), count = code > RUN ? code - RUN : code;
            const uint8_t *bytes = image_take(file, code > RUN ? 1 : count);
            if (!bytes || file->ran_out || count > length - x) return false;
            for (size_t i = 0; i < count; i++) line[x++][c] = bytes[code > RUN ? 0 : i];
        }
    }
    return true;
}

/* Whole pixels. In the older encoding, (1, 1, 1, n) repeats the last, and each such in a row is a higher digit. */
static bool read_flat(ImageFile *file, uint8_t (*line)[4], size_t length) {
    unsigned shift = 0;
    for (size_t x = 0; x < length;) {
        const uint8_t *pixel = image_take(file, 4);
        if (!pixel) return false;
        bool repeats = memcmp(pixel, "\1\1\1", 3) == 0;
        size_t count = repeats ? (size_t)pixel[3] << shift : 1;
        if (count > length - x) return false;
        if (repeats) pixel = line[(x ? x : length) - 1];
        while (count--) memmove(line[x++], pixel, 4);
        shift = repeats ? MIN(shift + 8, 24) : 0;
    }
    return true;
}

static bool read_scanline(ImageFile *file, uint8_t (*line)[4], size_t length) {
    const uint8_t *start = file->data + file->at;
    if (length < SHORTEST_PACKED || length > LONGEST_PACKED || file->size - file->at < 4 || start[0] != 2 ||
        start[1] != 2 || start[2] >= RUN)
        return read_flat(file, line, length);
    return (image_take_big(file, 4) & 0xFFFFU) == length && read_packed(file, line, length);
}

/* The file's Y points up, and an image's rows go down. */
static size_t offset_along(Axis axis, long long step, const Image *image) {
    bool forward = axis.sign == (axis.name == 'X' ? '+' : '-');
    return (size_t)((forward ? step : axis.size - 1 - step) * (axis.name == 'X' ? 1 : image->width));
}

static bool read_pixels(ImageFile *file, const Header *header, const Axis axes[2], Image *image, Error *error) {
    mat3s matrix = srgb_from_stored(file, header);
    for (int c = 0; c < 3; c++) matrix.col[c] = glms_vec3_scale(matrix.col[c], (float)(1 / header->gain[c]));
    uint8_t(*line)[4] = allocate((size_t)axes[1].size, 4, error);
    bool ok = line != NULL;
    for (long long y = 0; ok && y < axes[0].size; y++) {
        ok = read_scanline(file, line, (size_t)axes[1].size) ||
             FAIL(error, "the HDR is damaged: scanline %lld has the wrong length", y + 1);
        for (long long x = 0; ok && x < axes[1].size; x++) {
            float step = line[x][3] ? ldexpf(1, line[x][3] - EXPONENT_BIAS) : 0;
            vec3s stored = glms_vec3_scale(VEC3(line[x][0], line[x][1], line[x][2]), step);
            image->floats[offset_along(axes[0], y, image) + offset_along(axes[1], x, image)] =
                glms_vec4(glms_mat3_mulv(matrix, stored), 1);
        }
    }
    free(line);
    return ok;
}

bool radiance_read(ImageFile *file, Image **image, Error *error) {
    Header header;
    Axis axes[2];
    if (!read_header(file, &header, error) || !read_resolution(file, axes, error)) return false;
    long long width = axes[axes[1].name == 'X'].size, height = axes[axes[1].name == 'Y'].size;
    return image_check_size(width, height, error) &&
           (*image = image_new((int)width, (int)height, IMAGE_COLOR, error)) &&
           read_pixels(file, &header, axes, *image, error);
}
