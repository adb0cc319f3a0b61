/* Asking for a pass's target as the picture. */
#pragma once

#include "script/binding.h"

enum { TARGET_NAME_SIZE = 32 };

/* If the `output` of the table at `options` names a target of the scene's passes, gives that name, and puts in the
 * table's place a copy that asks for "color". */
bool pass_target_take(lua_State *L, int scene, int options, char name[TARGET_NAME_SIZE]);
