#include "fuzz.h"

#include "base/image_file.h"

bool fuzz_image(const uint8_t *data, size_t size, Error *fault) {
    Error error = {""};
    Image *image = image_decode(data, size, size % 2, &error);
    if (!image) return error.message[0] || FAIL(fault, "the image was refused with no message");
    bool hidden_alpha = !image->transparent && image_at(image, image_area(image) - 1).w < 1;
    shared_release(image);
    return !hidden_alpha || FAIL(fault, "the image has alpha, and is not marked as transparent");
}
