/* Named textures that passes draw into and read. A name may be written several times in a frame, each time into another
 * texture, and a reader gets the latest. */
#pragma once

#include "render/frame.h"

/* The name without its "previous_", or NULL if it does not start so. */
const char *target_of_last_frame(const char *name);

/* Forgets the last frame's names, and frees the textures that it did not use. */
bool targets_begin(Frame *frame, Error *error);

typedef struct {
    const char *name;
    int pass; /* the index of the one that writes it */
    int width, height;
    Sampling sampling;
    const mat4s *clip_from_world; /* the view that it shows, if that is not the frame's camera */
} TargetRequest;

/* A texture of floats that belongs to the pass, and lasts until the next frame begins. It is not yet what readers get.
 */
const Texture *targets_make(Frame *frame, TargetRequest request, Error *error);

/* From now on, readers of the name get that pass's texture. */
void targets_publish(Frame *frame, const char *name, int pass);

/* The same for a texture that is kept elsewhere. */
bool targets_lend(Frame *frame, const char *name, const Texture *texture, Error *error);

/* NULL if nothing has been published under the name. */
const Texture *targets_find(const Frame *frame, const char *name);

/* Adds a target as the sampler `uniform`, and the matrices of its view, if it has its own. `previous_NAME` is zero at
 * first. */
bool targets_add_input(Frame *frame, const char *name, const char *uniform, Inputs *inputs, Error *error);

/* Copies NAME to `previous_NAME`. */
bool targets_remember(Frame *frame, const char *previous_name, Error *error);

/* Draws one texture over another, times a weight: in place of what is there, or added to it. */
bool targets_copy(Frame *frame, const Texture *from, const Texture *to, float weight, bool add, Error *error);
