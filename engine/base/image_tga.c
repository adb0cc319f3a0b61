/* Truevision TGA, versions 1 and 2. */
#include "base/image_metadata.h"

enum { HEADER_SIZE = 18, FOOTER_SIZE = 26, EXTENSION_SIZE = 495, GAMMA_AT = 478, ALPHA_TYPE_AT = 494 };
enum { MAPPED = 1, TRUE_COLOR = 2, GREY = 3, RUN_LENGTHS = 8 };
enum { ALPHA_BITS = 0x0F, FROM_RIGHT = 0x10, FROM_TOP = 0x20, INTERLEAVED = 0xC0 };
enum { ALPHA_UNSTATED = -1, ALPHA_STRAIGHT = 3, ALPHA_PREMULTIPLIED = 4 }; /* 0 to 2 say that it is not opacity */

typedef struct {
    unsigned kind, bits, descriptor;
    bool packed;
    size_t first_entry, entries, entry_bits;
    const uint8_t *palette;
} Header;

static bool is_color_depth(unsigned bits) { return bits == 15 || bits == 16 || bits == 24 || bits == 32; }

bool tga_is_file(const uint8_t *data, size_t size) {
    if (size < HEADER_SIZE || data[1] > 1 || (data[1] && !is_color_depth(data[7]))) return false;
    unsigned kind = data[2] & ~(unsigned)RUN_LENGTHS, bits = data[16];
    if (kind == TRUE_COLOR) return is_color_depth(bits);
    return (kind == GREY || (kind == MAPPED && data[1])) && (bits == 8 || bits == 16);
}

static void unpack_color(const uint8_t *from, size_t bits, unsigned descriptor, uint8_t *rgba) {
    if (bits > 16) {
        memcpy(rgba, (uint8_t[]){from[2], from[1], from[0], bits == 32 ? from[3] : 255}, 4);
        return;
    }
    uint64_t word = little_endian(from, 2);
    for (unsigned c = 0; c < 3; c++) rgba[c] = (uint8_t)(((word >> (10 - 5 * c) & 31U) * 255 + 15) / 31);
    rgba[3] = bits == 16 && (descriptor & ALPHA_BITS) && !(word >> 15U) ? 0 : 255;
}

static bool unpack_pixel(const Header *header, const uint8_t *from, uint8_t *rgba) {
    if (header->kind == GREY) {
        memcpy(rgba, (uint8_t[]){from[0], from[0], from[0], header->bits == 16 ? from[1] : 255}, 4);
    } else if (header->kind == TRUE_COLOR) {
        unpack_color(from, header->bits, header->descriptor, rgba);
    } else {
        size_t entry = little_endian(from, header->bits / 8) - header->first_entry;
        if (entry >= header->entries) return false;
        unpack_color(header->palette + entry * ((header->entry_bits + 7) / 8), header->entry_bits, header->descriptor,
                     rgba);
    }
    return true;
}

/* A packet may go on from one row to the next. */
static bool read_pixels(ImageFile *file, const Header *header, Image *image, Error *error) {
    size_t size = (header->bits + 7) / 8, area = image_area(image), width = (size_t)image->width;
    for (size_t i = 0; i < area;) {
        unsigned packet = header->packed ? image_take_big(file, 1) : 127;
        size_t count = MIN((packet & 127U) + 1, area - i), stride = packet > 127 ? 0 : size;
        const uint8_t *from = image_take(file, stride ? count * size : size);
        if (!from) return false;
        for (; count--; i++, from += stride) {
            size_t at = header->descriptor & FROM_RIGHT ? i - i % width + (width - 1 - i % width) : i;
            if (!unpack_pixel(header, from, image->bytes + 4 * at))
                return FAIL(error, "the TGA is damaged: a pixel is not in its palette");
        }
    }
    if (!(header->descriptor & FROM_TOP)) image_flip_rows(image);
    return true;
}

/* Gives what the extension area of version 2 says of alpha. */
static int read_extension(ImageFile *file) {
    static const char signature[] = "TRUEVISION-XFILE.";
    if (file->size < HEADER_SIZE + EXTENSION_SIZE + FOOTER_SIZE) return ALPHA_UNSTATED;
    const uint8_t *footer = file->data + file->size - FOOTER_SIZE;
    size_t at = little_endian(footer, 4);
    if (memcmp(footer + 8, signature, sizeof signature) != 0 || at == 0 || at > file->size - EXTENSION_SIZE)
        return ALPHA_UNSTATED;
    const uint8_t *area = file->data + at;
    uint64_t over = little_endian(area + GAMMA_AT, 2), under = little_endian(area + GAMMA_AT + 2, 2);
    if (over && under) image_check_gamma(file, (double)over / (double)under);
    return area[ALPHA_TYPE_AT];
}

/* Many programs write alpha and declare none, and others fill an unused channel with zeros. */
static void settle_alpha(ImageFile *file, const Header *header, Image *image) {
    int type = read_extension(file);
    bool declared = type >= ALPHA_STRAIGHT || ((header->descriptor & ALPHA_BITS) > 1 && type == ALPHA_UNSTATED);
    if (!declared) image_drop_unused_alpha(image);
    for (uint8_t *pixel = image->bytes; type != ALPHA_UNSTATED && pixel < image->bytes + 4 * image_area(image);
         pixel += 4) {
        if (type < ALPHA_STRAIGHT && pixel[3] < 255) {
            image_warn(file, "its alpha channel is ignored, since its extension area says that it is not opacity");
            pixel[3] = 255;
        }
        for (int c = 0; type == ALPHA_PREMULTIPLIED && pixel[3] && c < 3; c++)
            pixel[c] = (uint8_t)MIN((pixel[c] * 255 + pixel[3] / 2) / pixel[3], 255);
    }
}

bool tga_read(ImageFile *file, Image **image, Error *error) {
    const uint8_t *bytes = file->data;
    Header header = {.kind = bytes[2] & ~(unsigned)RUN_LENGTHS,
                     .packed = bytes[2] & RUN_LENGTHS,
                     .first_entry = little_endian(bytes + 3, 2),
                     .entries = bytes[1] ? little_endian(bytes + 5, 2) : 0,
                     .entry_bits = bytes[7],
                     .bits = bytes[16],
                     .descriptor = bytes[17]};
    if (header.descriptor & INTERLEAVED)
        return FAIL(error, "a TGA with interleaved rows cannot be read; save it as PNG");
    file->at = HEADER_SIZE + (size_t)bytes[0];
    if (!(header.palette = image_take(file, header.entries * ((header.entry_bits + 7) / 8)))) return false;
    *image = image_for_codes(file, (int)little_endian(bytes + 12, 2), (int)little_endian(bytes + 14, 2), 255, error);
    if (!*image || !read_pixels(file, &header, *image, error)) return false;
    settle_alpha(file, &header, *image);
    return true;
}
