/* The canvas that the panel and a scene's `draw` paint on. Scripts count in points and give linear colours. */
#include "gpu/window.h"
#include "render/font.h"
#include "render/font_files.h"
#include "render/renderer.h"
#include "render/screen.h"
#include "script/binding.h"

typedef struct {
    Shared shared;
    Canvas canvas;
    WindowSize size;
    bool finished;
    View view;
    double origin[3];
} Sheet;

static void destroy_sheet(Shared *shared) {
    canvas_free(&((Sheet *)shared)->canvas);
    free(shared);
}

static int start(lua_State *L) {
    const Frame *frame = lua_isnoneornil(L, 1) ? NULL : ((Renderer *)thing_argument(L, 1, "renderer", "it"))->frame;
    Error error;
    Handle *handle = handle_push(L, "canvas");
    Sheet *sheet = handle->shared = allocate(1, sizeof *sheet, &error);
    if (!sheet) script_raise(L, &error);
    shared_start(&sheet->shared, 0, destroy_sheet);
    sheet->size = window_size();
    if (frame) {
        sheet->view = frame->scene->view;
        memcpy(sheet->origin, frame->scene->origin, sizeof sheet->origin);
    }
    return 1;
}

static Sheet *self(lua_State *L) {
    Sheet *sheet = handle_argument(L, 1, "canvas", "what a canvas's method is called on");
    if (sheet->finished) script_fail(L, "a canvas can be used only in the call of 'draw' that it was given to");
    return sheet;
}

static int finish(lua_State *L) {
    Sheet *sheet = self(L);
    screen_set((Layer)luaL_checkoption(L, 2, NULL, CHOICES("scene", "notice")), &sheet->canvas);
    sheet->finished = true;
    return 0;
}

static float pixels_at(lua_State *L, int index, const char *what) {
    return glm_clamp((float)number_argument(L, index, what) * self(L)->size.scale, -1e7f, 1e7f);
}

static float optional_pixels_at(lua_State *L, int index, const char *what, float absent) {
    return lua_isnoneornil(L, index) ? absent * self(L)->size.scale : pixels_at(L, index, what);
}

static vec2s point_at(lua_State *L, int index, const char *what) {
    float x = pixels_at(L, index, what);
    return VEC2(x, pixels_at(L, index + 1, what));
}

/* Edges lie between pixels, so that they are sharp at any scale. */
static vec4s snapped(vec2s at, vec2s size) {
    return VEC4(roundf(at.x), roundf(at.y), roundf(at.x + size.x) - roundf(at.x), roundf(at.y + size.y) - roundf(at.y));
}

static vec4s color_at(lua_State *L, int index, const char *what) {
    double c[4] = {1, 1, 1, 1};
    if (lua_type(L, index) == LUA_TNUMBER) c[0] = c[1] = c[2] = number_argument(L, index, what);
    else if (!lua_isnoneornil(L, index) && !numbers_to(L, index, c, 4) && !numbers_to(L, index, c, 3))
        script_expected(L, index, what, "{r, g, b} or {r, g, b, alpha}");
    for (int i = 0; i < 3; i++) c[i] = srgb_from_linear((float)c[i]);
    return glms_vec4_clamp(VEC4(c[0], c[1], c[2], c[3]), 0, 1);
}

static int checked(lua_State *L, bool ok, const Error *error) {
    if (!ok) script_raise(L, error);
    return 0;
}

static int rectangle(lua_State *L) {
    vec2s at = point_at(L, 2, "the place of canvas:rectangle"), size = point_at(L, 4, "the size of canvas:rectangle");
    vec4s color = color_at(L, 6, "the colour of canvas:rectangle");
    float radius = optional_pixels_at(L, 7, "the radius of canvas:rectangle", 0);
    Error error;
    return checked(L, canvas_rectangle(&self(L)->canvas, snapped(at, size), radius, color, &error), &error);
}

static int circle(lua_State *L) {
    vec2s at = point_at(L, 2, "the centre of canvas:circle");
    float radius = pixels_at(L, 4, "the radius of canvas:circle");
    vec4s color = color_at(L, 5, "the colour of canvas:circle");
    Error error;
    return checked(L, canvas_line(&self(L)->canvas, at, at, 2 * radius, color, &error), &error);
}

static int line(lua_State *L) {
    vec2s from = point_at(L, 2, "the start of canvas:line"), to = point_at(L, 4, "the end of canvas:line");
    vec4s color = color_at(L, 6, "the colour of canvas:line");
    float width = optional_pixels_at(L, 7, "the width of canvas:line", 1);
    Error error;
    return checked(L, canvas_line(&self(L)->canvas, from, to, width, color, &error), &error);
}

static int triangle(lua_State *L) {
    vec2s corners[3];
    for (int i = 0; i < 3; i++) corners[i] = point_at(L, 2 + 2 * i, "a corner of canvas:triangle");
    vec4s color = color_at(L, 8, "the colour of canvas:triangle");
    Error error;
    return checked(L, canvas_triangle(&self(L)->canvas, corners, color, &error), &error);
}

static const char *words_at(lua_State *L, int index, const char *what) {
    return lua_type(L, index) == LUA_TNUMBER ? lua_tostring(L, index) : text_argument(L, index, what);
}

static int font_size_at(lua_State *L, int index) {
    double points = lua_isnoneornil(L, index) ? 13 : number_argument(L, index, "the size of text");
    if (points < 1 || points > 100) script_expected(L, index, "the size of text", "from 1 to 100");
    return MIN((int)lround(points * self(L)->size.scale), FONT_LARGEST);
}

static int push_points(lua_State *L, vec2s pixels) {
    for (int i = 0; i < 2; i++) lua_pushnumber(L, pixels.raw[i] / self(L)->size.scale);
    return 2;
}

static int text(lua_State *L) {
    vec2s at = point_at(L, 2, "the place of canvas:text");
    const char *words = words_at(L, 4, "the text of canvas:text");
    vec4s color = color_at(L, 5, "the colour of canvas:text");
    int size = font_size_at(L, 6);
    Error error;
    return checked(L, canvas_text(&self(L)->canvas, at, words, size, color, &error), &error);
}

static int measure(lua_State *L) {
    const char *words = words_at(L, 2, "the text of canvas:measure");
    return push_points(L, canvas_text_size(words, font_size_at(L, 3)));
}

static Handle *push_picture_handle(lua_State *L) {
    if (luaL_newmetatable(L, "picture")) luaL_setfuncs(L, (const luaL_Reg[]){{"__gc", handle_collect}, {0}}, 0);
    lua_pop(L, 1);
    return handle_push(L, "picture");
}

static Picture *push_picture(lua_State *L, const Image *image) {
    Error error;
    Handle *handle = push_picture_handle(L);
    handle->shared = picture_of_image(image, &error);
    handle_settle(L, handle, &error);
    return handle->shared;
}

/* The picture of an image is kept for as long as the script holds that image. */
static Picture *picture_at(lua_State *L, int index) {
    const Image *image = image_argument(L, index, "the first argument of canvas:image");
    if (!luaL_getsubtable(L, LUA_REGISTRYINDEX, "moonshadow.pictures")) {
        lua_newtable(L);
        lua_pushliteral(L, "k");
        lua_setfield(L, -2, "__mode");
        lua_setmetatable(L, -2);
    }
    int known = lua_gettop(L);
    lua_pushvalue(L, index);
    if (lua_rawget(L, known) != LUA_TNIL) return handle_to(L, -1, "picture");
    lua_pushvalue(L, index);
    Picture *picture = push_picture(L, image);
    lua_rawset(L, known);
    return picture;
}

static int image(lua_State *L) {
    Sheet *sheet = self(L);
    lua_settop(L, 6);
    Picture *picture = picture_at(L, 2);
    vec4s whole = VEC4(0, 0, picture->texture.width, picture->texture.height);
    vec2s at = point_at(L, 3, "the place of canvas:image"), size;
    size.x = optional_pixels_at(L, 5, "the width of canvas:image", whole.z);
    size.y = optional_pixels_at(L, 6, "the height of canvas:image", size.x / sheet->size.scale * whole.w / whole.z);
    Error error;
    return checked(L, canvas_picture(&sheet->canvas, picture, snapped(at, size), whole, false, &error), &error);
}

static int project(lua_State *L) {
    const Sheet *sheet = self(L);
    double p[3];
    if (!numbers_to(L, 2, p, 3)) script_expected(L, 2, "the point of canvas:project", "three finite numbers");
    vec4s point = VEC4(p[0] - sheet->origin[0], p[1] - sheet->origin[1], p[2] - sheet->origin[2], 1);
    vec4s clip = glms_mat4_mulv(sheet->view.clip_from_world, point);
    vec2s at = VEC2((1 + clip.x / clip.w) / 2 * (float)sheet->size.width,
                    (1 - clip.y / clip.w) / 2 * (float)sheet->size.height);
    return clip.w > 0 && isfinite(at.x + at.y) ? push_points(L, at) : 0;
}

static int width(lua_State *L) {
    lua_pushnumber(L, (float)self(L)->size.width / self(L)->size.scale);
    return 1;
}

static int height(lua_State *L) {
    lua_pushnumber(L, (float)self(L)->size.height / self(L)->size.scale);
    return 1;
}

static int picture_of(lua_State *L) {
    const Image *source = handle_to(L, 1, "image");
    if (source) return push_picture(L, source) != NULL;
    const Renderer *renderer = thing_argument(L, 1, "renderer", "the source of a picture");
    luaL_argcheck(L, renderer->frame && renderer->frame->picture, 1, "it has drawn nothing");
    Error error;
    Handle *handle = push_picture_handle(L);
    handle->shared = picture_of_texture(renderer->frame->picture, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int picture_free(lua_State *L) { return handle_to(L, 1, "picture") ? handle_collect(L) : 0; }

static int place_picture(lua_State *L) {
    double to[4], part[4];
    luaL_argcheck(L, numbers_to(L, 3, to, 4) && numbers_to(L, 4, part, 4), 3, "two rectangles expected");
    Picture *picture = handle_argument(L, 2, "picture", "what is placed");
    Error error;
    return checked(L,
                   canvas_picture(&self(L)->canvas, picture, VEC4(to[0], to[1], to[2], to[3]),
                                  VEC4(part[0], part[1], part[2], part[3]), lua_toboolean(L, 5), &error),
                   &error);
}

static int text_columns(lua_State *L) {
    lua_Integer columns = 0;
    for (const char *at = luaL_checkstring(L, 1); *at;) columns += font_columns(font_next_character(&at));
    lua_pushinteger(L, columns);
    return 1;
}

static int font_problem(lua_State *L) {
    lua_pushstring(L, font_files_problem());
    return 1;
}

#define SELF "fun(self: ms.Canvas, "
#define AT "x: number, y: number, "
#define COLOR "color?: ms.Color"

const Binding canvas_binding = {
    .internals = METHODS(
        {"canvas_start", start, "fun(renderer?: ms.Renderer): ms.Canvas", "it projects as the renderer's last frame"},
        {"canvas_finish", finish, "fun(canvas: ms.Canvas, layer: \"scene\"|\"notice\")", "makes it that layer"},
        {"canvas_picture", place_picture,
         "fun(canvas: ms.Canvas, picture, to: number[], part: number[], smooth: boolean?)",
         "draws a part of a picture; both rectangles are in pixels"},
        {"picture", picture_of, "fun(source: ms.Image|ms.Renderer): userdata",
         "an image, or what `draw_to_show` drew, as the screen shows it"},
        {"text_columns", text_columns, "fun(text: string): integer", "how many columns one line of text takes"},
        {"font_problem", font_problem, "fun(): string?",
         "the package to install for the last character that no font had"},
        {"picture_free", picture_free, "fun(picture: userdata?)", "spares the wait for the collector"}, ),
    .classes = CLASSES(
        {"canvas",
         METHODS({"rectangle", rectangle, SELF AT "width: number, height: number, " COLOR ", radius?: number)",
                  "a filled rectangle, with corners of this radius"},
                 {"circle", circle, SELF AT "radius: number, " COLOR ")", "a filled circle"},
                 {"line", line, SELF AT "x2: number, y2: number, " COLOR ", width?: number)", "a line with round ends"},
                 {"triangle", triangle, SELF AT "x2: number, y2: number, x3: number, y3: number, " COLOR ")",
                  "a filled triangle"},
                 {"text", text, SELF AT "text: string|number, " COLOR ", size?: number)",
                  "monospaced text from its top left, of size 13 by default"},
                 {"measure", measure, SELF "text: string|number, size?: number): number, number",
                  "the width and height of text"},
                 {"image", image, SELF "image: ms.Image|string, " AT "width?: number, height?: number)",
                  "an image, at a point for each pixel by default"},
                 {"project", project, SELF "point: ms.Vector): number?, number?",
                  "where a point of the world is on the canvas; nothing if it is behind the camera"}, ),
         METHODS({"width", width, "number", "in points"}, {"height", height, "number", "in points"}, ),
         "The window, as a scene's `draw` gets it. Places are in points from the top left; a point is a pixel, or more "
         "on a HiDPI screen. Colours are linear, white by default, and may have alpha as a fourth part."}, ),
};
