#include "base/image_format.h"

#include "base/isolate.h"

#include <locale.h>
#include <stdarg.h>

uint64_t little_endian(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
    while (size--) value = value << 8U | bytes[size];
    return value;
}

uint64_t big_endian(const uint8_t *bytes, size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) value = value << 8U | bytes[i];
    return value;
}

const uint8_t *image_take(ImageFile *file, size_t size) {
    if (file->at > file->size || size > file->size - file->at) {
        file->at = file->size;
        file->ran_out = true;
        return NULL;
    }
    file->at += size;
    return file->data + file->at - size;
}

uint32_t image_take_little(ImageFile *file, size_t size) {
    const uint8_t *bytes = image_take(file, size);
    return bytes ? (uint32_t)little_endian(bytes, size) : 0;
}

uint32_t image_take_big(ImageFile *file, size_t size) {
    const uint8_t *bytes = image_take(file, size);
    return bytes ? (uint32_t)big_endian(bytes, size) : 0;
}

static bool is_blank(uint8_t c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

static void pass_comment(ImageFile *file) {
    if (file->at >= file->size || file->data[file->at] != '#') return;
    while (file->at < file->size && file->data[file->at] != '\n' && file->data[file->at] != '\r') file->at++;
}

ImageWord image_take_word(ImageFile *file) {
    ImageWord word = {""};
    for (pass_comment(file); file->at < file->size && is_blank(file->data[file->at]); pass_comment(file)) file->at++;
    if (file->at >= file->size) file->ran_out = true;
    for (size_t i = 0; i + 1 < sizeof word.text && file->at < file->size; i++) {
        if (is_blank(file->data[file->at]) || file->data[file->at] == '#') break;
        word.text[i] = (char)file->data[file->at++];
    }
    return word;
}

bool image_start_raster(ImageFile *file, size_t size, Error *error) {
    pass_comment(file);
    /* A line feed after a return is the first pixel's only if the pixels would otherwise be too few. */
    if (image_take_big(file, 1) == '\r' && file->size - file->at > size && file->data[file->at] == '\n') file->at++;
    size_t left = file->size - file->at;
    return left >= size || FAIL(error, "the file is cut off: it has %zu of %zu bytes of pixels", left, size);
}

double image_parse_number(const char *text, char **end) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) return strtod(text, end);
    double value = strtod_l(text, end, plain);
    freelocale(plain);
    return value;
}

Image *image_for_codes(const ImageFile *file, long long width, long long height, uint32_t maximum, Error *error) {
    if (!image_check_size(width, height, error)) return NULL;
    isolate_allow((size_t)(width * height) / 8);
    ImageKind kind = file->srgb ? IMAGE_COLOR : IMAGE_DATA;
    return (255 % maximum == 0 ? image_new_bytes : image_new)((int)width, (int)height, kind, error);
}

void image_set_codes(Image *image, size_t index, const uint32_t rgba[4], uint32_t maximum) {
    for (size_t c = 0; c < 4; c++) {
        if (image->bytes) {
            image->bytes[4 * index + c] = (uint8_t)(rgba[c] * (255 / maximum));
        } else {
            float value = (float)rgba[c] / (float)maximum;
            image->floats[index].raw[c] = c < 3 && image->kind == IMAGE_COLOR ? linear_from_srgb(value) : value;
        }
    }
}

void image_drop_unused_alpha(Image *image) {
    for (size_t i = 0; i < image_area(image); i++)
        if (image_at(image, i).w > 0) return;
    for (size_t i = 0; i < image_area(image); i++) {
        if (image->bytes) image->bytes[4 * i + 3] = 255;
        else image->floats[i].w = 1;
    }
}

float float_from_half(unsigned bits) {
    unsigned exponent = bits >> 10U & 31U, fraction = bits & 1023U;
    float value = exponent == 0    ? ldexpf((float)fraction, -24)
                  : exponent == 31 ? (fraction ? NAN : INFINITY)
                                   : ldexpf((float)(1024 + fraction), (int)exponent - 25);
    return bits >> 15U ? -value : value;
}

void image_warn(ImageFile *file, const char *format, ...) {
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t used = strlen(file->warnings);
    if (!strstr(file->warnings, line)) snprintf(file->warnings + used, sizeof file->warnings - used, "%s\n", line);
}

void image_warn_of_frames(ImageFile *file) {
    image_warn(file, "it is an animation or has several frames, and only the first image is read");
}
