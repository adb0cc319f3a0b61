#include "../fuzz/fuzz.h"
#include "scratch.h"
#include "unit.h"

#include "base/image_file.h"

#include <glob.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <zlib.h>

static void append(Bytes *file, const void *data, size_t size) {
    Error error;
    assert_ok(bytes_append(file, data, size, &error), error);
}

static void add_chunk(Bytes *file, const char *type, const void *data, size_t size) {
    uint32_t length = __builtin_bswap32((uint32_t)size);
    append(file, &length, 4);
    append(file, type, 4);
    append(file, data, size);
    uint32_t sum =
        __builtin_bswap32((uint32_t)crc32(0, (uint8_t *)file->items + file->count - size - 4, (uInt)size + 4));
    append(file, &sum, 4);
}

/* 5 x 3 pixels. Each row starts with its filter, and the palette is red, green and a clear blue. */
static Bytes make_png(uint8_t bits, uint8_t color_type, const void *rows, size_t size) {
    Bytes file = {0};
    append(&file, "\x89PNG\r\n\x1A\n", 8);
    add_chunk(&file, "IHDR", (uint8_t[]){0, 0, 0, 5, 0, 0, 0, 3, bits, color_type, 0, 0, 0}, 13);
    if (color_type == 3) {
        add_chunk(&file, "PLTE", (uint8_t[]){255, 0, 0, 0, 255, 0, 0, 0, 255}, 9);
        add_chunk(&file, "tRNS", (uint8_t[]){255, 255, 0}, 3);
    }
    uint8_t packed[256];
    uLongf packed_size = sizeof packed;
    assert_int_equal(compress(packed, &packed_size, rows, size), Z_OK);
    add_chunk(&file, "IDAT", packed, packed_size);
    add_chunk(&file, "IEND", "", 0);
    return file;
}

/* Frees the file. */
static Image *decode(Bytes file, bool srgb) {
    Error error;
    fuzz_keep_seed("images", file.items, file.count);
    Image *image = image_decode(file.items, file.count, srgb, &error);
    free(file.items);
    assert_ok(image, error);
    return image;
}

TEST(grey_pngs_of_odd_size_have_straight_rows) {
    uint8_t bytes[3][6] = {{0}}, pairs[3][11] = {{0}};
    for (int i = 0; i < 15; i++) {
        bytes[i / 5][1 + i % 5] = pairs[i / 5][1 + 2 * (i % 5)] = (uint8_t)(i * 17);
        pairs[i / 5][2 + 2 * (i % 5)] = 3;
    }
    Image *narrow = decode(make_png(8, 0, bytes, sizeof bytes), true);
    Image *wide = decode(make_png(16, 0, pairs, sizeof pairs), false);
    for (size_t i = 0; i < 15; i++) {
        assert_float_equal(image_at(narrow, i).y, linear_from_srgb((float)i / 15), 1e-6);
        assert_float_equal(image_at(wide, i).z, (i * 17 * 256 + 3) / 65535.0, 1e-7);
    }
    assert_false(narrow->transparent || wide->transparent);
    shared_release(narrow);
    shared_release(wide);
}

TEST(a_palette_gives_colours_and_alpha) {
    Image *image = decode(make_png(2, 3, (uint8_t[]){0, 0x18, 0, 0, 0, 0, 0, 0, 0x40}, 9), true);
    assert_memory_equal(image->bytes, ((uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 0}), 12);
    assert_int_equal(image->bytes[4 * 14 + 1], 255);
    assert_true(image->transparent);
    shared_release(image);
}

TEST(a_png_with_a_changed_byte_is_refused) {
    Bytes file = make_png(1, 0, (uint8_t[6]){0}, 6);
    file.items[file.count - 20] ^= 1;
    Error error;
    assert_null(image_decode(file.items, file.count, true, &error));
    assert_contains(error.message, "checksum");
    free(file.items);
}

static void collect(void *file, void *data, int size) { append(file, data, (size_t)size); }

enum { FORMATS = 8, SIDE = 24 };

static Bytes noise_in(int format) {
    uint8_t bytes[SIDE * SIDE * 12];
    float floats[SIDE * SIDE * 3];
    for (size_t i = 0; i < sizeof bytes; i++) floats[i / 4] = bytes[i] = (uint8_t)(i * i % 61);
    Bytes file = {0};
    stbi_write_tga_with_rle = format == 1;
    if (format <= 1) stbi_write_tga_to_func(collect, &file, SIDE, SIDE, 3, bytes);
    if (format == 2) stbi_write_png_to_func(collect, &file, SIDE, SIDE, 3, bytes, 0);
    if (format == 3) stbi_write_jpg_to_func(collect, &file, SIDE, SIDE, 3, bytes, 90);
    if (format == 4) stbi_write_bmp_to_func(collect, &file, SIDE, SIDE, 3, bytes);
    if (format == 5) stbi_write_hdr_to_func(collect, &file, SIDE, SIDE, 3, floats);
    if (format >= 6) {
        append(&file, format == 6 ? "P6\n24 24\n255\n" : "PF\n24 24\n-1.\n", 13);
        append(&file, bytes, format == 6 ? sizeof bytes / 4 : sizeof bytes);
    }
    return file;
}

TEST(a_cut_off_image_is_refused_in_every_format) {
    for (int format = 0; format < FORMATS; format++) {
        Bytes file = noise_in(format);
        size_t sizes[] = {1, 12, file.count / 2, file.count - 20, file.count - 1};
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            Error error;
            if (image_decode(file.items, sizes[i], true, &error))
                fail_msg("format %d was read from %zu of %zu bytes", format, sizes[i], file.count);
        }
        Image *whole = decode(file, true);
        assert_int_equal(whole->width, SIDE);
        shared_release(whole);
    }
}

TEST(a_damaged_header_gives_an_image_or_an_error) {
    for (uint64_t seed = 0; seed < 2000; seed++) {
        Bytes file = noise_in(seed < 64 ? (int)(seed % FORMATS) : FORMATS - 1); /* PFM is ours, and needs no process */
        damage(file.items + 2, 24, seed);
        Error error = {""};
        Image *image = image_decode(file.items, seed % 8 == 1 ? seed % 31 + 1 : file.count, true, &error);
        assert_true(image ? image_area(image) > 0 : error.message[0] != 0);
        shared_release(image);
        free(file.items);
    }
}

TEST(an_image_past_the_limit_is_refused_from_its_header) {
    Error error;
    assert_null(image_load(scratch_text("huge.pfm", "PF\n99999 99999\n-1\n").text, true, &error));
    assert_contains(error.message, "huge.pfm: an image of 99999 x 99999 is past the limit");
}

TEST(pngsuite_has_the_values_that_imagemagick_reads) {
    glob_t found;
    assert_int_equal(glob(public_data("pngsuite/[!x]*.png").text, 0, NULL, &found), 0);
    FILE *reference = popen("cd \"$MOONSHADOW_DATA/pngsuite\" && LC_ALL=C convert -quiet [!x]*.png "
                            "-set colorspace sRGB -depth 16 -endian LSB rgba:-",
                            "r");
    assert_non_null(reference);
    for (size_t f = 0; f < found.gl_pathc; f++) {
        Error error;
        Image *image = image_load(found.gl_pathv[f], false, &error);
        assert_ok(image, error);
        for (size_t i = 0; i < image_area(image); i++) {
            uint16_t codes[4];
            assert_int_equal(fread(codes, sizeof codes, 1, reference), 1);
            for (int c = 0; c < 4; c++)
                if (lrintf(image_at(image, i).raw[c] * 65535) != codes[c])
                    fail_msg("%s differs in pixel %zu", found.gl_pathv[f], i);
        }
        shared_release(image);
    }
    assert_int_equal(pclose(reference), 0);
    globfree(&found);
}

SUITE(cmocka_unit_test(grey_pngs_of_odd_size_have_straight_rows), cmocka_unit_test(a_palette_gives_colours_and_alpha),
      cmocka_unit_test(a_png_with_a_changed_byte_is_refused),
      cmocka_unit_test(a_cut_off_image_is_refused_in_every_format),
      cmocka_unit_test(a_damaged_header_gives_an_image_or_an_error),
      cmocka_unit_test(an_image_past_the_limit_is_refused_from_its_header),
      cmocka_unit_test(pngsuite_has_the_values_that_imagemagick_reads))
