/* Reading a script's table of uniforms. */
#pragma once

#include "render/user_uniforms.h"
#include "script/binding.h"

/* From the field `uniforms` of the thing at an absolute index. It leaves values on the stack. */
void uniforms_read(lua_State *L, int thing, UserUniforms *uniforms);
