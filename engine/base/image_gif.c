/* The first frame of a GIF. What it does not cover is transparent, as in a browser. */
#include "base/image_format.h"

enum { EXTENSION = 0x21, FRAME = 0x2C, GRAPHIC_CONTROL = 0xF9, HAS_PALETTE = 0x80, INTERLACED = 0x40 };
enum { WIDEST_CODE = 12, MOST_CODES = 1 << WIDEST_CODE };

typedef struct {
    size_t left, top, width, height, colors;
    const uint8_t *palette;
    int clear_entry; /* or -1 */
    bool interlaced;
} Frame;

/* Bits from a chain of blocks, lowest first. */
typedef struct {
    ImageFile *file;
    uint32_t held, count, left_in_block;
} Bits;

/* Gives -1 at the end of the blocks. */
static int take_code(Bits *bits, unsigned width) {
    for (; bits->count < width; bits->count += 8, bits->left_in_block--) {
        if (!bits->left_in_block && !(bits->left_in_block = image_take_big(bits->file, 1))) return -1;
        bits->held |= image_take_big(bits->file, 1) << bits->count;
    }
    int code = (int)(bits->held & ((1U << width) - 1));
    bits->held >>= width;
    bits->count -= width;
    return code;
}

static void pass_blocks(ImageFile *file) {
    for (size_t size; (size = image_take_big(file, 1));) image_take(file, size);
}

/* LZW. Each code past the single entries stands for a stretch of what has been written already. */
static bool read_entries(ImageFile *file, uint8_t *entries, size_t count) {
    struct {
        uint32_t start, size;
    } known[MOST_CODES], last = {0};
    unsigned least = image_take_big(file, 1), width = least + 1;
    if (least < 1 || least > 8) return false;
    int reset = 1 << least, next = reset + 2;
    Bits bits = {.file = file};
    for (uint32_t at = 0; at < count;) {
        int code = take_code(&bits, width);
        if (code == reset) {
            width = least + 1, next = reset + 2, last.size = 0;
            continue;
        }
        if (last.size && next < MOST_CODES) {
            known[next] = last;
            known[next++].size++;
        }
        if (code < 0 || code == reset + 1 || code >= next) return false;
        if (next >= 1 << width && width < WIDEST_CODE) width++;
        last.start = at;
        last.size = code < reset ? 1 : known[code].size;
        for (uint32_t i = 0; i < last.size && at < count; i++)
            entries[at++] = code < reset ? (uint8_t)code : entries[known[code].start + i];
    }
    image_take(file, bits.left_in_block);
    pass_blocks(file);
    return true;
}

static bool paint(const Frame *frame, const uint8_t *entries, Image *image) {
    static const size_t passes[][2] = {{0, 1}, {0, 8}, {4, 8}, {2, 4}, {1, 2}}; /* the first row, and the step */
    for (int pass = frame->interlaced; pass < (frame->interlaced ? 5 : 1); pass++) {
        for (size_t y = passes[pass][0]; y < frame->height; y += passes[pass][1]) {
            uint8_t *pixel = image->bytes + 4 * image_index(image, (int)frame->left, (int)(frame->top + y));
            for (size_t x = 0; x < frame->width; x++, entries++, pixel += 4) {
                if (*entries == frame->clear_entry) continue;
                if (*entries >= frame->colors) return false;
                memcpy(pixel, frame->palette + 3 * (size_t)*entries, 3);
                pixel[3] = 255;
            }
        }
    }
    return true;
}

static void read_palette(ImageFile *file, unsigned flags, Frame *frame) {
    if (!(flags & HAS_PALETTE)) return;
    frame->colors = 2U << (flags & 7U);
    frame->palette = image_take(file, 3 * frame->colors);
}

/* Passes over extensions, and says whether a frame follows. */
static bool find_frame(ImageFile *file, Frame *frame) {
    uint32_t tag;
    while ((tag = image_take_big(file, 1)) == EXTENSION) {
        const uint8_t *block = file->data + file->at;
        image_take(file, 1);
        pass_blocks(file);
        if (!file->ran_out && block[0] == GRAPHIC_CONTROL && block[1] >= 4)
            frame->clear_entry = block[2] & 1U ? block[5] : -1;
    }
    return tag == FRAME;
}

bool gif_read(ImageFile *file, Image **image, Error *error) {
    const uint8_t *screen = image_take(file, 13), *place;
    if (!screen) return false;
    Frame frame = {.clear_entry = -1};
    read_palette(file, screen[10], &frame);
    if (!find_frame(file, &frame) || !(place = image_take(file, 9))) return FAIL(error, "the GIF holds no image");
    frame.left = little_endian(place, 2), frame.top = little_endian(place + 2, 2);
    frame.width = little_endian(place + 4, 2), frame.height = little_endian(place + 6, 2);
    frame.interlaced = place[8] & INTERLACED;
    read_palette(file, place[8], &frame);
    if (!frame.palette) return FAIL(error, "a GIF with no palette cannot be read");
    *image = image_for_codes(file, (int)MAX(little_endian(screen + 6, 2), frame.left + frame.width),
                             (int)MAX(little_endian(screen + 8, 2), frame.top + frame.height), 255, error);
    uint8_t *entries = *image ? allocate(frame.width * frame.height + 1, 1, error) : NULL;
    bool ok = entries && ((read_entries(file, entries, frame.width * frame.height) && paint(&frame, entries, *image)) ||
                          FAIL(error, "the GIF is damaged: its pixels cannot be decoded"));
    free(entries);
    ImageFile rest = *file;
    if (ok && find_frame(&rest, &frame)) image_warn_of_frames(file);
    return ok;
}
