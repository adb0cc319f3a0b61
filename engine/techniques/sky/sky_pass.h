/* The environment's share of a frame. */
#pragma once

#include "render/pass_list.h"

/* Its pass adds the inputs of shaders/techniques/sky/environment.glsl, baking first if need be. */
void sky_declare(const Frame *frame, PassList *list);

/* Fills what is still empty of the frame's target, if the sky is the background. */
bool sky_draw(Frame *frame, Error *error);
