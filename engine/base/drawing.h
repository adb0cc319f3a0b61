/* A page of pictures, boxes and text, painted with Cairo. Lengths are in points, from the top left. */
#pragma once

#include "base/image.h"

typedef struct {
    const char *family;
    double size;
    bool bold;
} Typeface;

typedef enum { MARK_PICTURE, MARK_BOX, MARK_TEXT } MarkKind;

typedef struct {
    MarkKind kind;
    double x, y, width, height; /* of a text: where its baseline starts */
    double color[3];            /* in sRGB */
    double stroke;              /* the width of a box's outline; with 0 the box is filled */
    const Image *picture;       /* of bytes */
    const char *text;           /* one line of valid UTF-8 */
    Typeface typeface;
} Mark;

typedef struct {
    double width, height;
    const Mark *marks;
    size_t count;
} Drawing;

/* Paints it on white, at this many pixels to the point. */
Image *drawing_to_image(const Drawing *drawing, double scale, Error *error);

/* Appends a PDF file, in which the text can be searched and the pictures keep their pixels. */
bool drawing_to_pdf(const Drawing *drawing, Bytes *file, Error *error);

typedef struct {
    size_t length; /* in bytes, of what fits */
    double width;
    bool lacks_glyphs; /* no installed font has some character of the text */
} TextLine;

/* The first line of a text that is broken to fit a width. */
TextLine text_first_line(const char *text, Typeface typeface, double width);

bool font_is_installed(const char *family);
