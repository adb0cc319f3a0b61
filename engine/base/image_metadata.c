#include "base/image_metadata.h"

#include <stdio.h>

enum { ICC_TAGS_AT = 128, ICC_TAG_SIZE = 12, EXIF_ENTRY_SIZE = 12, EXIF_ORIENTATION = 0x112 };

/* Wide enough for a plain gamma of 2.2 and for rounded primaries; too narrow for 1.8, Display P3 or Adobe RGB. */
static const double TOLERANCE = 0.02;

void image_warn_of_color_space(ImageFile *file, const char *what) {
    if (file->srgb)
        image_warn(file, "its %s is not that of sRGB, and it is read as sRGB all the same; convert it to sRGB", what);
}

void image_check_gamma(ImageFile *file, double exponent) {
    if (fabs(pow(0.5, exponent) - linear_from_srgb(0.5f)) <= TOLERANCE) return;
    char what[64];
    snprintf(what, sizeof what, "gamma of %.3g", exponent);
    image_warn_of_color_space(file, what);
}

void image_check_primaries(ImageFile *file, const double xy[6]) {
    static const double srgb[] = {0.64, 0.33, 0.3, 0.6, 0.15, 0.06};
    for (size_t i = 0; i < COUNT_OF(srgb); i++)
        if (fabs(xy[i] - srgb[i]) > TOLERANCE) image_warn_of_color_space(file, "set of primaries (chromaticities)");
}

/* A profile, placed at the contents of one of its tags, or at its end. */
static ImageFile icc_tag(const uint8_t *icc, size_t size, const char *name) {
    ImageFile profile = {.data = icc, .size = size, .at = ICC_TAGS_AT};
    const uint8_t *tag;
    for (uint32_t left = image_take_big(&profile, 4); left && (tag = image_take(&profile, ICC_TAG_SIZE)); left--)
        if (memcmp(tag, name, 4) == 0) return (ImageFile){.data = icc, .size = size, .at = big_endian(tag + 4, 4)};
    return (ImageFile){.data = icc, .size = size, .at = size};
}

static double take_fixed(ImageFile *tag) { return (int32_t)image_take_big(tag, 4) / 65536.0; }

/* The light that a tone curve gives to the middle code, or NaN. */
static double middle_of_curve(ImageFile tag) {
    const uint8_t *type = image_take(&tag, 8);
    if (!type) return NAN;
    if (memcmp(type, "para", 4) == 0) {
        bool plain = image_take_big(&tag, 4) == 0;
        double exponent = take_fixed(&tag), slope = plain ? 1 : take_fixed(&tag), offset = plain ? 0 : take_fixed(&tag);
        return pow(0.5 * slope + offset, exponent);
    }
    size_t count = image_take_big(&tag, 4);
    if (count <= 1) return count ? pow(0.5, image_take_big(&tag, 2) / 256.0) : 0.5;
    const uint8_t *table = image_take(&tag, 2 * count);
    if (!table) return NAN;
    return (double)(big_endian(table + 2 * ((count - 1) / 2), 2) + big_endian(table + 2 * (count / 2), 2)) / 2 / 65535;
}

static bool is_srgb_profile(const uint8_t *icc, size_t size) {
    static const char *const colorants[] = {"rXYZ", "gXYZ", "bXYZ"};
    /* sRGB's primaries under D50, the white that profiles use. */
    static const double srgb[3][3] = {{0.436, 0.222, 0.014}, {0.385, 0.717, 0.097}, {0.143, 0.061, 0.714}};
    bool grey = size >= 20 && memcmp(icc + 16, "GRAY", 4) == 0;
    for (int i = 0; i < 3 && !grey; i++) {
        ImageFile tag = icc_tag(icc, size, colorants[i]);
        /* A profile made of tables has no colorants, and only its name tells. */
        if (!image_take(&tag, 8)) return memmem(icc, size, "sRGB", 4) || memmem(icc, size, "s\0R\0G\0B", 7);
        for (int c = 0; c < 3; c++)
            if (fabs(take_fixed(&tag) - srgb[i][c]) > TOLERANCE) return false;
    }
    return fabs(middle_of_curve(icc_tag(icc, size, grey ? "kTRC" : "gTRC")) - linear_from_srgb(0.5f)) <= TOLERANCE;
}

void image_check_profile(ImageFile *file, const uint8_t *icc, size_t size) {
    if (size && !is_srgb_profile(icc, size)) image_warn_of_color_space(file, "ICC colour profile");
}

void image_check_exif(ImageFile *file, const uint8_t *exif, size_t size) {
    size_t prefix = size >= 6 && memcmp(exif, "Exif\0", 5) == 0 ? 6 : 0;
    ImageFile tiff = {.data = exif + prefix, .size = size - prefix};
    const uint8_t *header = image_take(&tiff, 8), *entry;
    if (!header || (memcmp(header, "II", 2) != 0 && memcmp(header, "MM", 2) != 0)) return;
    uint64_t (*number)(const uint8_t *, size_t) = header[0] == 'I' ? little_endian : big_endian;
    tiff.at = number(header + 4, 4);
    const uint8_t *count = image_take(&tiff, 2);
    for (uint64_t left = count ? number(count, 2) : 0; left && (entry = image_take(&tiff, EXIF_ENTRY_SIZE)); left--) {
        int value = (int)number(entry + 8, 2);
        if (number(entry, 2) == EXIF_ORIENTATION && value >= 2 && value <= 8)
            image_warn(file,
                       "its EXIF orientation (%d) is not applied, so it is turned or mirrored from what a viewer "
                       "shows; save it upright, as `mogrify -auto-orient` does",
                       value);
    }
}
