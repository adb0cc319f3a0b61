/* The steps of a pass whose settings are a UserPass. */
#pragma once

#include "render/pass_list.h"

/* Compiles its shader, and checks that against what the pass says it reads and writes. */
PassStep user_pass_prepare;

PassStep user_pass_draw;
