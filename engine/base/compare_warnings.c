#include "base/compare_warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Clamping is named once it makes up this share of the error. */
#define CLAMPED_SHARE 0.1

/* The reference's noise is named once it is this share of the error. */
#define NOISE_SHARE (1.0 / 3)

typedef struct {
    Bytes *lines;
    Error *error;
    bool ok;
} Warnings;

static void add(Warnings *warnings, const char *format, ...) PRINTF_LIKE(2);
static void add(Warnings *warnings, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    warnings->ok = warnings->ok && bytes_print(warnings->lines, warnings->error, "%s\n", text);
}

static void check_figures(Warnings *warnings, const Comparison *result) {
    if (result->scored == 0 && result->masked)
        add(warnings, "no pixel is scored, so there is no error to give: the mask is black wherever one could be");
    else if (result->scored == 0)
        add(warnings, "no pixel is scored, so there is no error to give: no surface in view faces the first light");
    else if (!isfinite(result->mae)) add(warnings, "an image holds NaN or infinity, so there is no error to give");
    else if (isnan(result->relative))
        add(warnings, result->mae == 0 ? "the reference is black, and so is the image: there is nothing to score"
                                       : "the reference is black, so there is no relative error");
    if (result->clamped > CLAMPED_SHARE)
        add(warnings, "an 8-bit image holds nothing above 1 where the other does, which counts as error; save it as "
                      ".exr or .pfm");
}

/* The message holds no figure, so that a sweep prints it once. */
static void check_noise(Warnings *warnings, const Image *reference, const Comparison *result) {
    if (result->relative > 0 && reference->noise > NOISE_SHARE * result->relative)
        add(warnings, "the reference's own noise is over a third of the error, so the figures overstate "
                      "the image's; give renderer:trace a lower 'noise' or more 'samples'");
}

static void check_contents(Warnings *warnings, const Image *image, const Image *reference) {
    const ImageContent *a = &image->content, *b = &reference->content;
    bool both_known = a->output[0] && b->output[0];
    if (both_known && strcmp(a->output, b->output) != 0)
        add(warnings, "the image holds the \"%s\" output but the reference holds \"%s\"; give both the same 'output'",
            a->output, b->output);
    if (a->source == SOURCE_TRACED && b->source == SOURCE_RENDERED)
        add(warnings, "the image is traced and the reference is rendered, so 'relative' is over the rendered one; give "
                      "the traced image second");
    if ((a->scored_lost || b->scored_lost) && !image->scored && !reference->scored)
        add(warnings, "the traced shadow lost its scored pixels when it was saved, so every pixel counts; save the "
                      "trace as .exr");
    if (both_known && a->undecoded != b->undecoded)
        add(warnings, "one image was loaded with srgb = false, so it holds its file's codes and not its values");
}

/* Two renders may differ on purpose, but a render is scored against a trace of the same moment. */
static void check_moments(Warnings *warnings, const ImageContent *a, const ImageContent *b) {
    if (!a->camera_hash || !b->camera_hash || a->source == b->source) return;
    if (a->animated && b->animated && a->time != b->time)
        add(warnings, "the render and the trace show different times of a scene that has an update; give both the same "
                      "'time'");
    else if (a->camera_hash != b->camera_hash)
        add(warnings, "the render and the trace show different views: the camera or the crop is not the same");
    else if (a->lights_hash != b->lights_hash && strcmp(a->output, b->output) == 0)
        add(warnings, "the render and the trace have their lights in different places; trace again after moving one");
}

bool comparison_warnings(const Image *image, const Image *reference, const Comparison *result, Bytes *lines,
                         Error *error) {
    Warnings warnings = {lines, error, true};
    check_figures(&warnings, result);
    check_contents(&warnings, image, reference);
    check_moments(&warnings, &image->content, &reference->content);
    check_noise(&warnings, reference, result);
    return warnings.ok;
}
