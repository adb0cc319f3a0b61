#include "base/exr_attributes.h"

#include "base/image_label.h"

#include <stdio.h>
#include <string.h>

enum { ATTRIBUTES_VERSION = 1 };

static const char *const kinds[] = {
    [IMAGE_COLOR] = "color", [IMAGE_DATA] = "data", [IMAGE_NORMAL] = "normal", [IMAGE_DEPTH] = "depth"};

/* The first complaint since the last check, which is the most specific. */
static _Thread_local char complaint[256];

static void keep_complaint(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context, (void)code;
    if (complaint[0]) return;
    snprintf(complaint, sizeof complaint, "%s", message);
    for (char *at = complaint; *at; at++) /* it may quote damaged names */
        if (*at < ' ' || *at > '~') *at = '?';
}

exr_context_initializer_t exr_quiet_settings(void *user_data) {
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = keep_complaint;
    settings.user_data = user_data;
    return settings;
}

bool exr_check(exr_result_t result, Error *error) {
    if (result != EXR_ERR_SUCCESS)
        error_set(error, "%s", complaint[0] ? complaint : exr_get_default_error_message(result));
    complaint[0] = 0;
    return result == EXR_ERR_SUCCESS;
}

static bool write_text(exr_context_t context, const char *name, const char *text, Error *error) {
    return exr_check(exr_attr_set_string(context, 0, name, text), error);
}

/* The lengths of runs of pixels, scored and unscored in turn. */
static bool write_scored(exr_context_t context, const Image *image, Error *error) {
    Bytes runs = {0};
    bool ok = true, scored = true;
    for (size_t at = 0; ok && at < image_area(image); scored = !scored) {
        size_t start = at;
        while (at < image_area(image) && (image->scored[at] != 0) == scored) at++;
        ok = bytes_print(&runs, error, "%s%zu", runs.count ? " " : "", at - start);
    }
    ok = ok && write_text(context, "moonshadow.scored", runs.items, error);
    free(runs.items);
    return ok;
}

bool exr_write_attributes(exr_context_t context, const Image *image, Error *error) {
    const ImageContent *content = &image->content;
    bool known = content->output[0] && !content->undecoded;
    if (!exr_check(exr_attr_set_int(context, 0, "moonshadow.version", ATTRIBUTES_VERSION), error) ||
        !write_text(context, "moonshadow.kind", kinds[image->kind], error))
        return false;
    if (known && !(write_text(context, "moonshadow.output", content->output, error) &&
                   write_text(context, "moonshadow.source", image_source_name(content->source), error)))
        return false;
    if (image->noise >= 0 && !exr_check(exr_attr_set_float(context, 0, "moonshadow.noise", image->noise), error))
        return false;
    if (image->scored) return write_scored(context, image, error);
    return !content->scored_lost || write_text(context, "moonshadow.scored", "lost", error);
}

static const exr_attribute_t *find(exr_const_context_t context, const char *name) {
    const exr_attribute_t *attribute = NULL;
    return exr_get_attribute_by_name(context, 0, name, &attribute) == EXR_ERR_SUCCESS ? attribute : NULL;
}

/* NULL if it is absent, and empty if it is not text. */
static const char *find_text(exr_const_context_t context, const char *name) {
    const exr_attribute_t *attribute = find(context, name);
    if (!attribute) return NULL;
    return attribute->type == EXR_ATTR_STRING && attribute->string->str ? attribute->string->str : "";
}

static bool read_scored(const char *runs, Image *image, Error *error) {
    if (strcmp(runs, "lost") == 0) {
        image->content.scored_lost = true;
        return true;
    }
    size_t area = image_area(image), at = 0;
    if (!(image->scored = allocate(area, 1, error))) return false;
    for (bool scored = true; *runs; scored = !scored) {
        char *end;
        unsigned long long length = strtoull(runs, &end, 10);
        if (end == runs || length > area - at) break;
        memset(image->scored + at, scored, length);
        at += length;
        runs = end;
    }
    return (at == area && !*runs) ||
           FAIL(error, "the EXR's attribute moonshadow.scored does not fit its pixels: it was resized, or is damaged");
}

static bool damaged(const char *name, Error *error) {
    return FAIL(error, "the EXR's attribute moonshadow.%s is damaged", name);
}

bool exr_read_attributes(exr_const_context_t context, Image *image, Error *error) {
    const exr_attribute_t *version = find(context, "moonshadow.version"), *noise = find(context, "moonshadow.noise");
    if (!version) return true;
    if (version->type != EXR_ATTR_INT || version->i < 1) return damaged("version", error);
    if (version->i > ATTRIBUTES_VERSION)
        return FAIL(error, "the EXR's Moonshadow attributes have version %d; this program reads version %d", version->i,
                    ATTRIBUTES_VERSION);
    const char *kind = find_text(context, "moonshadow.kind"), *output = find_text(context, "moonshadow.output"),
               *source = find_text(context, "moonshadow.source"), *scored = find_text(context, "moonshadow.scored");
    size_t index = 0;
    while (kind && index < COUNT_OF(kinds) && strcmp(kind, kinds[index]) != 0) index++;
    if (!kind || index == COUNT_OF(kinds)) return damaged("kind", error);
    image->kind = (ImageKind)index;
    if (noise && (noise->type != EXR_ATTR_FLOAT || !(noise->f >= 0))) return damaged("noise", error);
    if (noise) image->noise = noise->f;
    if (output) image_content_set_output(&image->content, output);
    if (source) image->content.source = image_source_named(source);
    return !scored || read_scored(scored, image, error);
}
