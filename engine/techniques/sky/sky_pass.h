/* The environment's share of a frame. */
#pragma once

#include "render/frame.h"

/* Adds the inputs of shaders/techniques/sky/environment.glsl, baking first if need be. It may swap the meshes of the
 * frame's instances for finer ones of the same shape, so it comes after the passes that draw from the lights. */
bool sky_prepare(Frame *frame, Error *error);

/* Fills what is still empty of the frame's target, if the sky is the background. `shift` is in pixels. */
bool sky_draw(Frame *frame, vec2s shift, Error *error);
