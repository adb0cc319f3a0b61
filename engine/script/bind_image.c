#include "base/color_ramp.h"
#include "base/compare_warnings.h"
#include "base/hash.h"
#include "base/image_file.h"
#include "import/assets.h"
#include "script/binding.h"

typedef struct {
    Thing thing;
    bool srgb;
    int width, height;
    double color[3];
} ImageOptions;

static const Type load_type = {
    .name = "image.load",
    .family = "options",
    .size = sizeof(ImageOptions),
    .fields = FIELDS(FIELD(BOOLEAN, ImageOptions, srgb, .initial = true,
                           .help = "converts an 8- or 16-bit file from sRGB to linear values, and reads a PNG that "
                                   "Moonshadow saved as it was saved; false gives the stored numbers as 0 to 1"), ),
};

#define SIDE(name)                                                                                                     \
    FIELD(INTEGER, ImageOptions, name, .initial = 256, .min = 1, .max = LIMIT_IMAGE_SIDE, .help = "in pixels")

static const Type new_type = {
    .name = "image.new",
    .family = "options",
    .size = sizeof(ImageOptions),
    .fields = FIELDS(SIDE(width), SIDE(height),
                     FIELD(COLOR, ImageOptions, color, .help = "the colour of every pixel, unless `pixel` is given"),
                     SCRIPT_FIELD(FUNCTION, pixel, .none = "nil",
                                  .signature = "fun(x: integer, y: integer): number, number?, number?, number?",
                                  .help = "a function that gives each pixel's colour: one number for grey, or linear "
                                          "r, g, b and perhaps alpha"), ),
};

typedef struct {
    Thing thing;
    bool flip;
    Image *mask;
} CompareFields;

static const Type compare_type = {
    .name = "compare",
    .family = "options",
    .size = sizeof(CompareFields),
    .fields = FIELDS(FIELD(BOOLEAN, CompareFields, flip, .help = "also gives `flip` and `flip_map`"),
                     FIELD(IMAGE, CompareFields, mask, .none = "nil",
                           .help = "an image of the same size, whose black pixels are not scored"), ),
};

static Image *push_loaded(lua_State *L, const char *name, bool srgb) {
    Path path = script_path(L, name, true);
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = assets_image(path.text, srgb, &error);
    handle_settle(L, handle, &error);
    return handle->shared;
}

Image *image_data_argument(lua_State *L, int index, const char *what) {
    if (lua_type(L, index) == LUA_TSTRING) {
        push_loaded(L, text_argument(L, index, what), false);
        lua_replace(L, index);
    }
    Image *image = image_argument(L, index, what);
    if (!image->bytes || image->kind != IMAGE_COLOR) return image;
    Error error;
    Handle *handle = handle_push(L, "image");
    Image *codes = handle->shared = image_new_bytes(image->width, image->height, IMAGE_DATA, &error);
    handle_settle(L, handle, &error);
    memcpy(codes->bytes, image->bytes, 4 * image_area(image));
    lua_replace(L, index);
    return codes;
}

Image *image_argument(lua_State *L, int index, const char *what) {
    if (lua_type(L, index) == LUA_TSTRING) {
        push_loaded(L, text_argument(L, index, what), true);
        lua_replace(L, index);
    }
    Image *image = handle_to(L, index, "image");
    if (!image) script_expected(L, index, what, "a path or an image");
    return image;
}

static int load(lua_State *L) {
    const char *name = text_argument(L, 1, "the path for ms.image.load");
    lua_settop(L, 2);
    push_loaded(L, name, ((const ImageOptions *)thing_push(L, &load_type, 2))->srgb);
    return 1;
}

static vec4s ask_pixel(lua_State *L, int function, int x, int y) {
    int first = lua_gettop(L) + 1;
    lua_pushvalue(L, function);
    lua_pushinteger(L, x);
    lua_pushinteger(L, y);
    lua_call(L, 2, 4);
    bool grey = lua_isnil(L, first + 1);
    vec4s pixel = VEC4(0, 0, 0, 1);
    for (int c = 0; c < (lua_isnil(L, first + 3) ? 3 : 4); c++)
        pixel.raw[c] =
            (float)number_argument(L, first + (grey && c < 3 ? 0 : c), "what 'pixel' of ms.image.new returns");
    lua_pop(L, 4);
    return pixel;
}

static int make(lua_State *L) {
    lua_settop(L, 1);
    const ImageOptions *options = thing_push(L, &new_type, 1);
    bool asks = thing_get_kept(L, 2, "pixel") == LUA_TFUNCTION;
    Error error;
    Handle *handle = handle_push(L, "image");
    Image *image = handle->shared = image_new(options->width, options->height, IMAGE_COLOR, &error);
    handle_settle(L, handle, &error);
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            vec4s pixel = image->floats[image_index(image, x, y)] =
                asks ? ask_pixel(L, 3, x, y) : glms_vec4(vec3_from(options->color), 1);
            image->transparent |= pixel.w < 1;
        }
    }
    return 1;
}

static const Image *self(lua_State *L) { return handle_argument(L, 1, "image", "what an image's method is called on"); }

static int width(lua_State *L) {
    lua_pushinteger(L, self(L)->width);
    return 1;
}

static int height(lua_State *L) {
    lua_pushinteger(L, self(L)->height);
    return 1;
}

static int noise(lua_State *L) {
    float value = self(L)->noise;
    if (value >= 0) lua_pushnumber(L, value);
    else lua_pushnil(L);
    return 1;
}

static int pixel(lua_State *L) {
    const Image *image = self(L);
    int x = integer_argument(L, 2, "x of image:pixel", 0, image->width - 1),
        y = integer_argument(L, 3, "y of image:pixel", 0, image->height - 1);
    vec4s value = image_at(image, image_index(image, x, y));
    for (int c = 0; c < 4; c++) lua_pushnumber(L, value.raw[c]);
    return 4;
}

static int crop(lua_State *L) {
    const Image *image = self(L);
    int left = integer_argument(L, 2, "x of image:crop", 0, image->width - 1),
        top = integer_argument(L, 3, "y of image:crop", 0, image->height - 1);
    int columns = integer_argument(L, 4, "the width of image:crop", 1, image->width - left),
        rows = integer_argument(L, 5, "the height of image:crop", 1, image->height - top);
    Error error;
    Handle *handle = handle_push(L, "image");
    Image *part = handle->shared = image_new(columns, rows, image->kind, &error);
    handle_settle(L, handle, &error);
    if (image->scored && !(part->scored = allocate(image_area(part), 1, &error))) script_raise(L, &error);
    part->transparent = image->transparent;
    part->noise = image->noise;
    part->content = image->content;
    if (part->content.camera_hash && (left || top))
        part->content.camera_hash = hash_word(part->content.camera_hash, image_index(image, left, top));
    for (size_t i = 0; i < image_area(part); i++) {
        size_t from = image_index(image, left + (int)(i % (size_t)columns), top + (int)(i / (size_t)columns));
        part->floats[i] = image_at(image, from);
        if (image->scored) part->scored[i] = image->scored[from];
    }
    return 1;
}

static int save_picture(lua_State *L) {
    const Image *image = self(L);
    Error error;
    if (!image_save(image, script_path(L, text_argument(L, 2, "the path for image:save"), false).text, &error))
        script_raise(L, &error);
    return 0;
}

static int save(lua_State *L) {
    save_picture(L);
    image_warn_of_losses(self(L), lua_tostring(L, 2));
    return 0;
}

/* Sets `warnings` in the table on top of the stack, and prints each. */
static void set_warnings(lua_State *L, const Image *image, const Image *reference, const Comparison *result) {
    char text[2048] = ""; /* a copy, since Lua may raise */
    Bytes lines = {0};
    Error error;
    bool ok = comparison_warnings(image, reference, result, &lines, &error);
    if (lines.count) snprintf(text, sizeof text, "%s", lines.items);
    free(lines.items);
    if (!ok) script_raise(L, &error);
    table_set_lines(L, "warnings", &(Bytes){text, strlen(text), 0});
    for (char *rest, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        warn_once(lua_pushfstring(L, "ms.compare: %s", line));
        lua_pop(L, 1);
    }
}

static int compare(lua_State *L) {
    const Image *image = handle_argument(L, 1, "image", "the first argument of ms.compare"),
                *reference = handle_argument(L, 2, "image", "the second argument of ms.compare");
    lua_settop(L, 3);
    const CompareFields *fields = thing_push(L, &compare_type, 3);
    Comparison result;
    Error error;
    lua_createtable(L, 0, 11);
    int table = lua_gettop(L);
    Handle *map = handle_push(L, "image"), *flip_map = fields->flip ? handle_push(L, "image") : NULL;
    if (!image_compare(image, reference, (CompareOptions){fields->mask, fields->flip}, &result, &error))
        script_fail(L, "ms.compare: %s", error.message);
    map->shared = result.map;
    if (flip_map) {
        flip_map->shared = result.flip_map;
        handle_settle(L, flip_map, &error);
        lua_setfield(L, table, "flip_map");
    }
    handle_settle(L, map, &error);
    lua_setfield(L, table, "map");
    if (flip_map) table_set_number(L, "flip", result.flip);
    if (reference->noise >= 0) table_set_number(L, "noise", reference->noise);
    table_set_number(L, "edge", result.edge);
    table_set_number(L, "mae", result.mae);
    table_set_number(L, "rmse", result.rmse);
    table_set_number(L, "relative", result.relative);
    table_set_number(L, "psnr", result.psnr);
    table_set_number(L, "ssim", result.ssim);
    set_warnings(L, image, reference, &result);
    return 1;
}

static int color_ramp(lua_State *L) {
    const Image *values = handle_argument(L, 1, "image", "the argument of color_ramp");
    Error error;
    Handle *handle = handle_push(L, "image");
    handle->shared = image_in_color_ramp(values, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static int check_format(lua_State *L) {
    Error error;
    if (image_check_format(luaL_checkstring(L, 1), &error)) return 0;
    lua_pushstring(L, error.message);
    return 1;
}

const Binding image_binding = {
    .types = TYPES(&load_type, &new_type, &compare_type),
    .functions = METHODS(
        {"image.load", load, "fun(path: string, fields?: ms.ImageLoadFields): ms.Image",
         "a PNG, JPEG, WebP, EXR, HDR, PFM, TGA, BMP, GIF, PSD or PNM file"},
        {"image.new", make, "fun(fields?: ms.ImageNewFields): ms.Image", "an image from a colour or a function"},
        {"compare", compare, "fun(image: ms.Image, reference: ms.Image, fields?: ms.CompareFields): ms.Comparison",
         "how far an image is from a reference, by each measure, over the scored pixels"}, ),
    .internals = METHODS({"image_format_problem", check_format, "fun(path: string): string?",
                          "why an image cannot be saved under this name"},
                         {"color_ramp", color_ramp, "fun(values: ms.Image): ms.Image",
                          "shows values from 0 to 1 in colours from black to pale yellow"},
                         {"save_picture", save_picture, "fun(image: ms.Image, path: string)",
                          "saves an image that is only to be looked at, with no warning of what the file loses"}, ),
    .classes = CLASSES(
        {"image",
         METHODS({"pixel", pixel, "fun(self: ms.Image, x: integer, y: integer): number, number, number, number",
                  "linear r, g, b and alpha, from 0, 0 at the top left"},
                 {"crop", crop,
                  "fun(self: ms.Image, x: integer, y: integer, width: integer, height: integer): ms.Image",
                  "a copy of a rectangle of it, measured from the top left"},
                 {"save", save, "fun(self: ms.Image, path: string)", "writes a .exr, .png, .pfm or .hdr file"}, ),
         METHODS({"width", width, "integer", "in pixels"}, {"height", height, "integer", "in pixels"},
                 {"noise", noise, "number?",
                  "for a traced image, an estimate of its `relative` error against one with endless samples; a crop "
                  "keeps the whole image's figure"}, ),
         "Pixels, which never change."}, ),
};
