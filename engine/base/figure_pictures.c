#include "base/figure_pictures.h"

#include "base/color_ramp.h"

#include <string.h>

Image *picture_of(const Image *image, PixelBox part, int zoom, Error *error) {
    uint8_t *shown = allocate(image_area(image), 4, error);
    Image *picture = shown ? image_new_bytes(part.width * zoom, part.height * zoom, IMAGE_COLOR, error) : NULL;
    if (picture) {
        image_for_display(image, shown);
        picture->transparent = image->transparent;
        for (int y = 0; y < picture->height; y++) {
            for (int x = 0; x < picture->width; x++) {
                uint8_t *pixel = picture->bytes + 4 * image_index(picture, x, y);
                memcpy(pixel, shown + 4 * image_index(image, part.x + x / zoom, part.y + y / zoom), 4);
                if (!image->transparent) pixel[3] = 255;
            }
        }
    }
    free(shown);
    return picture;
}

/* The mean of the three colours, so that a map's mean is the comparison's `mae`. */
static float error_at(const Image *map, size_t index) {
    vec4s pixel = image_at(map, index);
    return (pixel.x + pixel.y + pixel.z) / 3;
}

Image *error_map_in_colors(const Image *map, double scale, Error *error) {
    Image *shares = image_new(map->width, map->height, IMAGE_DATA, error);
    if (!shares) return NULL;
    for (size_t i = 0; i < image_area(map); i++) shares->floats[i].x = (float)fmin(error_at(map, i) / scale, 1);
    Image *colors = image_in_color_ramp(shares, error);
    shared_release(shares);
    return colors;
}

static int ascending(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

bool error_map_range(const Image *map, double *usual, double *greatest, Error *error) {
    float *errors = allocate(image_area(map), sizeof *errors, error);
    if (!errors) return false;
    size_t count = 0;
    for (size_t i = 0; i < image_area(map); i++) {
        float value = error_at(map, i);
        if (value > 0 && isfinite(value)) errors[count++] = value;
    }
    qsort(errors, count, sizeof *errors, ascending);
    *usual = count ? errors[count * 99 / 100] : 0;
    *greatest = count ? errors[count - 1] : 0;
    free(errors);
    return true;
}

Image *error_map_blocks(const Image *map, int side, Error *error) {
    Image *blocks = image_new((map->width + side - 1) / side, (map->height + side - 1) / side, IMAGE_DATA, error);
    for (int y = 0; blocks && y < map->height; y++) {
        for (int x = 0; x < map->width; x++) {
            float value = error_at(map, image_index(map, x, y)) / (float)(side * side);
            if (isfinite(value)) blocks->floats[image_index(blocks, x / side, y / side)].x += value;
        }
    }
    return blocks;
}
