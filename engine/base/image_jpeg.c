/* JPEG, through libjpeg-turbo. It runs in a child process, whose end frees the decoder. */
#include "base/image_metadata.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>
/* This must follow jpeglib.h. */
#include <jerror.h>

enum { MARKER_EXIF = JPEG_APP0 + 1, MARKER_ICC = JPEG_APP0 + 2, WHOLE_MARKER = 0xFFFF, SOF_JPEG_LS = 0xF7 };

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf failed;
    Error *error;
} Failure;

static void explain(j_common_ptr decoder, Error *error) {
    char words[JMSG_LENGTH_MAX];
    decoder->err->format_message(decoder, words);
    int code = decoder->err->msg_code, value = decoder->err->msg_parm.i[0];
    if (code == JWRN_JPEG_EOF) error_set(error, "the JPEG is cut off");
    else if (code == JERR_BAD_PRECISION) error_set(error, "a %d-bit JPEG cannot be read; save it as PNG", value);
    else if (code == JERR_SOF_UNSUPPORTED || (code == JERR_UNKNOWN_MARKER && value == SOF_JPEG_LS))
        error_set(error, "a lossless or hierarchical JPEG cannot be read; save it as PNG");
    else if (code == JERR_EMPTY_IMAGE || code == JERR_FRACT_SAMPLE_NOTIMPL || code == JERR_CONVERSION_NOTIMPL ||
             code == JERR_ARITH_NOTIMPL || code == JERR_IMAGE_TOO_BIG || code == JERR_OUT_OF_MEMORY)
        error_set(error, "this JPEG cannot be read (%s)", words);
    else error_set(error, "the JPEG is damaged (%s)", words);
}

static void fail(j_common_ptr decoder) {
    Failure *failure = (Failure *)decoder->err;
    explain(decoder, failure->error);
    longjmp(failure->failed, 1);
}

/* After a warning of lost data the library would make up pixels, so those warnings are errors. */
static void hear(j_common_ptr decoder, int level) {
    int code = decoder->err->msg_code;
    bool harmless = code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
                    code == JWRN_NOT_SEQUENTIAL || code == JWRN_BOGUS_ICC;
    if (level < 0 && !harmless) fail(decoder);
}

static void check_markers(ImageFile *file, j_decompress_ptr decoder) {
    static const char gain_map[] = "hdrgm:";
    for (jpeg_saved_marker_ptr marker = decoder->marker_list; marker; marker = marker->next) {
        if (marker->marker != MARKER_EXIF) continue;
        image_check_exif(file, marker->data, marker->data_length);
        if (memmem(marker->data, marker->data_length, gain_map, sizeof gain_map - 1))
            image_warn(file, "its HDR gain map is not applied, so nothing in it is brighter than 1");
    }
    JOCTET *icc;
    unsigned size;
    if (decoder->num_components == 4 || !jpeg_read_icc_profile(decoder, &icc, &size)) return;
    image_check_profile(file, icc, size);
    free(icc);
}

/* Adobe's programs store 255 for no ink. */
static void rgb_from_inks(Image *image, bool inverted) {
    for (uint8_t *pixel = image->bytes; pixel < image->bytes + 4 * image_area(image); pixel += 4) {
        for (int c = 0; c < 4 && !inverted; c++) pixel[c] = (uint8_t)(255 - pixel[c]);
        for (int c = 0; c < 3; c++) pixel[c] = (uint8_t)((pixel[c] * pixel[3] + 127) / 255);
        pixel[3] = 255;
    }
}

static bool decode(ImageFile *file, j_decompress_ptr decoder, Image **image, Error *error) {
    jpeg_create_decompress(decoder);
    jpeg_mem_src(decoder, file->data, file->size);
    jpeg_save_markers(decoder, MARKER_EXIF, WHOLE_MARKER);
    jpeg_save_markers(decoder, MARKER_ICC, WHOLE_MARKER);
    jpeg_read_header(decoder, TRUE);
    check_markers(file, decoder);
    if (!(*image = image_for_codes(file, decoder->image_width, decoder->image_height, 255, error))) return false;
    bool inks = decoder->num_components == 4;
    decoder->out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
    jpeg_start_decompress(decoder);
    while (decoder->output_scanline < decoder->output_height) {
        JSAMPROW row = (*image)->bytes + 4 * image_index(*image, 0, (int)decoder->output_scanline);
        jpeg_read_scanlines(decoder, &row, 1);
    }
    if (inks) {
        rgb_from_inks(*image, decoder->saw_Adobe_marker);
        image_warn(file, "it is in CMYK, and is turned to RGB without a colour profile; convert it to sRGB");
    }
    return jpeg_finish_decompress(decoder);
}

bool jpeg_read(ImageFile *file, Image **image, Error *error) {
    Failure failure = {.error = error};
    struct jpeg_decompress_struct decoder = {.err = jpeg_std_error(&failure.manager)};
    failure.manager.error_exit = fail;
    failure.manager.emit_message = hear;
    if (setjmp(failure.failed)) return false;
    return decode(file, &decoder, image, error);
}
