/* The fields of ms.figure, and the drawing that its Lua half lays out. */
#include "base/drawing.h"
#include "base/figure_pictures.h"
#include "base/file.h"
#include "base/image_file.h"
#include "script/binding.h"

typedef struct {
    Thing thing;
    int errors;
    double scale, width, font_size, dpi;
    const List *columns, *scores;
    const char *legend, *caption, *font;
} Figure;

static const Type figure_type = {
    .name = "figure",
    .family = "options",
    .help = "A grid of images with labels, insets, error maps and scores, as a paper prints it.",
    .size = sizeof(Figure),
    .fields = FIELDS(
        SCRIPT_FIELD(TABLE, rows, .signature = "ms.FigureRowFields[]",
                     .help = "a list with a row for each scene or view"),
        FIELD(LIST, Figure, columns, .family = "name", .none = "nil", .signature = "string|string[]",
              .help = "a label above each column; the reference's is \"Reference\" unless you give one"),
        FIELD(CHOICE, Figure, errors, .choices = CHOICES("absolute", "flip", "none"),
              .help = "which error map is shown under each image that has a reference or a comparison"),
        FIELD(NUMBER, Figure, scale, POSITIVE, .initial = NAN, .none = "auto",
              .help = "the error at the top of the colour bar, which all maps share; \"auto\" is a round number that "
                      "covers 99% of the wrong pixels of every map"),
        FIELD(TEXT, Figure, legend, .none = "nil", .help = "a title for the colour bar, in place of the error's name"),
        FIELD(LIST, Figure, scores, .family = "name", .none = "nil", .signature = "string|string[]",
              .help = "the measures of `ms.compare` to print under each image; by default \"mae\", or \"flip\" with "
                      "FLIP maps; {} prints none"),
        FIELD(TEXT, Figure, caption, .none = "nil", .help = "a paragraph under the figure"),
        FIELD(NUMBER, Figure, width, .initial = 504, .min = 72, .max = 7200,
              .help = "in points, 72 to the inch; 504 spans both columns of a page, and 240 spans one"),
        FIELD(TEXT, Figure, font, .none = "nil", .help = "the name of an installed font; DejaVu Sans by default"),
        FIELD(NUMBER, Figure, font_size, .initial = 7, .min = 3, .max = 72, .help = "in points"),
        FIELD(NUMBER, Figure, dpi, .initial = NAN, .min = 18, .max = 2400, .none = "auto",
              .help = "pixels to the inch of a PNG; \"auto\" keeps every pixel of the first image"), ),
};

typedef struct {
    Thing thing;
    const char *label;
    Image *reference;
    const List *notes;
} FigureRow;

static const Type row_type = {
    .name = "figure.row",
    .family = "options",
    .help = "An item of a figure's `rows`.",
    .size = sizeof(FigureRow),
    .fields = FIELDS(
        SCRIPT_FIELD(TABLE, images, .signature = "(ms.Image|string|false)[]",
                     .help = "an image or a path for each column; false leaves a gap"),
        FIELD(IMAGE, FigureRow, reference, .none = "nil",
              .help = "the truth, which is shown in the last column and against which the images are scored"),
        SCRIPT_FIELD(TABLE, comparisons, .signature = "(ms.Comparison|false)[]",
                     .help = "results of `ms.compare` to use for the maps and scores, one for each image, as when you "
                             "show the picture but score its shadow; false leaves an image unscored"),
        FIELD(TEXT, FigureRow, label, .none = "nil", .help = "a title above the row"),
        FIELD(LIST, FigureRow, notes, .family = "name", .none = "nil", .signature = "string|string[]",
              .help = "a text under each column, such as its frame time"),
        SCRIPT_FIELD(TABLE, insets, .signature = "ms.FigureInsetFields[]",
                     .help = "up to six parts of the images to show enlarged; {} alone finds the largest error"), ),
};

typedef struct {
    Thing thing;
    double x, y, width, height;
    const char *label;
} FigureInset;

#define PIXELS(name, least, text)                                                                                      \
    FIELD(NUMBER, FigureInset, name, OPTIONAL, .min = (least), .max = LIMIT_IMAGE_SIDE, .help = (text))

static const Type inset_type = {
    .name = "figure.inset",
    .family = "options",
    .help = "An item of a row's `insets`. It is measured in pixels of the row's first image.",
    .size = sizeof(FigureInset),
    .fields = FIELDS(PIXELS(x, 0, "of its left edge; without `x` and `y`, it goes where the errors are largest"),
                     PIXELS(y, 0, "of its top edge"), PIXELS(width, 1, "by default, what is enlarged four times"),
                     PIXELS(height, 1, "by default, three quarters of its width"),
                     FIELD(TEXT, FigureInset, label, .none = "nil", .help = "a letter or word in its corner"), ),
};

/* Calls the function of the library's module that has the method's name. */
static int call_library(lua_State *L, const char *name) {
    const Thing *thing = thing_to(L, 1);
    if (!thing || thing->type != &figure_type)
        script_expected_kind(L, 1, "what a figure's method is called on", "figure");
    lua_settop(L, 2);
    lua_pushcfunction(L, library_require);
    lua_pushliteral(L, "moonshadow.figure.formats");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, name);
    lua_pushvalue(L, 1);
    lua_pushvalue(L, 2);
    lua_call(L, 2, 1);
    return !lua_isnil(L, -1);
}

static int save(lua_State *L) { return call_library(L, "save"); }
static int as_image(lua_State *L) { return call_library(L, "image"); }

/* These read a field of a table of the library's own, which keeps the value alive. */
static double number_in(lua_State *L, int table, const char *name) {
    lua_getfield(L, table, name);
    double value = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return value;
}

static const char *text_in(lua_State *L, int table, const char *name) {
    const char *text = lua_getfield(L, table, name) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return text;
}

static Typeface typeface_at(lua_State *L, int table) {
    lua_getfield(L, table, "bold");
    bool bold = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return (Typeface){text_in(L, table, "family"), number_in(L, table, "size"), bold};
}

static Mark mark_at(lua_State *L, int table) {
    Mark mark = {
        .x = number_in(L, table, "x"),
        .y = number_in(L, table, "y"),
        .width = number_in(L, table, "width"),
        .height = number_in(L, table, "height"),
        .stroke = number_in(L, table, "stroke"),
        .text = text_in(L, table, "text"),
    };
    unsigned color = (unsigned)number_in(L, table, "color");
    for (unsigned c = 0; c < 3; c++) mark.color[c] = (color >> (16 - 8 * c) & 255U) / 255.0;
    lua_getfield(L, table, "picture");
    mark.picture = handle_to(L, -1, "image");
    if (lua_getfield(L, table, "typeface") == LUA_TTABLE) mark.typeface = typeface_at(L, lua_gettop(L));
    lua_pop(L, 2);
    mark.kind = mark.picture ? MARK_PICTURE : mark.text ? MARK_TEXT : MARK_BOX;
    return mark;
}

/* The marks are held by a userdata, which is left on the stack. */
static Drawing drawing_at(lua_State *L, int table) {
    luaL_checktype(L, table, LUA_TTABLE);
    size_t count = lua_rawlen(L, table);
    Mark *marks = lua_newuserdatauv(L, count * sizeof *marks, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, table, (lua_Integer)i + 1);
        marks[i] = mark_at(L, lua_gettop(L));
        lua_pop(L, 1);
    }
    return (Drawing){number_in(L, table, "width"), number_in(L, table, "height"), marks, count};
}

static int paint_image(lua_State *L) {
    double scale = luaL_checknumber(L, 2);
    Drawing drawing = drawing_at(L, 1);
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = drawing_to_image(&drawing, scale, &error);
    if (!handle->shared) error_prefix(&error, "the figure at %.0f dpi", scale * 72);
    handle_settle(L, handle, &error);
    return 1;
}

static int write_pdf(lua_State *L) {
    const char *path = luaL_checkstring(L, 2);
    Drawing drawing = drawing_at(L, 1);
    Bytes file = {0};
    Error error;
    bool ok = drawing_to_pdf(&drawing, &file, &error) && file_write(path, file.items, file.count, &error);
    free(file.items);
    if (!ok) script_raise(L, &error);
    return 0;
}

static int first_line(lua_State *L) {
    TextLine line = text_first_line(luaL_checkstring(L, 1), typeface_at(L, 2), luaL_checknumber(L, 3));
    lua_pushinteger(L, (lua_Integer)line.length);
    lua_pushnumber(L, line.width);
    lua_pushboolean(L, line.lacks_glyphs);
    return 3;
}

static int has_font(lua_State *L) {
    lua_pushboolean(L, font_is_installed(luaL_checkstring(L, 1)));
    return 1;
}

static const Image *first_image(lua_State *L) { return handle_argument(L, 1, "image", "an image of a figure"); }

static int shown_part(lua_State *L) {
    const Image *image = first_image(L);
    PixelBox part = {integer_argument(L, 2, "x", 0, image->width - 1),
                     integer_argument(L, 3, "y", 0, image->height - 1), 0, 0};
    part.width = integer_argument(L, 4, "the width", 1, image->width - part.x);
    part.height = integer_argument(L, 5, "the height", 1, image->height - part.y);
    int zoom = integer_argument(L, 6, "the zoom", 1, 1024);
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = picture_of(image, part, zoom, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int push_base64(lua_State *L) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const Bytes *bytes = lua_touserdata(L, 1);
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    for (size_t at = 0; at < bytes->count; at += 3) {
        size_t count = MIN(bytes->count - at, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) bits |= (uint32_t)(uint8_t)bytes->items[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++) luaL_addchar(&text, i <= count ? digits[bits >> (18 - 6 * i) & 63U] : '=');
    }
    luaL_pushresult(&text);
    return 1;
}

static int png_base64(lua_State *L) {
    const Image *image = first_image(L);
    Bytes file = {0};
    Error error;
    lua_pushcfunction(L, push_base64);
    lua_pushlightuserdata(L, &file);
    bool ok =
        image_encode_png(image, &file, &error) && (lua_pcall(L, 1, 1, 0) == LUA_OK || FAIL(&error, "out of memory"));
    free(file.items);
    if (!ok) script_raise(L, &error);
    return 1;
}

static int error_colors(lua_State *L) {
    const Image *map = first_image(L);
    double scale = luaL_checknumber(L, 2);
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = error_map_in_colors(map, scale, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int error_range(lua_State *L) {
    double usual, greatest;
    Error error;
    if (!error_map_range(first_image(L), &usual, &greatest, &error)) script_raise(L, &error);
    lua_pushnumber(L, usual);
    lua_pushnumber(L, greatest);
    return 2;
}

static int error_blocks(lua_State *L) {
    const Image *map = first_image(L);
    int side = integer_argument(L, 2, "the side", 1, LIMIT_IMAGE_SIDE);
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = error_map_blocks(map, side, &error);
    handle_settle(L, handle, &error);
    return 1;
}

const Binding figure_binding = {
    .types = TYPES(&figure_type, &row_type, &inset_type),
    .internals = METHODS(
        {"paint_image", paint_image, "fun(drawing: table, scale: number): ms.Image", "at so many pixels to the point"},
        {"write_pdf", write_pdf, "fun(drawing: table, path: string)", "whole or not at all"},
        {"first_line", first_line, "fun(text: string, typeface: table, width: number): integer, number, boolean",
         "how many bytes fit, their width, and whether some character has no glyph"},
        {"has_font", has_font, "fun(family: string): boolean", "whether it is installed"},
        {"shown_part", shown_part,
         "fun(image: ms.Image, x: integer, y: integer, width: integer, height: integer, zoom: integer): ms.Image",
         "a part as a screen shows it, enlarged"},
        {"png_base64", png_base64, "fun(image: ms.Image): string", "a PNG file, for a data URL"},
        {"error_colors", error_colors, "fun(map: ms.Image, scale: number): ms.Image", "in the colour ramp"},
        {"error_range", error_range, "fun(map: ms.Image): number, number",
         "what 99% of the errors above zero stay within, and the greatest"},
        {"error_blocks", error_blocks, "fun(map: ms.Image, side: integer): ms.Image", "the mean of each square"}, ),
    .classes =
        CLASSES({"figure",
                 METHODS({"save", save, "fun(self: ms.Figure, path: string)",
                          "writes a .pdf, .svg or .png file, or its scores and notes as a LaTeX table in a .tex file"},
                         {"image", as_image, "fun(self: ms.Figure): ms.Image",
                          "the figure as its PNG shows it, which an experiment's case can return"}, ),
                 NULL, NULL}, ),
};
