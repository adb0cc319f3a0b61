/* What every shader may know of the view that it draws. */
#pragma once

#include "render/frame.h"

/* The uniforms of shaders/render/point.glsl. */
void view_inputs_add(const Snapshot *scene, const View *view, Inputs *inputs);

/* Its matrices, each way between world, view and clip space. */
void view_inputs_add_matrices(const View *view, Inputs *inputs);

/* The frame's camera, shifted for the sample of anti-aliasing that is being drawn. */
View view_of_sample(const Frame *frame);
