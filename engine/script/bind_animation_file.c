#include "base/animation_file.h"
#include "script/binding.h"

#define CLASS "animation file"

static int start(lua_State *L) {
    Path path = script_path(L, luaL_checkstring(L, 1), false);
    int frames = integer_argument(L, 2, "the number of frames", 1, INT32_MAX);
    double fps = luaL_checknumber(L, 3);
    if (luaL_newmetatable(L, CLASS)) {
        lua_pushcfunction(L, handle_collect);
        lua_setfield(L, -2, "__gc");
    }
    Error error;
    Handle *handle = handle_push(L, CLASS);
    handle->shared = animation_start(path.text, frames, fps, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int add(lua_State *L) {
    AnimationFile *file = handle_argument(L, 1, CLASS, "the first argument of animation_add");
    Error error;
    if (!animation_add(file, handle_argument(L, 2, "image", "a frame"), &error)) script_raise(L, &error);
    return 0;
}

const Binding animation_file_binding = {
    .internals = METHODS({"animation_start", start, "fun(path: string, frames: integer, fps: number): userdata",
                          "begins a .gif or .apng file"},
                         {"animation_add", add, "fun(file: userdata, image: ms.Image)",
                          "adds a frame, and with the last one writes the file"}, ),
};
