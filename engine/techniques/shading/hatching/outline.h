/* Outlines, found in the picture's depths and normals, so that they serve any mesh and its holes. */
#pragma once

#include "render/frame.h"

typedef struct {
    double width;        /* in pixels */
    double crease_angle; /* in degrees */
    vec3s ink;
} OutlineStyle;

/* Binds the frame's targets and one more, into which the scene's shader writes each pixel's normal and depth. */
bool outline_bind(Frame *frame, Error *error);

/* Finds the edges in that target, and draws them over the frame's colour. */
bool outline_ink(Frame *frame, const OutlineStyle *style, Error *error);
