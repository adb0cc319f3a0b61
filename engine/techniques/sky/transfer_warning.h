/* The warning that a transfer leaves out shadows between moving and static objects. */
#pragma once

#include "render/frame.h"

/* Warns if a moving object and the static ones ought to hide much of the sky from each other, going by their bounds. */
void transfer_warn_of_moving(Frame *frame);
