/* What the camera sees at each pixel, drawn once for all the passes that read it. */
#pragma once

#include "render/pass_list.h"

/* It writes the targets "depth", "normal" and "albedo". */
void surfaces_declare(PassList *list);
