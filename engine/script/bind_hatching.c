#include "base/image_file.h"
#include "script/binding.h"
#include "techniques/shading/hatching/tam.h"

static const ArtMap *self(lua_State *L) {
    Error error;
    const ArtMap *art = tam_art(thing_argument(L, 1, "tam", "what a tonal art map's method is called on"), &error);
    if (!art) script_raise(L, &error);
    return art;
}

static int image(lua_State *L) {
    lua_settop(L, 3);
    Handle *handle = handle_push(L, "image");
    const ArtMap *art = self(L);
    int tone = integer_argument(L, 2, "the tone of tam:image", 1, art->tones),
        level = lua_isnil(L, 3) ? 0 : integer_argument(L, 3, "the level of tam:image", 0, art->levels - 1);
    Error error;
    handle->shared = art_image(art, tone - 1, level, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int save(lua_State *L) {
    Path path = script_path(L, text_argument(L, 2, "the path for tam:save"), false);
    Error error;
    Image *sheet = art_sheet(self(L), &error);
    bool ok = sheet && image_save(sheet, path.text, &error);
    shared_release(sheet);
    if (!ok) script_raise(L, &error);
    return 0;
}

static int levels(lua_State *L) {
    lua_pushinteger(L, self(L)->levels);
    return 1;
}

static int maps_made(lua_State *L) {
    lua_pushinteger(L, art_maps_made);
    return 1;
}

const Binding hatching_binding = {
    .types = TYPES(&tam_type),
    .internals = METHODS({"art_maps_made", maps_made, "fun(): integer", "the tonal art maps made by this process"}, ),
    .classes = CLASSES({"tam",
                        METHODS({"image", image, "fun(self: ms.Tam, tone: integer, level?: integer): ms.Image",
                                 "one tile: tone 1 is the lightest and level 0 the finest; paper is 1 and ink 0"},
                                {"save", save, "fun(self: ms.Tam, path: string)",
                                 "writes all tones and levels as one picture, which `sheet` reads back"}, ),
                        METHODS({"levels", levels, "integer", "how many it has, down to one texel"}, ), NULL}, ),
};
