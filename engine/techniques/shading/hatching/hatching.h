/* ms.shading.hatching. */
#pragma once

#include "techniques/shading/hatching/tam.h"
#include "techniques/techniques.h"

typedef enum { SHADOW_STROKES, SHADOW_FLAT, SHADOW_SPLIT } ShadowStyle;
typedef enum { LAYOUT_SURFACE, LAYOUT_LIGHT } ShadowLayout;

typedef struct {
    Thing thing;
    int variant, shadow, shadow_layout;
    Tam *tam;
    Image *shadow_texture;
    double darkness, stroke_scale, outline_width, crease_angle;
    double ink[3], paper[3];
    bool outlines;
} Hatching;

extern const Type hatching_type;

/* The pixels that a texel of the art map should cover. Past 900 rows the drawing grows with the picture. */
static inline float hatching_pen_size(const Hatching *hatching, const View *view) {
    return (float)hatching->stroke_scale * MAX(1, (float)view->height / 900);
}

/* outline.c: the first binds the frame's targets with one more, for each pixel's shape; the second inks its edges. */
bool outline_bind(Frame *frame, Error *error);
bool outline_ink(Frame *frame, const Hatching *hatching, Error *error);
