/* Builds "moonshadow.core" from the bindings; its `public` is the C half of the module. */
#include "script/binding.h"
#include "techniques/techniques.h"

/* clang-format off */
#define EACH_BINDING(X) \
    X(state) X(loader) X(system) X(vec3) X(scene) X(object) X(model) X(mesh) X(image) X(renderer) X(custom) X(pass) \
    X(process) X(experiment) X(figure) X(rays) X(flicker) X(image_sums) \
    X(filter) X(hatching) X(vpl) \
    X(prt) X(animation_file) \
    X(window) X(canvas) X(workbench) \
    X(module)
/* clang-format on */

#define DECLARE(name) extern const Binding name##_binding;
#define ADDRESS(name) &name##_binding,
EACH_BINDING(DECLARE)
static const Binding *const bindings[] = {EACH_BINDING(ADDRESS)};

const Type *module_type(const char *name) {
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        for (const Type *const *type = bindings[i]->types; type && *type; type++)
            if (strcmp((*type)->name, name) == 0) return *type;
    return NULL;
}

void module_before_frame(lua_State *L, int scene, int width, int height) {
    for (size_t i = 0, top = (size_t)lua_gettop(L); i < COUNT_OF(bindings); i++) {
        if (bindings[i]->before_frame) bindings[i]->before_frame(L, scene, width, height);
        lua_settop(L, (int)top);
    }
}

/* Pops a value into the table at the index, under a name such as "light.spot". */
static void set_nested(lua_State *L, int table, const char *name) {
    const char *dot = strchr(name, '.');
    if (dot) {
        luaL_getsubtable(L, table, lua_pushlstring(L, name, (size_t)(dot - name)));
        lua_pushvalue(L, -3);
        lua_setfield(L, -2, dot + 1);
        lua_pop(L, 3);
    } else {
        lua_setfield(L, table, name);
    }
}

static int construct(lua_State *L) {
    const Type *type = lua_touserdata(L, lua_upvalueindex(1));
    if (lua_gettop(L) > 1) script_fail(L, "ms.%s takes one table, not %d values", type->name, lua_gettop(L));
    thing_push(L, type, lua_gettop(L));
    return 1;
}

static bool has_constructor(const Type *type) {
    return strcmp(type->family, "options") != 0 && strcmp(type->family, "shape") != 0 &&
           strcmp(type->family, "object") != 0;
}

const char *module_constructors(lua_State *L, const char *family) {
    lua_pushliteral(L, "");
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        for (const Type *const *type = bindings[i]->types; type && *type; type++) {
            if (strcmp((*type)->family, family) != 0 || !has_constructor(*type)) continue;
            lua_pushfstring(L, lua_rawlen(L, -1) ? " or ms.%s {}" : "ms.%s {}", (*type)->name);
            lua_concat(L, 2);
        }
    }
    return lua_tostring(L, -1);
}

static void add_functions(lua_State *L, int table, const Method *methods) {
    for (; methods && methods->name; methods++) {
        lua_pushstring(L, methods->name);
        lua_pushcclosure(L, methods->call, 1);
        set_nested(L, table, methods->name);
    }
}

static void open_core(lua_State *L) {
    lua_newtable(L);
    lua_newtable(L);
    int public = lua_gettop(L), core = public - 1;
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        for (const Type *const *type = bindings[i]->types; type && *type; type++) {
            thing_register(L, *type);
            if (!has_constructor(*type)) continue;
            lua_pushlightuserdata(L, (void *)*type);
            lua_pushcclosure(L, construct, 1);
            set_nested(L, public, (*type)->name);
        }
        add_functions(L, public, bindings[i]->functions);
        add_functions(L, core, bindings[i]->internals);
    }
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        for (const Class *class = bindings[i]->classes; class && class->name; class ++)
            class_add(L, class, module_type(class->name));
    lua_setfield(L, core, "public");
    lua_pushglobaltable(L);
    lua_setfield(L, core, "standard_globals");
}

void module_open(lua_State *L) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, "moonshadow.modules");
    open_core(L);
    lua_setfield(L, -2, "moonshadow.core");
    luaL_getsubtable(L, LUA_REGISTRYINDEX, "moonshadow.globals");
    lua_pushglobaltable(L);
    for (lua_pushnil(L); lua_next(L, -2);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -5);
    }
    lua_pushcfunction(L, library_require);
    lua_setfield(L, -3, "require");
    lua_pop(L, 3);
}

static void append(lua_State *L) { lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1); }

static void describe_methods(lua_State *L, const char *list, const Method *methods) {
    luaL_getsubtable(L, -1, list);
    for (; methods && methods->name; methods++) {
        lua_newtable(L);
        table_set_text(L, "name", methods->name);
        table_set_text(L, "signature", methods->signature);
        table_set_text(L, "help", methods->help);
        append(L);
    }
    lua_pop(L, 1);
}

static void describe_field(lua_State *L, const Field *field) {
    static const char *const kinds[] = {"number", "integer", "boolean",  "choice", "vector", "direction",
                                        "color",  "scale",   "text",     "path",   "mesh",   "image",
                                        "thing",  "list",    "function", "table"};
    lua_newtable(L);
    table_set_text(L, "name", field->name);
    table_set_text(L, "kind", kinds[field->kind]);
    table_set_text(L, "family", field->family);
    table_set_text(L, "fresh", field->fresh);
    table_set_text(L, "none", field->none);
    table_set_text(L, "endless", field->endless);
    table_set_text(L, "required", field->required ? "required" : NULL);
    table_set_text(L, "above_min", field->above_min ? "above" : NULL);
    table_set_text(L, "written", field->written ? "written" : NULL);
    table_set_text(L, "signature", field->signature);
    table_set_text(L, "help", field->help);
    table_set_number(L, "initial", field->initial);
    table_set_number(L, "min", field->min);
    table_set_number(L, "max", field->max);
    vec3_push(L, field->initials[0], field->initials[1], field->initials[2]);
    lua_setfield(L, -2, "initials");
    lua_newtable(L);
    for (const char *const *choice = field->choices; choice && *choice; choice++) {
        lua_pushstring(L, *choice);
        append(L);
    }
    lua_setfield(L, -2, "choices");
}

static void describe_type(lua_State *L, const Type *type) {
    lua_newtable(L);
    table_set_text(L, "name", type->name);
    table_set_text(L, "family", type->family);
    table_set_text(L, "help", type->help);
    table_set_text(L, "constructor", has_constructor(type) ? type->name : NULL);
    for (const Field *field = type->fields; field->name; field++) {
        describe_field(L, field);
        append(L);
    }
}

static int describe(lua_State *L) {
    lua_newtable(L);
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        describe_methods(L, "functions", bindings[i]->functions);
        luaL_getsubtable(L, -1, "types");
        for (const Type *const *type = bindings[i]->types; type && *type; type++) {
            describe_type(L, *type);
            append(L);
        }
        luaL_getsubtable(L, -2, "classes");
        for (const Class *class = bindings[i]->classes; class && class->name; class ++) {
            luaL_getsubtable(L, -1, class->name);
            if (class->help) table_set_text(L, "help", class->help);
            describe_methods(L, "methods", class->methods);
            describe_methods(L, "properties", class->properties);
            lua_pop(L, 1);
        }
        lua_pop(L, 2);
    }
    return 1;
}

static int options(lua_State *L) {
    const Type *type = module_type(luaL_checkstring(L, 1));
    luaL_argcheck(L, type, 1, "no such type");
    lua_settop(L, 2);
    thing_push(L, type, 2);
    return 1;
}

static int choices(lua_State *L) {
    const char *name = text_argument(L, 1, "the constructor's name"), *wanted = text_argument(L, 2, "the field's name");
    const Type *type = module_type(name);
    if (!type) script_fail(L, "ms.choices: there is no constructor ms.%.60s", name);
    const Field *field = type->fields;
    while (field->name && strcmp(field->name, wanted) != 0) field++;
    if (!field->choices && !field->family) script_fail(L, "ms.%s has no field '%.60s' with choices", name, wanted);
    lua_newtable(L);
    for (const char *const *choice = field->choices; choice && *choice; choice++) {
        lua_pushstring(L, *choice);
        append(L);
    }
    for (size_t i = 0; !field->choices && i < COUNT_OF(bindings); i++) {
        for (const Type *const *kind = bindings[i]->types; kind && *kind; kind++) {
            if (strcmp((*kind)->family, field->family) != 0 || !has_constructor(*kind)) continue;
            const char *dot = strchr((*kind)->name, '.');
            lua_pushstring(L, dot ? dot + 1 : (*kind)->name);
            append(L);
        }
    }
    return 1;
}

static int type_of(lua_State *L) {
    const Thing *thing = thing_to(L, 1);
    lua_pushstring(L, thing                      ? thing->type->name
                      : vec3_to(L, 1)            ? "vec3"
                      : handle_to(L, 1, "image") ? "image"
                      : handle_to(L, 1, "mesh")  ? "mesh"
                                                 : luaL_typename(L, 1));
    return 1;
}

const Binding module_binding = {
    .types = technique_types,
    .functions = METHODS({"choices", choices, "fun(constructor: string, field: string): string[]",
                          "the words that a field takes, as in `ms.choices(\"shadow.map\", \"filter\")`; or the "
                          "techniques that fit a slot, as in `ms.choices(\"light.spot\", \"shadow\")`"}, ),
    .internals = METHODS(
        {"describe", describe, "fun(): table", "every type, function and class, for the reference"},
        {"options", options, "fun(type: string, fields: table?): userdata", "checks a table against a type's fields"},
        {"type", type_of, "fun(value: any): string", "the name of an engine type, or else Lua's"}, ),
};
