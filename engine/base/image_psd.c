/* The flattened picture that a Photoshop file (PSD, or PSB for large ones) keeps after its layers. */
#include "base/image_metadata.h"

enum { BITMAP, GREY, INDEXED, RGB, CMYK, MULTICHANNEL = 7, DUOTONE, LAB };
enum { RESOURCE_PROFILE = 1039, RESOURCE_CLEAR_ENTRY = 1047, RESOURCE_VERSION = 1057, PALETTE_SIZE = 3 * 256 };

typedef struct {
    size_t width, height, channels, bits, mode;
    bool large;        /* a PSB, in which some lengths are twice as wide */
    bool transparency; /* the first extra channel is that of the layers */
    bool matted;       /* the colours are blended with white */
    const uint8_t *palette;
    int clear_entry; /* or -1 */
} Header;

static size_t color_channels(const Header *header) { return header->mode == RGB ? 3 : 1; }
static size_t used_channels(const Header *header) { return MIN(header->channels, color_channels(header) + 1); }
static size_t row_size(const Header *header) { return (header->width * header->bits + 7) / 8; }

/* A section follows its length. */
static ImageFile take_section(ImageFile *file, size_t length_size) {
    const uint8_t *length = image_take(file, length_size);
    size_t size = length ? big_endian(length, length_size) : 0;
    const uint8_t *data = image_take(file, size);
    return (ImageFile){.data = data ? data : file->data, .size = data ? size : 0};
}

static bool read_resources(ImageFile *file, Header *header, Error *error) {
    ImageFile all = take_section(file, 4);
    while (image_take(&all, 4)) {
        uint32_t id = image_take_big(&all, 2);
        image_take(&all, image_take_big(&all, 1) | 1U); /* a name, which with its length fills an even size */
        ImageFile one = take_section(&all, 4);
        image_take(&all, one.size % 2);
        if (id == RESOURCE_PROFILE && header->bits != 32) image_check_profile(file, one.data, one.size);
        if (id == RESOURCE_CLEAR_ENTRY) header->clear_entry = (int)image_take_big(&one, 2);
        if (id == RESOURCE_VERSION && one.size > 4 && !one.data[4])
            return FAIL(error, "the PSD holds only layers; save it with Maximize Compatibility, or as PNG");
    }
    return true;
}

/* A negative count of layers declares transparency. Deeper files keep their layers elsewhere, and have a tag for it. */
static void read_layers(ImageFile *file, Header *header) {
    size_t length_size = header->large ? 8 : 4;
    ImageFile all = take_section(file, length_size), layers = take_section(&all, length_size);
    const char *tag = header->bits == 32 ? "Mt32" : header->bits == 16 ? "Mt16" : "Mtrn";
    header->transparency = (int16_t)image_take_big(&layers, 2) < 0;
    take_section(&all, 4);
    for (const uint8_t *key; image_take(&all, 4) && (key = image_take(&all, 4));) {
        bool holds_layers = memcmp(key, "Lr", 2) == 0;
        ImageFile block = take_section(&all, holds_layers ? length_size : 4);
        if (memcmp(key, tag, 4) == 0 || (holds_layers && (int16_t)image_take_big(&block, 2) < 0))
            header->transparency = true;
        image_take(&all, -block.size % 4);
    }
}

static bool read_header(ImageFile *file, Header *header, Error *error) {
    static const char *const refused[] = {
        [CMYK] = "CMYK", [MULTICHANNEL] = "multichannel", [DUOTONE] = "duotone", [LAB] = "Lab"};
    const uint8_t *bytes = image_take(file, 26);
    if (!bytes) return false;
    ImageFile palette = take_section(file, 4);
    *header = (Header){.large = bytes[5] == 2,
                       .channels = big_endian(bytes + 12, 2),
                       .height = big_endian(bytes + 14, 4),
                       .width = big_endian(bytes + 18, 4),
                       .bits = big_endian(bytes + 22, 2),
                       .mode = big_endian(bytes + 24, 2),
                       .palette = palette.data,
                       .clear_entry = -1};
    size_t bits = header->bits, mode = header->mode;
    if (mode < COUNT_OF(refused) && refused[mode])
        return FAIL(error, "a PSD in %s mode cannot be read; convert it to RGB", refused[mode]);
    bool fits = mode == BITMAP    ? bits == 1
                : mode == INDEXED ? bits == 8 && palette.size >= PALETTE_SIZE
                                  : mode <= RGB && (bits == 8 || bits == 16 || bits == 32);
    if (!fits || header->channels < color_channels(header)) return FAIL(error, "the PSD's header is damaged");
    if (!image_check_size((long long)header->width, (long long)header->height, error) ||
        !read_resources(file, header, error))
        return false;
    read_layers(file, header);
    return true;
}

/* PackBits. */
static bool unpack_row(ImageFile *file, size_t packed_size, uint8_t *row, size_t size) {
    size_t end = file->at + packed_size;
    for (size_t x = 0; x < size;) {
        size_t code = image_take_big(file, 1), count = code < 128 ? code + 1 : 257 - code;
        if (code == 128) continue;
        const uint8_t *from = image_take(file, code < 128 ? count : 1);
        if (!from || count > size - x || file->at > end) return false;
        for (size_t i = 0; i < count; i++) row[x++] = from[code < 128 ? i : 0];
    }
    return image_take(file, end - file->at) != NULL;
}

/* Fills `planes` with the used channels, one after another. */
static bool read_planes(ImageFile *file, const Header *header, uint8_t *planes, Error *error) {
    size_t rows = used_channels(header) * header->height, size = row_size(header), count_size = header->large ? 4 : 2;
    uint32_t compression = image_take_big(file, 2);
    if (compression > 1) return FAIL(error, "a PSD whose picture is in ZIP compression cannot be read; save it as PNG");
    const uint8_t *from = image_take(file, compression ? header->channels * header->height * count_size : rows * size);
    if (!from) return false;
    if (!compression) memcpy(planes, from, rows * size);
    for (size_t y = 0; compression && y < rows; y++)
        if (!unpack_row(file, big_endian(from + y * count_size, count_size), planes + y * size, size))
            return FAIL(error, "the PSD is damaged: a row has the wrong length");
    return true;
}

/* From 0 to 1, unless the file holds floats. */
static float sample_at(const Header *header, const uint8_t *row, size_t x) {
    if (header->bits == 1) return row[x / 8] & 0x80U >> x % 8 ? 0 : 1;
    uint32_t code = (uint32_t)big_endian(row + x * header->bits / 8, header->bits / 8);
    if (header->bits < 32) return (float)code / (header->bits == 8 ? 255.0f : 65535.0f);
    float value;
    memcpy(&value, &code, sizeof value);
    return value;
}

static vec4s pixel_at(const Header *header, const uint8_t *planes, size_t x, size_t y) {
    size_t colors = color_channels(header), plane = header->height * row_size(header);
    const uint8_t *row = planes + y * row_size(header);
    vec4s pixel = VEC4(0, 0, 0, header->channels > colors ? sample_at(header, row + colors * plane, x) : 1);
    for (size_t c = 0; c < 3; c++) {
        float value = header->mode == INDEXED ? (float)header->palette[256 * c + row[x]] / 255
                                              : sample_at(header, row + c % colors * plane, x);
        pixel.raw[c] = header->matted && pixel.w > 0 && pixel.w < 1 ? (value - 1) / pixel.w + 1 : value;
    }
    if (header->mode == INDEXED && row[x] == header->clear_entry) pixel.w = 0;
    return pixel;
}

/* Photoshop blends the picture with white, and ImageMagick does not. Blending leaves no value below 1 - alpha. */
static bool is_matted(const Header *header, const uint8_t *planes) {
    const float rounding = 3.0f / 255;
    for (size_t i = 0; header->transparency && i < header->width * header->height; i++) {
        vec4s pixel = pixel_at(header, planes, i % header->width, i / header->width);
        if (pixel.w > 0 && glms_vec3_min(glms_vec3(pixel)) < 1 - pixel.w - rounding) return false;
    }
    return header->transparency;
}

static void fill(const Header *header, const uint8_t *planes, Image *image) {
    uint32_t maximum = image->bytes ? 255 : 65535, codes[4];
    for (size_t i = 0; i < image_area(image); i++) {
        vec4s pixel = pixel_at(header, planes, i % header->width, i / header->width);
        if (header->bits == 32) {
            image->floats[i] = pixel;
            continue;
        }
        for (int c = 0; c < 4; c++) codes[c] = (uint32_t)lrintf(MAX(pixel.raw[c], 0) * (float)maximum);
        image_set_codes(image, i, codes, maximum);
    }
}

bool psd_read(ImageFile *file, Image **image, Error *error) {
    Header header;
    if (!read_header(file, &header, error)) return false;
    int width = (int)header.width, height = (int)header.height;
    uint8_t *planes = allocate(used_channels(&header) * header.height, row_size(&header), error);
    bool ok =
        planes && read_planes(file, &header, planes, error) &&
        (*image = header.bits == 32 ? image_new(width, height, IMAGE_COLOR, error)
                                    : image_for_codes(file, width, height, header.bits == 16 ? 65535 : 255, error));
    if (ok) {
        header.matted = is_matted(&header, planes);
        fill(&header, planes, *image);
    }
    free(planes);
    if (header.channels > color_channels(&header) && !header.transparency)
        image_warn(file, "its first extra channel, which may be a saved selection or a spot colour, is read as alpha");
    return ok;
}
