/* Hands the lights and their shadow maps to shaders/techniques/shadow/lights.glsl. */
#pragma once

#include "render/frame.h"

/* Adds the first `count` lamps, whose shadows have been drawn, to the frame's inputs. */
bool lights_bind(Frame *frame, int count, Error *error);
