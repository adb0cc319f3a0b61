#include "base/color_ramp.h"

/* In sRGB, at even steps. Each is lighter than the last, so the order survives printing in grey. */
static const vec3s stops[] = {
    {{0, 0, 0}}, {{0.3f, 0.08f, 0.5f}}, {{0.75f, 0.2f, 0.42f}}, {{1, 0.55f, 0.25f}}, {{1, 1, 0.75f}}};

Image *image_in_color_ramp(const Image *values, Error *error) {
    const size_t steps = COUNT_OF(stops) - 1;
    Image *image = image_new(values->width, values->height, IMAGE_COLOR, error);
    for (size_t i = 0; image && i < image_area(image); i++) {
        float position = fmaxf(fminf(image_at(values, i).x, 1), 0) * (float)steps;
        size_t below = MIN((size_t)position, steps - 1);
        vec3s color = glms_vec3_lerp(stops[below], stops[below + 1], position - (float)below);
        image->floats[i] = VEC4(linear_from_srgb(color.x), linear_from_srgb(color.y), linear_from_srgb(color.z), 1);
    }
    return image;
}
