/* Sums the VPLs' light at a grid of points that the camera sees, and hands it to shaders/bounce.glsl. */
#pragma once

#include "render/vpl/vpl.h"

bool gather_bounce(Frame *frame, const VplSettings *settings, const Bounce *bounce, Error *error);
