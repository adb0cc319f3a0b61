/* The pass that turns light into the picture, by the scene's shading. */
#pragma once

#include "techniques/techniques.h"

/* It writes "color", and reads those terms of light that the output shows. */
void shading_declare(Frame *frame, PassList *list);

/* Whether the shading reads a target of this name, if a pass writes one. */
bool shading_reads_target(const char *name);
