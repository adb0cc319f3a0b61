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
