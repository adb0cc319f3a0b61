/* Draws scenes. */
#pragma once

#include "render/pass_list.h"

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

typedef struct {
    Output output;
    const char *target; /* if not NULL, the picture is this target of a frame whose output is "color" */
    DrawPurpose purpose;
    bool (*plan)(Frame *frame, PassList *list, Error *error); /* adds the passes of the scene's techniques */
    /* If not NULL, the techniques prepare for the scene's camera as usual, but the picture is taken through this view,
     * which has the same size. It shows how a shadow map changes from one camera to the next. */
    const View *through;
} DrawRequest;

/* Leaves the picture in `renderer->frame->picture`. */
bool renderer_draw(Renderer *renderer, const Scene *scene, DrawRequest request, Error *error);
