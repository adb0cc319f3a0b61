/* Portable float maps: PF is colour, Pf grey and PF4 has alpha; PH and Ph hold halves. The bottom row comes first. */
#include "base/image_format.h"

static float take_value(ImageFile *file, size_t size, bool little) {
    uint32_t bits = little ? image_take_little(file, size) : image_take_big(file, size);
    float value;
    memcpy(&value, &bits, sizeof value);
    return size == 2 ? float_from_half(bits) : value;
}

bool pfm_read(ImageFile *file, Image **image, Error *error) {
    ImageWord type = image_take_word(file), across = image_take_word(file), down = image_take_word(file),
              scale_word = image_take_word(file);
    char *ends[3];
    long long width = strtoll(across.text, &ends[0], 10), height = strtoll(down.text, &ends[1], 10);
    double scale = image_parse_number(scale_word.text, &ends[2]);
    if (*ends[2] == ',') { /* its writer's locale had a decimal comma */
        *ends[2] = '.';
        scale = image_parse_number(scale_word.text, &ends[2]);
    }
    bool has_alpha = strcmp(type.text, "PF4") == 0;
    if ((type.text[2] && !has_alpha) || *ends[0] || *ends[1] || *ends[2] || scale == 0 || !isfinite(scale))
        return FAIL(error, "the PFM header is damaged");
    size_t channels = has_alpha ? 4 : type.text[1] <= 'Z' ? 3 : 1, size = strchr("Hh", type.text[1]) ? 2 : 4;
    if (!image_check_size(width, height, error) ||
        !image_start_raster(file, (size_t)(width * height) * channels * size, error) ||
        !(*image = image_new((int)width, (int)height, IMAGE_COLOR, error)))
        return false;
    for (size_t i = 0; i < image_area(*image); i++) {
        vec4s pixel = VEC4(0, 0, 0, 1);
        for (size_t c = 0; c < channels; c++) pixel.raw[c] = take_value(file, size, scale < 0);
        (*image)->floats[i] = channels == 1 ? VEC4(pixel.x, pixel.x, pixel.x, 1) : pixel;
    }
    image_flip_rows(*image);
    if (fabs(scale) != 1)
        image_warn(file, "its scale of %g is not applied, since programs disagree on what it means", fabs(scale));
    return true;
}
