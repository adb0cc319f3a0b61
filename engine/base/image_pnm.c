/* Netpbm: PBM, PGM and PPM as text (P1 to P3) or binary (P4 to P6), and PAM (P7). */
#include "base/image_format.h"

enum { LARGEST_MAXIMUM = 65535 };

typedef struct {
    long long width, height, channels, maximum;
    bool text, bitmap; /* in a bitmap, 1 is black */
} Header;

/* Gives -1 for a word that is no whole number. */
static long long take_number(ImageFile *file) {
    ImageWord word = image_take_word(file);
    char *end;
    long long value = strtoll(word.text, &end, 10);
    return word.text[0] && !*end ? value : -1;
}

static bool check_tuple_type(const char *type, long long channels, Error *error) {
    static const struct {
        const char *name;
        int channels;
    } known[] = {{"BLACKANDWHITE", 1},   {"GRAYSCALE", 1}, {"BLACKANDWHITE_ALPHA", 2},
                 {"GRAYSCALE_ALPHA", 2}, {"RGB", 3},       {"RGB_ALPHA", 4}};
    if (!type[0] && channels <= 4) return true;
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcmp(type, known[i].name) == 0 && channels == known[i].channels) return true;
    return FAIL(error, "a PAM of tuple type '%s' and depth %lld cannot be read; save it as grey or RGB", type,
                channels);
}

/* The type is the rest of its line, and those of several lines are joined. */
static void take_tuple_type(ImageFile *file, ImageWord *type) {
    size_t size = strlen(type->text);
    for (uint32_t c; (c = image_take_big(file, 1)) != '\n' && !file->ran_out;)
        if (c > ' ' && c <= '~' && size + 1 < sizeof type->text) type->text[size++] = (char)c;
}

static bool read_pam_header(ImageFile *file, Header *header, Error *error) {
    ImageWord type = {""};
    for (ImageWord key = image_take_word(file); strcmp(key.text, "ENDHDR") != 0; key = image_take_word(file)) {
        if (strcmp(key.text, "WIDTH") == 0) header->width = take_number(file);
        else if (strcmp(key.text, "HEIGHT") == 0) header->height = take_number(file);
        else if (strcmp(key.text, "DEPTH") == 0) header->channels = take_number(file);
        else if (strcmp(key.text, "MAXVAL") == 0) header->maximum = take_number(file);
        else if (strcmp(key.text, "TUPLTYPE") == 0) take_tuple_type(file, &type);
        else if (strcmp(key.text, "332") == 0) return FAIL(error, "an XV thumbnail cannot be read");
        else return FAIL(error, "the PAM's header is damaged: it has an unknown line");
    }
    return check_tuple_type(type.text, header->channels, error);
}

static bool read_header(ImageFile *file, Header *header, Error *error) {
    int type = file->data[1] - '0';
    file->at = 2;
    *header = (Header){.text = type <= 3, .bitmap = type == 1 || type == 4};
    if (type == 7) {
        if (!read_pam_header(file, header, error)) return false;
    } else {
        header->width = take_number(file);
        header->height = take_number(file);
        header->channels = type % 3 == 0 ? 3 : 1;
        header->maximum = header->bitmap ? 1 : take_number(file);
    }
    if (header->width < 0 || header->height < 0 || header->channels < 1 || header->maximum < 1 ||
        header->maximum > LARGEST_MAXIMUM)
        return FAIL(error, "the header is damaged: it needs a size, and a maximum from 1 to %d", LARGEST_MAXIMUM);
    return image_check_size(header->width, header->height, error);
}

/* The digits of a text bitmap need no blanks between them. */
static long long take_digit(ImageFile *file) {
    size_t start = file->at;
    if (start < file->size && (file->data[start] == '0' || file->data[start] == '1'))
        return file->data[file->at++] - '0';
    ImageWord word = image_take_word(file);
    if (word.text[0]) file->at -= strlen(word.text) - 1;
    return word.text[0] - '0';
}

static long long take_sample(ImageFile *file, const Header *header, long long x) {
    if (!header->bitmap) return header->text ? take_number(file) : image_take_big(file, header->maximum > 255 ? 2 : 1);
    if (header->text) return 1 - take_digit(file);
    if (x % 8 == 0) file->at++;
    return !(file->data[file->at - 1] & 0x80U >> (x % 8));
}

static size_t raster_size(const Header *header) {
    long long row = header->bitmap ? (header->width + 7) / 8 : header->width * header->channels;
    return (size_t)(row * header->height) * (header->maximum > 255 ? 2 : 1);
}

static bool read_pixel(ImageFile *file, const Header *header, int x, int y, Image *image, Error *error) {
    uint32_t maximum = (uint32_t)header->maximum, codes[4] = {maximum, maximum, maximum, maximum};
    for (int c = 0; c < header->channels; c++) {
        long long sample = take_sample(file, header, x);
        if (sample < 0 || sample > maximum)
            return FAIL(error, "the image is damaged: row %d has a value that is not from 0 to its maximum, %u", y + 1,
                        maximum);
        codes[c] = (uint32_t)sample;
    }
    image_set_codes(image, image_index(image, x, y),
                    header->channels > 2 ? codes : (uint32_t[]){codes[0], codes[0], codes[0], codes[1]}, maximum);
    return true;
}

bool pnm_read(ImageFile *file, Image **image, Error *error) {
    Header header;
    if (!read_header(file, &header, error) || (!header.text && !image_start_raster(file, raster_size(&header), error)))
        return false;
    uint32_t maximum = (uint32_t)header.maximum;
    if (!(*image = image_for_codes(file, header.width, header.height, maximum, error))) return false;
    for (int y = 0; y < header.height; y++)
        for (int x = 0; x < header.width; x++)
            if (!read_pixel(file, &header, x, y, *image, error)) return false;
    ImageFile rest = *file;
    if (image_take_word(&rest).text[0] == 'P') image_warn_of_frames(file);
    return true;
}
