/* Flat drawing for the window: a list of shapes, text and pictures that can be drawn again and again.
 * Places are in pixels from the top left. Colours are sRGB with alpha, and are blended as they are. */
#pragma once

#include "gpu/texture.h"

/* Bytes as the screen shows them, bottom row first. */
typedef struct {
    Shared shared;
    Texture texture;
    bool transparent;
} Picture;

Picture *picture_of_image(const Image *image, Error *error);

/* A copy of an 8-bit sRGB texture. */
Picture *picture_of_texture(const Texture *texture, Error *error);

typedef struct {
    vec2s position;
    vec2s inner; /* in a shape, from its centre; in a glyph or picture, the texel */
    vec3s shape; /* half its width and height, and its corners' radius; a glyph's are negative */
    vec4s color;
} CanvasVertex;

typedef struct {
    size_t first, count;
    Picture *picture; /* or NULL for shapes and text */
    int sampling;
} CanvasRun;

/* Starts zeroed. */
typedef struct {
    ARRAY(CanvasVertex) vertices;
    ARRAY(CanvasRun) runs;
} Canvas;

/* A rectangle is x, y, width and height. */
bool canvas_rectangle(Canvas *canvas, vec4s rectangle, float radius, vec4s color, Error *error);
bool canvas_line(Canvas *canvas, vec2s from, vec2s to, float width, vec4s color, Error *error);
bool canvas_triangle(Canvas *canvas, const vec2s corners[3], vec4s color, Error *error);

/* An enlarged picture shows its pixels as squares, unless it is to be smooth. */
bool canvas_picture(Canvas *canvas, Picture *picture, vec4s rectangle, vec4s part, bool smooth, Error *error);

/* UTF-8 from the top left of its first line; lines are CANVAS_LINE times the size apart. */
bool canvas_text(Canvas *canvas, vec2s at, const char *text, int size, vec4s color, Error *error);
vec2s canvas_text_size(const char *text, int size);
#define CANVAS_LINE 1.4f

/* Draws it over the bound target, which has this size. */
bool canvas_draw(const Canvas *canvas, int width, int height, Error *error);

void canvas_free(Canvas *canvas);
