/* The text in our own PNGs that says what they hold and how their codes map to values. docs/scripts.md has the format.
 */
#pragma once

#include "base/image.h"

#define IMAGE_LABEL_KEYWORD "Moonshadow"

typedef struct {
    ImageKind kind;
    float scale; /* of an IMAGE_DEPTH: the value of the highest code */
    ImageContent content;
} ImageLabel;

/* Appends the label of the image, as image_for_display encodes it. */
bool image_label_write(const Image *image, Bytes *text, Error *error);

/* Reads a label, which need not end with a zero. Unknown words are passed over; another version is an error. */
bool image_label_read(const char *text, size_t size, ImageLabel *label, Error *error);

/* A source as files name it. An unknown name is SOURCE_UNKNOWN. */
const char *image_source_name(ImageSource source);
ImageSource image_source_named(const char *name);

/* Takes an output's name from a file, unless it holds more than letters, digits and underscores. */
void image_content_set_output(ImageContent *content, const char *name);
