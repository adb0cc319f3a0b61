#include "render/renderer.h"
#include "script/binding.h"
#include "techniques/indirect/vpl/vpl.h"
#include "techniques/indirect/vpl/vpl_picture.h"

static const Frame *last_frame(lua_State *L) {
    return ((const Renderer *)thing_argument(L, 1, "renderer", "what a renderer's method is called on"))->frame;
}

static void push_vpl(lua_State *L, Vpl vpl, bool moving, const double origin[3]) {
    lua_newtable(L);
    table_set_point(L, "position", vpl.position, origin);
    table_set_vector(L, "normal", vpl.normal);
    table_set_vector(L, "flux", glms_vec3_scale(vpl.flux, vpl.unseen ? 0 : vpl.lit));
    table_set_number(L, "radius", vpl.radius);
    table_set_number(L, "lit", vpl.lit);
    table_set_text(L, "state", moving ? "moving" : vpl_is_occluded(&vpl) ? "occluded" : "static");
}

static int list(lua_State *L) {
    const Frame *frame = last_frame(L);
    const Bounce *bounce = bounce_of(frame);
    lua_newtable(L);
    for (size_t i = 0; bounce && i < bounce->fixed.vpls.count + bounce->moving.vpls.count; i++) {
        size_t fixed = bounce->fixed.vpls.count;
        push_vpl(L, i < fixed ? bounce->fixed.vpls.items[i] : bounce->moving.vpls.items[i - fixed], i >= fixed,
                 frame->scene->origin);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int picture(lua_State *L) {
    static const char *const names[] = {
        [PICTURE_QUADTREE] = "quadtree", [PICTURE_MAPS] = "maps", [PICTURE_SCENE] = "scene"};
    const Frame *frame = last_frame(L);
    const char *name = lua_type(L, 2) == LUA_TSTRING ? lua_tostring(L, 2) : "";
    size_t which = 0;
    while (which < COUNT_OF(names) && strcmp(name, names[which]) != 0) which++;
    if (which == COUNT_OF(names))
        script_expected(L, 2, "the argument of renderer:vpl_picture", "\"quadtree\", \"maps\" or \"scene\"");
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = vpl_picture(frame, (VplPicture)which, &error);
    handle_settle(L, handle, &error);
    return 1;
}

const Binding vpl_binding = {
    .classes = CLASSES(
        {"renderer",
         METHODS({"vpls", list,
                  "fun(self: ms.Renderer): { position: ms.Vec3, normal: ms.Vec3, flux: ms.Vec3, radius: number, lit: "
                  "number, "
                  "state: \"static\"|\"occluded\"|\"moving\" }[]",
                  "the VPLs of the last frame; `lit` is the share of its flux that moving objects have left to each"},
                 {"vpl_picture", picture, "fun(self: ms.Renderer, which: \"quadtree\"|\"maps\"|\"scene\"): ms.Image",
                  "a picture of the last frame's VPLs: their patches as the lights see them, their shadow maps, or the "
                  "frame with a dot for each"}, ),
         NULL, NULL}, ),
};
