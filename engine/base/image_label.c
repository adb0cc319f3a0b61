#include "base/image_label.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LABEL_VERSION = 1, LONGEST_LABEL = 1024 };

static const char *const encodings[] = {
    [IMAGE_COLOR] = "srgb", [IMAGE_DATA] = "linear", [IMAGE_NORMAL] = "signed", [IMAGE_DEPTH] = "scaled"};
static const char *const sources[] = {
    [SOURCE_UNKNOWN] = "other", [SOURCE_RENDERED] = "rendered", [SOURCE_TRACED] = "traced"};

/* Nine digits and an exponent: with no decimal mark, it reads the same in every locale. */
static bool write_scale(double scale, Bytes *text, Error *error) {
    int exponent = (int)floor(log10(scale)) - 8;
    return bytes_print(text, error, " scale=%.0fe%d", scale / pow(10, exponent), exponent);
}

bool image_label_write(const Image *image, Bytes *text, Error *error) {
    const ImageContent *content = &image->content;
    bool known = content->output[0] && !content->undecoded;
    return bytes_print(text, error, "version=%d encoding=%s", LABEL_VERSION, encodings[image->kind]) &&
           (image->kind != IMAGE_DEPTH || write_scale(image_greatest(image), text, error)) &&
           (!known || bytes_print(text, error, " output=%s source=%s", content->output, sources[content->source])) &&
           (!(content->scored_lost || image_has_unscored(image)) || bytes_print(text, error, " scored=lost"));
}

static int index_of(const char *word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, words[i]) == 0) return (int)i;
    return -1;
}

static bool is_name(const char *word) {
    while (isalnum((unsigned char)*word) || *word == '_') word++;
    return *word == 0;
}

const char *image_source_name(ImageSource source) { return sources[source]; }

ImageSource image_source_named(const char *name) {
    return (ImageSource)MAX(index_of(name, sources, COUNT_OF(sources)), 0);
}

void image_content_set_output(ImageContent *content, const char *name) {
    if (is_name(name)) snprintf(content->output, sizeof content->output, "%s", name);
}

bool image_label_read(const char *text, size_t size, ImageLabel *label, Error *error) {
    char words[LONGEST_LABEL] = "", *rest;
    memcpy(words, text, MIN(size, sizeof words - 1));
    *label = (ImageLabel){0};
    long version = 0;
    int kind = -1;
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(name, '=');
        if (!value) continue;
        *value++ = 0;
        if (strcmp(name, "version") == 0) version = strtol(value, NULL, 10);
        else if (strcmp(name, "encoding") == 0) kind = index_of(value, encodings, COUNT_OF(encodings));
        else if (strcmp(name, "scale") == 0) label->scale = strtof(value, NULL);
        else if (strcmp(name, "scored") == 0) label->content.scored_lost = strcmp(value, "lost") == 0;
        else if (strcmp(name, "source") == 0) label->content.source = image_source_named(value);
        else if (strcmp(name, "output") == 0) image_content_set_output(&label->content, value);
    }
    if (version > LABEL_VERSION)
        return FAIL(error, "the PNG's Moonshadow label has version %ld; this program reads version %d", version,
                    LABEL_VERSION);
    if (version < 1 || kind < 0 || (kind == IMAGE_DEPTH && !(label->scale > 0 && isfinite(label->scale))))
        return FAIL(error, "the PNG's Moonshadow label is damaged");
    label->kind = (ImageKind)kind;
    return true;
}
