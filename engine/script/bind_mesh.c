#include "import/assets.h"
#include "scene/shapes.h"
#include "script/binding.h"

typedef struct {
    Thing thing;
    double smooth;
    int segments, columns, rows;
} Recipe;

#define SMOOTH                                                                                                         \
    FIELD(NUMBER, Recipe, smooth, .initial = 60, .min = 0, .max = 180,                                                 \
          .help = "edges that bend by fewer degrees than this are shaded smoothly; 0 shades every face flat")
#define LIST_OF(name, type, ...) SCRIPT_FIELD(TABLE, name, .signature = type, __VA_ARGS__)

static const Type new_type = {
    .name = "mesh.new",
    .family = "options",
    .size = sizeof(Recipe),
    .fields = FIELDS(LIST_OF(positions, "ms.Vector[]", .required = true, .help = "a list of {x, y, z}"),
                     LIST_OF(indices, "integer[][]|integer[]", .none = "nil",
                             .help = "a list of triples, from 1; when absent, each three positions are a triangle"),
                     LIST_OF(normals, "ms.Vector[]", .none = "nil", .help = "one for each position"),
                     LIST_OF(uvs, "number[][]", .none = "nil",
                             .help = "a {u, v} for each position; v = 0 is the bottom of a texture"),
                     LIST_OF(colors, "ms.Vector[]", .none = "nil", .help = "a colour for each position, from 0 to 1"),
                     SMOOTH, ),
};

static const Type lathe_type = {
    .name = "mesh.lathe",
    .family = "options",
    .size = sizeof(Recipe),
    .fields = FIELDS(
        LIST_OF(profile, "number[][]", .required = true, .help = "a list of {radius, height}, from the bottom up"),
        FIELD(INTEGER, Recipe, segments, .initial = 48, .min = 3, .max = MOST_SEGMENTS, .help = "quads around it"),
        SMOOTH, ),
};

static const Type parametric_type = {
    .name = "mesh.parametric",
    .family = "options",
    .size = sizeof(Recipe),
    .fields = FIELDS(
        SCRIPT_FIELD(FUNCTION, position, .required = true, .signature = "fun(u: number, v: number): ms.Vector",
                     .help = "the point at u and v, each from 0 to 1"),
        FIELD(INTEGER, Recipe, columns, .initial = 32, .min = 1, .max = MOST_SEGMENTS, .help = "quads along u"),
        FIELD(INTEGER, Recipe, rows, .initial = 32, .min = 1, .max = MOST_SEGMENTS, .help = "quads along v"), SMOOTH, ),
};

/* Leaves the options at index 1, and at 2 a handle that owns a draft. */
static Mesh *start(lua_State *L, const Type *type) {
    lua_settop(L, 1);
    thing_push(L, type, 1);
    lua_replace(L, 1);
    Error error;
    Handle *handle = handle_push(L, "mesh");
    if (!(handle->shared = mesh_draft(&error))) script_raise(L, &error);
    return handle->shared;
}

static int finish(lua_State *L, bool drafted, Surface surface, double smooth, Error *error) {
    Handle *handle = lua_touserdata(L, 2);
    if (!drafted || !mesh_end_part(handle->shared, &surface, error) || !mesh_finish(handle->shared, smooth, error))
        script_fail(L, "%s: %s", script_describe(L, 1), error->message);
    handle_settle(L, handle, error);
    lua_settop(L, 2);
    return 1;
}

static int shape(lua_State *L) {
    const Type *type = module_type(lua_tostring(L, lua_upvalueindex(1)));
    Mesh *draft = start(L, type);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, 2, 1);
    Error error;
    return finish(L, ((const ShapeHooks *)type->hooks)->draft(lua_touserdata(L, 1), draft, &error), SURFACE_DEFAULT, 60,
                  &error);
}

/* Pushes a list of the options, and gives its length; 0 if it is absent. */
static size_t push_list(lua_State *L, const char *name) {
    return thing_get_kept(L, 1, name) == LUA_TTABLE ? lua_rawlen(L, -1) : 0;
}

static void read_entry(lua_State *L, const char *name, size_t index, double *numbers, int count) {
    bool lone = lua_rawgeti(L, -1, (lua_Integer)index + 1) == LUA_TNUMBER;
    int entry = lua_gettop(L);
    numbers[0] = lone ? lua_tonumber(L, entry) : 0;
    if (count == 1 ? !lone : !numbers_to(L, entry, numbers, count))
        script_expected(
            L, entry, lua_pushfstring(L, "entry %I of '%s' of %s", (lua_Integer)index + 1, name, script_describe(L, 1)),
            (const char *[]){"a number", "two finite numbers", "three finite numbers"}[count - 1]);
    lua_pop(L, 1);
}

static void read_positions(lua_State *L, Mesh *draft) {
    size_t count = push_list(L, "positions");
    Error error;
    if (!ARRAY_RESERVE(draft->vertices, count, &error)) script_raise(L, &error);
    double p[3], first[3] = {0}, reach = 0;
    for (size_t i = 0; i < count; i++) {
        read_entry(L, "positions", i, i ? p : first, 3);
        for (int axis = 0; i && axis < 3; axis++) reach = MAX(reach, fabs(p[axis] - first[axis]));
    }
    for (int axis = 0; axis < 3; axis++) draft->origin[axis] = fabs(first[axis]) > 8 * reach ? first[axis] : 0;
    for (size_t i = 0; i < count; i++) {
        read_entry(L, "positions", i, p, 3);
        draft->vertices.items[draft->vertices.count++] =
            (Vertex){.position = VEC3(p[0] - draft->origin[0], p[1] - draft->origin[1], p[2] - draft->origin[2]),
                     .color = VERTEX_WHITE};
    }
}

static bool read_attribute(lua_State *L, Mesh *draft, const char *name) {
    size_t count = push_list(L, name);
    if (lua_isnil(L, -1)) return false;
    if (count != draft->vertices.count)
        script_fail(L, "'%s' of ms.mesh.new must have an entry for each of the %zu positions, not %zu", name,
                    draft->vertices.count, count);
    for (size_t i = 0; i < count; i++) {
        Vertex *vertex = &draft->vertices.items[i];
        double v[3];
        read_entry(L, name, i, v, name[0] == 'u' ? 2 : 3);
        if (name[0] == 'u') vertex->uv = VEC2(v[0], v[1]);
        if (name[0] == 'n') vertex->normal = unit_of(v[0], v[1], v[2]);
        for (int c = 0; name[0] == 'c' && c < 3; c++) {
            if (v[c] < 0 || v[c] > 1) script_fail(L, "entry %zu of 'colors' of ms.mesh.new must be from 0 to 1", i + 1);
            vertex->color[c] = (uint16_t)lrint(v[c] * UINT16_MAX);
        }
    }
    return true;
}

static void read_indices(lua_State *L, Mesh *draft) {
    size_t count = push_list(L, "indices"), most = draft->vertices.count;
    bool given = !lua_isnil(L, -1), flat = !given || lua_rawgeti(L, -1, 1) == LUA_TNUMBER;
    lua_pop(L, given);
    count = !given ? most : flat ? count : 3 * count;
    if (count % 3)
        script_fail(L, "ms.mesh.new: %zu %s do not make whole triangles", count, given ? "indices" : "positions");
    Error error;
    if (!ARRAY_RESERVE(draft->indices, count, &error)) script_raise(L, &error);
    double entry[3];
    for (size_t i = 0; i < count; i++) {
        if (given && (flat || i % 3 == 0)) read_entry(L, "indices", flat ? i : i / 3, entry, flat ? 1 : 3);
        double index = given ? entry[flat ? 0 : i % 3] : (double)i + 1;
        if (!(index >= 1 && index <= (double)most && index == floor(index)))
            script_fail(L, "entry %zu of 'indices' of ms.mesh.new must hold whole numbers from 1 to %zu, not %g",
                        (flat ? i : i / 3) + 1, most, index);
        draft->indices.items[draft->indices.count++] = (uint32_t)index - 1;
    }
}

static double smooth_of(lua_State *L) { return ((const Recipe *)lua_touserdata(L, 1))->smooth; }

static int from_lists(lua_State *L) {
    Mesh *draft = start(L, &new_type);
    Surface surface = SURFACE_DEFAULT;
    read_positions(L, draft);
    read_attribute(L, draft, "normals");
    draft->has_uvs = read_attribute(L, draft, "uvs");
    if (read_attribute(L, draft, "colors")) surface.color = VEC3(1, 1, 1);
    read_indices(L, draft);
    return finish(L, true, surface, smooth_of(L), &(Error){""});
}

static int lathe(lua_State *L) {
    Mesh *draft = start(L, &lathe_type);
    size_t count = push_list(L, "profile");
    if (count < 2 || count > MOST_SEGMENTS)
        script_fail(L, "'profile' of ms.mesh.lathe must have from 2 to %d points, not %zu", MOST_SEGMENTS, count);
    vec2s profile[MOST_SEGMENTS];
    for (size_t i = 0; i < count; i++) {
        double v[2];
        read_entry(L, "profile", i, v, 2);
        profile[i] = VEC2(v[0], v[1]);
    }
    Error error;
    return finish(L, shape_lathe(draft, profile, (int)count, ((const Recipe *)lua_touserdata(L, 1))->segments, &error),
                  SURFACE_DEFAULT, smooth_of(L), &error);
}

/* It may raise: the draft has an owner, and shape_grid holds nothing else. */
static Vertex parametric_point(const void *context, int column, int row) {
    lua_State *L = (lua_State *)context;
    const Recipe *recipe = lua_touserdata(L, 1);
    double p[3];
    thing_get_kept(L, 1, "position");
    lua_pushnumber(L, (double)column / recipe->columns);
    lua_pushnumber(L, (double)row / recipe->rows);
    lua_call(L, 2, 1);
    if (!numbers_to(L, lua_gettop(L), p, 3))
        script_expected(L, -1, "what 'position' of ms.mesh.parametric returns", "three finite numbers, as {x, y, z}");
    lua_pop(L, 1);
    return (Vertex){.position = vec3_from(p)};
}

static int parametric(lua_State *L) {
    Mesh *draft = start(L, &parametric_type);
    const Recipe *recipe = lua_touserdata(L, 1);
    Error error;
    return finish(L, shape_grid(draft, recipe->columns, recipe->rows, parametric_point, L, &error), SURFACE_DEFAULT,
                  recipe->smooth, &error);
}

static int load(lua_State *L) {
    Path path = script_path(L, text_argument(L, 1, "the path for ms.mesh.load"), true);
    lua_settop(L, 2);
    const ModelOptions *options = thing_push(L, &model_options_type, 2);
    Error error;
    Handle *handle = handle_push(L, "mesh");
    lua_pushvalue(L, -2);
    lua_setiuservalue(L, -2, 1);
    handle->shared = assets_model(path.text, options, &error);
    handle_settle(L, handle, &error);
    return 1;
}

static const Mesh *self(lua_State *L) { return handle_argument(L, 1, "mesh", "what a mesh's method is called on"); }

static int fit(lua_State *L) {
    const Mesh *mesh = self(L);
    double size = number_argument(L, 2, "the size for mesh:fit"), scale = size / glms_vec3_max(box_size(mesh->bounds)),
           offset[3];
    if (!(size >= 1e-9 && size <= LIMIT_COORDINATE)) script_expected(L, 2, "the size for mesh:fit", "from 1e-9 to 1e9");
    for (int axis = 0; axis < 3; axis++)
        offset[axis] =
            -scale * (mesh->origin[axis] + (axis == 1 ? mesh->bounds.low.y : box_center(mesh->bounds).raw[axis]));
    Error error;
    Handle *handle = handle_push(L, "mesh");
    handle->shared = mesh_placed(mesh, scale, offset, &error);
    handle_settle(L, handle, &error);
    return 1;
}

void bounds_push(lua_State *L, Box box, const double origin[3]) {
    if (box_is_empty(box)) box = (Box){0};
    lua_createtable(L, 0, 4);
    table_set_point(L, "min", box.low, origin);
    table_set_point(L, "max", box.high, origin);
    table_set_point(L, "center", box_center(box), origin);
    table_set_vector(L, "size", box_size(box));
}

static int bounds(lua_State *L) {
    bounds_push(L, self(L)->bounds, self(L)->origin);
    return 1;
}

static int triangles(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)mesh_triangles(self(L)));
    return 1;
}

#define MAKER(name, call, title, help)                                                                                 \
    { "mesh." name, call, "fun(fields?: ms.Mesh" title "Fields): ms.Mesh", help }

const Binding mesh_binding = {
    .types = TYPES(&plane_type, &box_type, &sphere_type, &cylinder_type, &torus_type, &lathe_type, &parametric_type,
                   &new_type, &model_options_type),
    .functions = METHODS(MAKER("plane", shape, "Plane", NULL), MAKER("box", shape, "Box", NULL),
                         MAKER("sphere", shape, "Sphere", NULL), MAKER("cylinder", shape, "Cylinder", NULL),
                         MAKER("torus", shape, "Torus", NULL),
                         MAKER("lathe", lathe, "Lathe", "a profile turned about the y axis"),
                         MAKER("parametric", parametric, "Parametric", "a surface given by a function"),
                         MAKER("new", from_lists, "New", "a mesh from lists"),
                         {"mesh.load", load, "fun(path: string, fields?: ms.MeshLoadFields): ms.Mesh",
                          "a model file, with its materials and textures"}, ),
    .classes = CLASSES({"mesh",
                        METHODS({"fit", fit, "fun(self: ms.Mesh, size: number): ms.Mesh",
                                 "a copy whose longest side is `size`, standing on y = 0 around the y axis"}, ),
                        METHODS({"bounds", bounds, "ms.Bounds", "its `min`, `max`, `center` and `size`"},
                                {"triangles", triangles, "integer", "how many it has"}, ),
                        "Triangles with their surfaces. A mesh never changes, and objects may share it."}, ),
};
