/* The scene's tone map, over the finished picture. */
#pragma once

#include "render/pass_list.h"

void tone_pass_declare(Frame *frame, PassList *list);
