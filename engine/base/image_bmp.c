/* Windows and OS/2 bitmaps. */
#include "base/image_metadata.h"

enum { FILE_HEADER = 14, CORE_HEADER = 12, INFO_HEADER = 40, V3_HEADER = 56, OS2_HEADER = 64, V5_HEADER = 124 };
enum { PLAIN, RUNS_OF_8, RUNS_OF_4, BIT_FIELDS, HOLDS_JPEG, HOLDS_PNG, ALPHA_BIT_FIELDS };
enum { END_OF_ROW, END_OF_IMAGE, JUMP };

typedef struct {
    long long width, height; /* a negative height puts the top row first */
    uint32_t bits, compression, masks[4];
    size_t pixels_at, colors;
    uint8_t palette[256][4];
} Header;

static bool check_kind(const Header *header, size_t size, Error *error) {
    uint32_t bits = header->bits, compression = header->compression;
    if (size == OS2_HEADER && compression >= BIT_FIELDS)
        return FAIL(error, "an OS/2 BMP in Huffman or 24-bit run-length coding cannot be read; save it as PNG");
    if (compression == HOLDS_JPEG || compression == HOLDS_PNG || compression > ALPHA_BIT_FIELDS)
        return FAIL(error, "a BMP that holds a JPEG, a PNG or CMYK (compression %u) cannot be read", compression);
    if (bits == 64) return FAIL(error, "a BMP of 64 bits a pixel cannot be read; save it as PNG or EXR");
    bool fits = compression == RUNS_OF_8   ? bits == 8
                : compression == RUNS_OF_4 ? bits == 4
                : compression != PLAIN     ? bits == 16 || bits == 24 || bits == 32
                                           : bits == 24 || (bits <= 32 && __builtin_popcount(bits) == 1);
    return fits || FAIL(error, "the BMP is damaged: its pixels cannot have %u bits", bits);
}

/* The masks follow the first 40 bytes of the header, whether or not its size counts them. */
static void read_masks(ImageFile *file, Header *header, size_t size) {
    static const uint32_t narrow[4] = {0x7C00, 0x3E0, 0x1F}, wide[4] = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
    if (header->compression == PLAIN) {
        memcpy(header->masks, header->bits == 16 ? narrow : wide, sizeof wide);
    } else {
        file->at = FILE_HEADER + INFO_HEADER;
        int count = size >= V3_HEADER || header->compression == ALPHA_BIT_FIELDS ? 4 : 3;
        for (int c = 0; c < count; c++) header->masks[c] = image_take_little(file, 4);
    }
    if (header->bits == 24) header->masks[3] = 0;
}

static void read_palette(ImageFile *file, Header *header, size_t size) {
    size_t entry = size == CORE_HEADER ? 3 : 4;
    file->at = FILE_HEADER + size;
    for (; header->colors < 1U << header->bits && file->at + entry <= header->pixels_at; header->colors++) {
        const uint8_t *from = image_take(file, entry);
        if (!from) return;
        memcpy(header->palette[header->colors], (uint8_t[]){from[2], from[1], from[0], 255}, 4);
    }
}

static void check_profile(ImageFile *file, const uint8_t *info) {
    size_t at = FILE_HEADER + little_endian(info + 112, 4), size = little_endian(info + 116, 4);
    if (memcmp(info + 56, "DEBM", 4) == 0 && at + size <= file->size) image_check_profile(file, file->data + at, size);
    if (memcmp(info + 56, "KNIL", 4) == 0) image_warn(file, "its linked colour profile is ignored: it is read as sRGB");
}

static bool read_header(ImageFile *file, Header *header, Error *error) {
    file->at = FILE_HEADER - 4;
    header->pixels_at = image_take_little(file, 4);
    size_t size = image_take_little(file, 4);
    if (size != CORE_HEADER && (size < 16 || size > V5_HEADER)) return FAIL(error, "the BMP's header is damaged");
    file->at = FILE_HEADER;
    const uint8_t *info = image_take(file, size);
    if (!info) return false;
    size_t side = size == CORE_HEADER ? 2 : 4;
    header->width = (int32_t)little_endian(info + 4, side);
    header->height = (int32_t)little_endian(info + 4 + side, side);
    header->bits = (uint32_t)little_endian(info + 6 + 2 * side, 2);
    header->compression = size >= 20 ? (uint32_t)little_endian(info + 16, 4) : PLAIN;
    if (!check_kind(header, size, error)) return false;
    if (header->pixels_at < FILE_HEADER + size) return FAIL(error, "the BMP is damaged: its pixels lie in its header");
    if (size == V5_HEADER) check_profile(file, info);
    (header->bits > 8 ? read_masks : read_palette)(file, header, size);
    return true;
}

static bool set_entry(const Header *header, Image *image, size_t index, size_t entry, Error *error) {
    if (entry >= header->colors) return FAIL(error, "the BMP is damaged: a pixel is not in its palette");
    memcpy(image->bytes + 4 * index, header->palette[entry], 4);
    return true;
}

static size_t entry_at(const uint8_t *bytes, size_t x, size_t bits) {
    return bytes[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1U << bits) - 1);
}

/* Fields of over 8 bits are kept in 16. */
static uint32_t greatest_code(const Header *header) {
    for (int c = 0; c < 4; c++)
        if (__builtin_popcount(header->masks[c]) > 8) return 65535;
    return 255;
}

static void set_fields(const Header *header, Image *image, size_t index, uint64_t word, uint32_t maximum) {
    uint32_t codes[4] = {0, 0, 0, maximum};
    for (int c = 0; c < 4; c++) {
        uint64_t mask = header->masks[c];
        if (mask) codes[c] = (uint32_t)(((word & mask) * maximum + mask / 2) / mask);
    }
    image_set_codes(image, index, codes, maximum);
}

static bool read_rows(ImageFile *file, const Header *header, Image *image, Error *error) {
    size_t width = (size_t)image->width, size = header->bits / 8;
    uint32_t maximum = greatest_code(header);
    for (int y = 0; y < image->height; y++) {
        const uint8_t *row = image_take(file, (width * header->bits + 31) / 32 * 4);
        if (!row) return false;
        for (size_t x = 0, i = image_index(image, 0, y); x < width; x++, i++) {
            if (header->bits > 8) set_fields(header, image, i, little_endian(row + x * size, size), maximum);
            else if (!set_entry(header, image, i, entry_at(row, x, header->bits), error)) return false;
        }
    }
    if (header->masks[3]) image_drop_unused_alpha(image);
    return true;
}

/* Pixels that the runs pass over stay transparent. */
static bool read_runs(ImageFile *file, const Header *header, Image *image, Error *error) {
    size_t width = (size_t)image->width, height = (size_t)image->height, bits = header->bits;
    for (size_t x = 0, y = 0; y < height;) {
        const uint8_t *code = image_take(file, 2);
        if (!code) return false;
        if (code[0] || code[1] > JUMP) {
            size_t count = code[0] ? code[0] : code[1];
            const uint8_t *from = code[0] ? code + 1 : image_take(file, (count * bits + 15) / 16 * 2);
            for (size_t i = 0; from && i < count && x < width; i++, x++)
                if (!set_entry(header, image, y * width + x, entry_at(from, code[0] ? i % (8 / bits) : i, bits), error))
                    return false;
        } else if (code[1] == JUMP) {
            x += image_take_big(file, 1);
            y += image_take_big(file, 1);
        } else {
            x = 0;
            y = code[1] == END_OF_ROW ? y + 1 : height;
        }
    }
    return true;
}

bool bmp_read(ImageFile *file, Image **image, Error *error) {
    Header header = {0};
    if (!read_header(file, &header, error) ||
        !(*image = image_for_codes(file, header.width, llabs(header.height), greatest_code(&header), error)))
        return false;
    file->at = header.pixels_at;
    bool runs = header.compression == RUNS_OF_8 || header.compression == RUNS_OF_4;
    if (!(runs ? read_runs : read_rows)(file, &header, *image, error)) return false;
    if (header.height > 0) image_flip_rows(*image);
    return true;
}
