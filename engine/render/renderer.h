/* Draws scenes. */
#pragma once

#include "render/frame.h"

typedef struct {
    Thing thing;
    int width, height, antialias;
    int only_sample; /* unless 0, a draw adds just this sample, from 1, and the picture is whole after the last */
    Frame *frame;
    Bytes trace_warnings; /* a line each, of the last trace since the last frame */
} Renderer;

extern const Type renderer_type;

typedef enum {
    DRAW_TO_READ, /* floats, with each pass timed */
    DRAW_TO_SHOW, /* eight bits of sRGB, without waiting for the GPU */
    DRAW_TO_TIME, /* the same, with each pass timed */
} DrawPurpose;

/* Leaves the picture in `renderer->frame->color`. */
bool renderer_draw(Renderer *renderer, const Scene *scene, Output output, DrawPurpose purpose, Error *error);
