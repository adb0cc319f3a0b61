/* Sums the VPLs' light at a grid of points that the camera sees, and hands it to
 * shaders/techniques/indirect/vpl/bounce.glsl. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

bool gather_bounce(Frame *frame, const VplSettings *settings, const Bounce *bounce, Error *error);
