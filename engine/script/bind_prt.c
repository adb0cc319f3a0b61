/* The environment's function, and spherical harmonics for scripts. */
#include "base/harmonics.h"
#include "base/random.h"
#include "scene/environment.h"
#include "script/binding.h"

#define SAMPLED "(sampled)" /* the image that an environment's function was sampled into */
#define SAMPLED_FROM "(sampled from)"

enum { SPOT_CHECKS = 64 };

/* A colour, or one number for grey. */
static bool color_to(lua_State *L, int index, vec3s *color) {
    double v[3];
    if (lua_type(L, index) == LUA_TNUMBER) v[0] = v[1] = v[2] = lua_tonumber(L, index);
    else if (!numbers_to(L, index, v, 3)) return false;
    *color = vec3_from(v);
    return glms_vec3_isvalid(*color);
}

/* Calls a function of a direction, which gives a colour, a number or three numbers. Says whether it was one number. */
static bool ask(lua_State *L, int function, vec3s direction, const char *what, float least, vec3s *color) {
    int first = lua_gettop(L) + 1;
    lua_pushvalue(L, function);
    vec3_push(L, direction.x, direction.y, direction.z);
    lua_call(L, 1, 3);
    if (lua_type(L, first) == LUA_TNUMBER && !lua_isnil(L, first + 1)) {
        lua_createtable(L, 3, 0);
        lua_insert(L, first);
        for (int i = 3; i > 0; i--) lua_rawseti(L, first, i);
    }
    if (!color_to(L, first, color) || glms_vec3_min(*color) < least) {
        lua_Debug source;
        lua_pushvalue(L, function);
        lua_getinfo(L, ">S", &source);
        script_fail(L, "%s (%s:%d) must give a finite colour or number%s, but toward (%.3f, %.3f, %.3f) gave %s", what,
                    source.short_src, source.linedefined, least == 0 ? ", not negative" : "", direction.x, direction.y,
                    direction.z, script_describe(L, first));
    }
    bool grey = lua_type(L, first) == LUA_TNUMBER;
    lua_settop(L, first - 1);
    return grey;
}

static vec3s ask_texel(lua_State *L, int function, const Image *image, int x, int y) {
    vec3s color, direction = sky_direction(VEC2((x + 0.5) / image->width, (y + 0.5) / image->height));
    ask(L, function, direction, "'radiance' of ms.environment", 0, &color);
    return color;
}

/* A function may depend on variables that the script has changed since. */
static bool still_gives(lua_State *L, int function, const Image *image) {
    for (int i = 0; i < SPOT_CHECKS; i++) {
        vec2s at = sky_place(even_direction(lattice_point(i, SPOT_CHECKS, VEC2(0.5, 0))));
        int x = MIN((int)(at.x * (float)image->width), image->width - 1);
        int y = MIN((int)(at.y * (float)image->height), image->height - 1);
        if (!glms_vec3_eqv(ask_texel(L, function, image, x, y), sky_texel(image, x, y))) return false;
    }
    return true;
}

static void before_frame(lua_State *L, int scene, int width, int height) {
    (void)width, (void)height;
    if (thing_get_kept(L, scene, "environment") == LUA_TNIL) return;
    int index = lua_gettop(L), function = index + 1, from = index + 2, sampled = index + 3;
    Environment *environment = lua_touserdata(L, index);
    if (thing_get_kept(L, index, "radiance") == LUA_TNIL) {
        environment->sampled = NULL;
        return;
    }
    if (environment->file) script_fail(L, "ms.environment takes a 'file' or a 'radiance' function, not both");
    thing_get_kept(L, index, SAMPLED_FROM);
    thing_get_kept(L, index, SAMPLED);
    Image *image = handle_to(L, sampled, "image");
    if (!image || environment->animated || image->width != environment->resolution ||
        !lua_rawequal(L, function, from) || !still_gives(L, function, image)) {
        Error error;
        Handle *handle = handle_push(L, "image");
        handle->shared = image = image_new(environment->resolution, environment->resolution / 2, IMAGE_COLOR, &error);
        handle_settle(L, handle, &error);
        for (int y = 0; y < image->height; y++)
            for (int x = 0; x < image->width; x++)
                image->floats[image_index(image, x, y)] = glms_vec4(ask_texel(L, function, image, x, y), 1);
        thing_set_kept(L, index, SAMPLED);
        lua_pushvalue(L, function);
        thing_set_kept(L, index, SAMPLED_FROM);
    }
    environment->sampled = image;
}

typedef struct {
    Harmonics function;
    int bands;
    bool grey;
} Coefficients;

static Coefficients coefficients_argument(lua_State *L, const char *what) {
    size_t count = lua_istable(L, 1) ? lua_rawlen(L, 1) : 0;
    Coefficients result = {.bands = harmonics_band((int)MIN(count, MOST_HARMONICS)), .grey = true};
    bool ok = count > 0 && count == (size_t)result.bands * (size_t)result.bands;
    for (size_t i = 0; ok && i < count; i++) {
        result.grey &= lua_rawgeti(L, 1, (lua_Integer)i + 1) == LUA_TNUMBER;
        ok = color_to(L, lua_gettop(L), &result.function.at[i]);
        lua_pop(L, 1);
    }
    if (!ok) script_expected(L, 1, what, "a list of 1, 4, 9 and so on up to 64 finite numbers or colours");
    return result;
}

static vec3s direction_argument(lua_State *L, int index, const char *what) {
    double v[3];
    vec3s direction = numbers_to(L, index, v, 3) ? unit_of(v[0], v[1], v[2]) : VEC3(0, 0, 0);
    if (glms_vec3_eq(direction, 0)) script_expected(L, index, what, "three finite numbers, with some length");
    return direction;
}

static int bands_argument(lua_State *L, const char *what) {
    return lua_isnoneornil(L, 2) ? 4 : integer_argument(L, 2, what, 1, MOST_BANDS);
}

static int push_value(lua_State *L, vec3s value, bool grey) {
    if (grey) lua_pushnumber(L, value.x);
    else vec3_push(L, value.x, value.y, value.z);
    return 1;
}

static int push_coefficients(lua_State *L, const Coefficients *coefficients) {
    lua_newtable(L);
    for (int i = 0; i < coefficients->bands * coefficients->bands; i++) {
        push_value(L, coefficients->function.at[i], coefficients->grey);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int basis(lua_State *L) {
    vec3s direction = direction_argument(L, 1, "the direction for ms.sh.basis");
    Coefficients result = {.bands = bands_argument(L, "the bands for ms.sh.basis"), .grey = true};
    harmonics_add(&result.function, result.bands, direction, VEC3(1, 1, 1));
    return push_coefficients(L, &result);
}

static int project(lua_State *L) {
    enum { RINGS = 48 };
    if (!lua_isfunction(L, 1)) script_expected(L, 1, "what ms.sh.project is given", "a function of a direction");
    Coefficients result = {.bands = bands_argument(L, "the bands for ms.sh.project"), .grey = true};
    for (int i = 0; i < 2 * RINGS * RINGS; i++) {
        vec4s node = sphere_node(RINGS, i);
        vec3s value;
        result.grey &= ask(L, 1, glms_vec3(node), "the function for ms.sh.project", -FLT_MAX, &value);
        harmonics_add(&result.function, result.bands, glms_vec3(node), glms_vec3_scale(value, node.w));
    }
    return push_coefficients(L, &result);
}

static int evaluate(lua_State *L) {
    Coefficients given = coefficients_argument(L, "the coefficients for ms.sh.evaluate");
    vec3s direction = direction_argument(L, 2, "the direction for ms.sh.evaluate");
    return push_value(L, harmonics_evaluate(&given.function, given.bands, direction), given.grey);
}

static int rotate(lua_State *L) {
    Coefficients given = coefficients_argument(L, "the coefficients for ms.sh.rotate");
    double degrees[3];
    if (!numbers_to(L, 2, degrees, 3))
        script_expected(L, 2, "the rotation for ms.sh.rotate", "three finite angles, as {x, y, z}");
    given.function = harmonics_rotate(&given.function, given.bands, harmonics_turn(degrees));
    return push_coefficients(L, &given);
}

const Binding prt_binding = {
    .types = TYPES(&environment_type, &transfer_type),
    .before_frame = before_frame,
    .functions = METHODS(
        {"sh.basis", basis, "fun(direction: ms.Vec3|number[], bands?: integer): number[]",
         "returns the values of the real spherical harmonics in a direction, for 1 to 8 bands (4 by default); the one "
         "of band l and order m has the index l (l + 1) + m + 1"},
        {"sh.project", project,
         "fun(f: (fun(direction: ms.Vec3): number|number[]|ms.Vec3), bands?: integer): number[]|ms.Vec3[]",
         "approximates a function of direction by spherical harmonics, and returns the coefficients: numbers if the "
         "function returns numbers, and otherwise colours"},
        {"sh.evaluate", evaluate, "fun(coefficients: number[]|ms.Vec3[], direction: ms.Vec3|number[]): number|ms.Vec3",
         "returns the value, in one direction, of the function that these coefficients describe"},
        {"sh.rotate", rotate, "fun(coefficients: number[]|ms.Vec3[], rotation: ms.Vec3|number[]): number[]|ms.Vec3[]",
         "returns the coefficients of the same function after a rotation, which is in degrees like an object's"}, ),
};
