/* Sums over images that the library would be slow to make itself. */
#include "script/binding.h"

static double grey_at(const Image *image, size_t index) {
    vec4s value = image_at(image, index);
    return ((double)value.x + value.y + value.z) / 3;
}

static bool counts(const Image *image, size_t index) { return !image->scored || image->scored[index]; }

static int sums(lua_State *L) {
    const Image *image = handle_argument(L, 1, "image", "the first argument");
    double pixels = 0, total = 0, gradient = 0;
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            size_t at = image_index(image, x, y), across = at + 1, down = at + (size_t)image->width;
            if (!counts(image, at)) continue;
            double grey = grey_at(image, at);
            double dx = x + 1 < image->width && counts(image, across) ? grey_at(image, across) - grey : 0,
                   dy = y + 1 < image->height && counts(image, down) ? grey_at(image, down) - grey : 0;
            pixels++;
            total += grey;
            gradient += sqrt(dx * dx + dy * dy);
        }
    }
    lua_newtable(L);
    table_set_number(L, "pixels", pixels);
    table_set_number(L, "total", total);
    table_set_number(L, "gradient", gradient);
    return 1;
}

/* Pushes the corner of a rectangle once it has been moved to have what is bright in it at its middle. */
static void push_centred(lua_State *L, const Image *image, int left, int top, int width, int height) {
    double sum = 0, across = 0, down = 0;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            double grey = grey_at(image, image_index(image, left + x, top + y));
            sum += grey;
            across += grey * (x + 0.5 - width / 2.0);
            down += grey * (y + 0.5 - height / 2.0);
        }
    }
    bool movable = sum > 0 && isfinite(sum);
    lua_pushinteger(L, clamp_int(left + (movable ? (int)lround(across / sum) : 0), 0, image->width - width));
    lua_pushinteger(L, clamp_int(top + (movable ? (int)lround(down / sum) : 0), 0, image->height - height));
}

/* By a summed-area table, which has a row and a column of zeros first. */
static int peak(lua_State *L) {
    const Image *image = handle_argument(L, 1, "image", "the first argument");
    size_t width = (size_t)integer_argument(L, 2, "the width", 1, image->width),
           height = (size_t)integer_argument(L, 3, "the height", 1, image->height), side = (size_t)image->width + 1,
           size = side * ((size_t)image->height + 1), best = height * side + width;
    double *table = memset(lua_newuserdatauv(L, size * sizeof *table, 0), 0, size * sizeof *table), most = 0;
    for (size_t y = 1; y <= (size_t)image->height; y++) {
        for (size_t x = 1, at = y * side + 1; x < side; x++, at++) {
            table[at] =
                grey_at(image, (y - 1) * (side - 1) + x - 1) + table[at - 1] + table[at - side] - table[at - side - 1];
            if (x < width || y < height) continue;
            double sum = table[at] - table[at - width] - table[at - height * side] + table[at - height * side - width];
            if (sum > most) most = sum, best = at;
        }
    }
    push_centred(L, image, (int)(best % side - width), (int)(best / side - height), (int)width, (int)height);
    lua_pushnumber(L, most);
    return 3;
}

const Binding image_sums_binding = {
    .internals =
        METHODS({"image_sums", sums, "fun(image: ms.Image): table",
                 "over its scored `pixels`, the `total` of its grey and the length of that one's `gradient`"},
                {"image_peak", peak, "fun(image: ms.Image, width: integer, height: integer): integer, integer, number",
                 "the corner of a rectangle of that size around the greatest sum of grey, and that sum"}, ),
};
