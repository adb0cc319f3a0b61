/* Hands the lights and their shadow maps to shaders/techniques/shadow/lights.glsl. */
#pragma once

#include "render/frame.h"

/* Hands the first `count` lamps, whose shadows have been drawn, to the driver. */
bool lights_upload(Frame *frame, int count, Error *error);

/* Lets a shader see the first `count` of those. */
bool lights_add_inputs(Frame *frame, int count, Inputs *inputs, Error *error);

/* How many samplers a lamp's shadow takes in such a shader. */
int lights_samplers(const Lamp *lamp);
