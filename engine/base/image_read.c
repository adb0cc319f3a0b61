/* Tells an image's format by its first bytes, and calls its reader. */
#include "base/image_file.h"

#include "base/exr.h"
#include "base/file.h"
#include "base/image_format.h"
#include "base/isolate.h"

#define READ_FORMATS "PNG, JPEG, WebP, EXR, HDR, PFM, TGA, BMP, GIF, PSD or PNM"
#define SIGNATURE(offset, text) .at = (offset), .signature = (text), .size = sizeof(text) - 1

typedef struct {
    const char *name, *signature;
    size_t at, size;
    ImageReader *read; /* NULL for a format that is only recognised */
    bool isolated;     /* a library reads it, so it is read in a child process */
} Format;

static const Format formats[] = {
    {"PNG", SIGNATURE(0, "\x89PNG\r\n\x1A\n"), .read = png_read, .isolated = true},
    {"JPEG", SIGNATURE(0, "\xFF\xD8\xFF"), .read = jpeg_read, .isolated = true},
    {"WebP", SIGNATURE(8, "WEBP"), .read = webp_read, .isolated = true},
    {"HDR", SIGNATURE(0, "#?"), .read = radiance_read},
    {"BMP", SIGNATURE(0, "BM"), .read = bmp_read},
    {"GIF", SIGNATURE(0, "GIF8"), .read = gif_read},
    {"PSD", SIGNATURE(0, "8BPS"), .read = psd_read},
    {"PFM", SIGNATURE(0, "PF"), .read = pfm_read},
    {"PFM", SIGNATURE(0, "Pf"), .read = pfm_read},
    {"PFM", SIGNATURE(0, "PH"), .read = pfm_read},
    {"PFM", SIGNATURE(0, "Ph"), .read = pfm_read},
    {"PBM", SIGNATURE(0, "P1"), .read = pnm_read},
    {"PGM", SIGNATURE(0, "P2"), .read = pnm_read},
    {"PPM", SIGNATURE(0, "P3"), .read = pnm_read},
    {"PBM", SIGNATURE(0, "P4"), .read = pnm_read},
    {"PGM", SIGNATURE(0, "P5"), .read = pnm_read},
    {"PPM", SIGNATURE(0, "P6"), .read = pnm_read},
    {"PAM", SIGNATURE(0, "P7"), .read = pnm_read},
    {"DDS", SIGNATURE(0, "DDS ")},
    {"KTX", SIGNATURE(0, "\xABKTX 11")},
    {"KTX2", SIGNATURE(0, "\xABKTX 20")},
    {"Basis Universal", SIGNATURE(0, "sB\x13\0")},
    {"ASTC", SIGNATURE(0, "\x13\xAB\xA1\x5C")},
    {"PVR", SIGNATURE(0, "PVR\3")},
    {"TIFF", SIGNATURE(0, "II*\0")},
    {"TIFF", SIGNATURE(0, "MM\0*")},
    {"BigTIFF", SIGNATURE(0, "II+\0")},
    {"BigTIFF", SIGNATURE(0, "MM\0+")},
    {"AVIF", SIGNATURE(4, "ftypavi")},
    {"HEIF (HEIC)", SIGNATURE(4, "ftyphe")},
    {"HEIF, AVIF or MP4", SIGNATURE(4, "ftyp")},
    {"JPEG XL", SIGNATURE(0, "\xFF\x0A")},
    {"JPEG XL", SIGNATURE(4, "JXL ")},
    {"JPEG 2000", SIGNATURE(4, "jP  ")},
    {"JPEG 2000", SIGNATURE(0, "\xFF\x4F\xFF\x51")},
    {"JPEG XR", SIGNATURE(0, "II\xBC")},
    {"QOI", SIGNATURE(0, "qoif")},
    {"XCF", SIGNATURE(0, "gimp xcf")},
    {"DPX", SIGNATURE(0, "SDPX")},
    {"DPX", SIGNATURE(0, "XPDS")},
    {"SGI", SIGNATURE(0, "\x01\xDA")},
    {"Softimage PIC", SIGNATURE(0, "\x53\x80\xF6\x34")},
    {"IFF", SIGNATURE(0, "FOR")},
    {"PCX", SIGNATURE(0, "\x0A\x05\x01")},
    {"ICO", SIGNATURE(0, "\0\0\1\0")},
    {"PDF", SIGNATURE(0, "%PDF")},
    {"ZIP", SIGNATURE(0, "PK\3\4")},
    {"gzip", SIGNATURE(0, "\x1F\x8B")},
    {"SVG, XML or HTML", SIGNATURE(0, "<")},
};

static const Format *format_of(const uint8_t *data, size_t size) {
    static const Format tga = {"TGA", .read = tga_read};
    const Format *found = NULL;
    for (const Format *format = formats; !found && format < formats + COUNT_OF(formats); format++)
        if (size >= format->at + format->size && memcmp(data + format->at, format->signature, format->size) == 0)
            found = format;
    /* A TGA may start like one of the formats with a short signature. */
    return !(found && found->read) && tga_is_file(data, size) ? &tga : found;
}

typedef struct {
    const Format *format;
    ImageFile file;
} Job;

/* What a child process sends before the pixels. */
typedef struct {
    int width, height;
    ImageKind kind;
    bool has_bytes;
    ImageContent content;
    ImageFile file;
} Decoded;

static bool read_here(const Format *format, ImageFile *file, Image **image, Error *error) {
    bool ok = format->read(file, image, error);
    /* Whatever else seemed wrong came of the zeros past the end. */
    return file->ran_out ? FAIL(error, "the %s is cut off", format->name) : ok;
}

static void *pixels_of(const Image *image) { return image->bytes ? (void *)image->bytes : image->floats; }

/* The image is left to the end of the child process. */
static bool read_in_child(const void *input, FILE *output, Error *error) {
    Job job = *(const Job *)input;
    Image *image = NULL;
    isolate_allow(job.file.size);
    if (!read_here(job.format, &job.file, &image, error)) return false;
    Decoded decoded = {image->width, image->height, image->kind, image->bytes != NULL, image->content, job.file};
    fwrite(&decoded, sizeof decoded, 1, output);
    fwrite(pixels_of(image), 1, image->shared.bytes, output);
    return true;
}

static bool read_isolated(const Format *format, ImageFile *file, Image **image, Error *error) {
    FILE *stream = isolate(read_in_child, &(Job){format, *file}, error);
    if (!stream) return false;
    Decoded decoded;
    if (isolate_read(stream, &decoded, sizeof decoded, error))
        *image = (decoded.has_bytes ? image_new_bytes : image_new)(decoded.width, decoded.height, decoded.kind, error);
    bool ok = *image && isolate_read(stream, pixels_of(*image), (*image)->shared.bytes, error);
    fclose(stream);
    if (!ok) return false;
    (*image)->content = decoded.content;
    memcpy(file->warnings, decoded.file.warnings, sizeof file->warnings);
    return true;
}

static bool check_format(const Format *format, Error *error) {
    if (!format) return FAIL(error, "it is not a " READ_FORMATS " image");
    return format->read || FAIL(error, "its format is %s, which cannot be read; save it as PNG or EXR", format->name);
}

static void give_warnings(char *lines, const char *name) {
    char *rest;
    for (char *line = strtok_r(lines, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        Error warning;
        error_set(&warning, "%s: %s", name, line);
        warn_once(warning.message);
    }
}

static Image *decode(const void *data, size_t size, bool srgb, const char *name, Error *error) {
    if (exr_is_file(data, size)) return exr_decode(data, size, error);
    const Format *format = format_of(data, size);
    ImageFile file = {.data = data, .size = size, .srgb = srgb};
    Image *image = NULL;
    if (!check_format(format, error) || !(format->isolated ? read_isolated : read_here)(format, &file, &image, error)) {
        shared_release(image);
        return NULL;
    }
    for (size_t i = 0; i < image_area(image) && !image->transparent; i++)
        image->transparent = image->bytes ? image->bytes[4 * i + 3] < 255 : image->floats[i].w < 1;
    give_warnings(file.warnings, name);
    return image;
}

Image *image_decode(const void *data, size_t size, bool srgb, Error *error) {
    return decode(data, size, srgb, "an embedded image", error);
}

Image *image_load(const char *path, bool srgb, Error *error) {
    Bytes file = {0};
    Image *image = NULL;
    if (file_check_data(path, error) && file_read(path, &file, error)) {
        image = decode(file.items, file.count, srgb, path, error);
        if (!image) error_prefix(error, "%s", path);
    }
    free(file.items);
    return image;
}
