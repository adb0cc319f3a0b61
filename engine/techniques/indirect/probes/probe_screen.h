/* The probes' light, looked up once for each pixel. A shading would look it up for every fragment, and a software
 * driver shades each pixel of a detailed scene several times over. The picture is kept while nothing changes. */
#pragma once

#include "render/frame.h"
#include "techniques/indirect/probes/probe_textures.h"

/* Starts zeroed. */
typedef struct {
    Texture surfaces, light[TERM_COUNT];
    bool wanted[TERM_COUNT]; /* in this frame */
    uint64_t key;            /* of the view and the static objects that `light` holds; 0 is nothing */
    uint64_t moving_hash;    /* of the moving objects in it */
    Box moving_pixels;       /* that those may cover */
} ProbeScreen;

/* Makes the textures that are wanted, and adds them to the frame's inputs. */
bool probe_screen_prepare(ProbeScreen *screen, Frame *frame, Error *error);

/* Fills them for the sample that is being drawn. */
bool probe_screen_draw(ProbeScreen *screen, Frame *frame, const ProbeTextures *probes, Error *error);

void probe_screen_free(ProbeScreen *screen);
