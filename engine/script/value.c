/* Between Lua values and fields. */
#include "base/text.h"
#include "script/binding.h"

static bool is_finite(lua_State *L, int index) {
    return lua_type(L, index) == LUA_TNUMBER && isfinite(lua_tonumber(L, index));
}

double number_argument(lua_State *L, int index, const char *what) {
    if (!is_finite(L, index)) script_expected(L, index, what, "a finite number");
    return lua_tonumber(L, index);
}

int integer_argument(lua_State *L, int index, const char *what, int min, int max) {
    double value = is_finite(L, index) ? lua_tonumber(L, index) : NAN;
    if (!(value >= min && value <= max && value == floor(value)))
        script_expected(L, lua_absindex(L, index), what, lua_pushfstring(L, "a whole number from %d to %d", min, max));
    return (int)value;
}

static bool is_text(lua_State *L, int index) {
    return lua_type(L, index) == LUA_TSTRING && strlen(lua_tostring(L, index)) == lua_rawlen(L, index);
}

const char *text_argument(lua_State *L, int index, const char *what) {
    if (!is_text(L, index)) script_expected(L, index, what, "a string");
    return lua_tostring(L, index);
}

bool numbers_to(lua_State *L, int index, double *numbers, int count) {
    bool ok = lua_istable(L, index) && lua_rawlen(L, index) == (size_t)count;
    for (int i = 0; ok && i < count; i++) {
        ok = lua_rawgeti(L, index, i + 1) == LUA_TNUMBER;
        numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    const Vec3 *vector = !ok && count == 3 ? vec3_to(L, index) : NULL;
    if (vector) memcpy(numbers, vector->at, sizeof vector->own);
    ok |= vector != NULL;
    for (int i = 0; ok && i < count; i++) ok = isfinite(numbers[i]);
    return ok;
}

typedef struct {
    lua_State *L;
    int thing, value;
    const Field *field;
} Assignment;

static const char *field_title(Assignment a) {
    return lua_pushfstring(a.L, "'%s' of %s", a.field->name, script_describe(a.L, a.thing));
}

static _Noreturn void refuse(Assignment a, const char *expected) {
    const char *none = a.field->none;
    if (none && strcmp(none, "nil") != 0)
        expected = lua_pushfstring(a.L, strcmp(none, "false") == 0 ? "%s, or %s" : "%s, or \"%s\"", expected, none);
    script_expected(a.L, a.value, field_title(a), expected);
}

static double read_number(Assignment a) {
    const Field *field = a.field;
    if (field->endless && is_text(a.L, a.value) && strcmp(lua_tostring(a.L, a.value), field->endless) == 0)
        return INFINITY;
    bool whole = field->kind == FIELD_INTEGER || field->endless, open = field->min == 0 && field->max == 0;
    double min = open ? -LIMIT_COORDINATE : field->min, max = open ? LIMIT_COORDINATE : field->max;
    double value = lua_type(a.L, a.value) == LUA_TNUMBER ? lua_tonumber(a.L, a.value) : NAN;
    if ((field->above_min ? value > min : value >= min) && value <= max && (!whole || value == floor(value)))
        return value;
    char text[96];
    snprintf(text, sizeof text,
             field->above_min ? "a %snumber above %.10g, up to %.10g" : "a %snumber from %.10g to %.10g",
             whole ? "whole " : "", min, max);
    refuse(a, field->endless ? lua_pushfstring(a.L, "%s, or \"%s\"", text, field->endless) : text);
}

static int read_choice(Assignment a) {
    const char *const *choices = a.field->choices, *list = "";
    Nearest nearest = {.wanted = is_text(a.L, a.value) ? lua_tostring(a.L, a.value) : NULL};
    for (int i = 0; nearest.wanted && choices[i]; i++)
        if (strcmp(choices[i], nearest.wanted) == 0) return i;
    for (int i = 0; choices[i]; i++) {
        luaL_checkstack(a.L, 2, NULL);
        list = lua_pushfstring(a.L, "%s%s\"%s\"", list, i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
        if (nearest.wanted) nearest_offer(&nearest, choices[i]);
    }
    if (a.field->family) list = lua_pushfstring(a.L, "%s, or %s", list, module_constructors(a.L, a.field->family));
    if (!nearest.wanted) refuse(a, list);
    script_fail(a.L, "%s must be %s, not \"%.60s\"; did you mean \"%s\"?", field_title(a), list, nearest.wanted,
                nearest.best);
}

static void assign_open_choice(Assignment a, OpenChoice *choice) {
    const Thing *thing = thing_to(a.L, a.value);
    bool fits = thing && strcmp(thing->type->family, a.field->family) == 0;
    OpenChoice chosen = fits ? (OpenChoice){.thing = thing} : (OpenChoice){.index = read_choice(a)};
    lua_pushvalue(a.L, a.value);
    thing_set_kept(a.L, a.thing, a.field->name);
    *choice = chosen;
}

static void read_vector(Assignment a, double v[3]) {
    FieldKind kind = a.field->kind;
    bool one_serves = kind == FIELD_COLOR || kind == FIELD_SCALE, ok = one_serves && is_finite(a.L, a.value);
    if (ok) v[0] = v[1] = v[2] = lua_tonumber(a.L, a.value);
    else if (!numbers_to(a.L, a.value, v, 3))
        refuse(a, kind == FIELD_COLOR ? "a colour {r, g, b} of three finite numbers"
                  : one_serves        ? "a finite number, or three as {x, y, z}"
                                      : "three finite numbers, as {x, y, z}");
    for (int i = 0; i < 3; i++) {
        if (fabs(v[i]) > LIMIT_COORDINATE) refuse(a, "within the limit of 1e9");
        if (kind == FIELD_COLOR && v[i] < 0) refuse(a, "a colour with no negative part");
    }
    if (kind == FIELD_DIRECTION && glms_vec3_eq(unit_of(v[0], v[1], v[2]), 0))
        refuse(a, "a direction, with some length");
}

/* A view that the script holds keeps the old value, as a table that had been in the field would. */
static void detach_view(lua_State *L, int index, Thing *thing, const Field *field) {
    if (!(thing->lent & field_bit(thing->type, field))) return;
    thing->lent &= ~field_bit(thing->type, field);
    thing_get_kept(L, index, field->name);
    Vec3 *view = lua_touserdata(L, -1);
    view->at = memcpy(view->own, view->at, sizeof view->own);
    view->field = NULL;
    lua_pop(L, 1);
}

/* These leave the value to be kept at `index`. */
static void *read_thing(Assignment a, int index) {
    if (a.field->fresh && lua_istable(a.L, index) && !a.field->none && strcmp(a.field->fresh, a.field->family) == 0) {
        thing_push(a.L, module_type(a.field->fresh), index);
        lua_replace(a.L, index);
    }
    Thing *thing = thing_to(a.L, index);
    a.value = index;
    const char *other = a.field->other_family;
    if (!thing ||
        (strcmp(thing->type->family, a.field->family) != 0 && !(other && strcmp(thing->type->family, other) == 0))) {
        const char *constructors = module_constructors(a.L, a.field->family);
        if (other) constructors = lua_pushfstring(a.L, "%s or %s", constructors, module_constructors(a.L, other));
        refuse(a, constructors[0] ? constructors : "an object that scene:add has returned");
    }
    Error error;
    if (a.field->accept && !a.field->accept(lua_touserdata(a.L, a.thing), thing, &error))
        script_fail(a.L, "%s %s", field_title(a), error.message);
    return thing;
}

static void *read_item(Assignment a, int index) {
    if (a.field->family && strcmp(a.field->family, "name") == 0) {
        a.value = index;
        if (!is_text(a.L, index)) refuse(a, "a name, or a list of names");
        return (void *)lua_tostring(a.L, index);
    }
    if (a.field->holds_data) return image_data_argument(a.L, index, field_title(a));
    return a.field->family ? read_thing(a, index) : image_argument(a.L, index, field_title(a));
}

/* The List is a userdata, whose user value keeps its items. One item alone is a list of one, but is read back alone. */
static void *read_list(Assignment a) {
    lua_State *L = a.L;
    size_t count = lua_istable(L, a.value) ? lua_rawlen(L, a.value) : 1;
    if (count == 0 && (lua_pushnil(L), lua_next(L, a.value))) read_item(a, a.value); /* which refuses it */
    List *list = lua_newuserdatauv(L, sizeof(List) + count * sizeof(void *), 2);
    list->count = count;
    lua_newtable(L);
    lua_pushboolean(L, !lua_istable(L, a.value));
    lua_setfield(L, -2, "alone");
    for (int top = lua_gettop(L); count > 0; count--) {
        if (lua_istable(L, a.value)) lua_rawgeti(L, a.value, (lua_Integer)count);
        else lua_pushvalue(L, a.value);
        list->items[count - 1] = read_item(a, top + 1);
        lua_settop(L, top + 1);
        lua_rawseti(L, top, (lua_Integer)count);
    }
    lua_setiuservalue(L, -2, 1);
    if (a.field->live) {
        if (lua_istable(L, a.value)) lua_pushvalue(L, a.value);
        else lua_newtable(L), lua_pushvalue(L, a.value), lua_rawseti(L, -2, 1);
        lua_setiuservalue(L, -2, 2);
    }
    lua_replace(L, a.value);
    return list;
}

static const void *read_reference(Assignment a) {
    lua_State *L = a.L;
    switch (a.field->kind) {
    case FIELD_MESH:
        if (!handle_to(L, a.value, "mesh")) refuse(a, "a mesh, such as ms.mesh.box {} or ms.mesh.load \"FILE\"");
        return handle_to(L, a.value, "mesh");
    case FIELD_IMAGE:
    case FIELD_THING: return read_item(a, a.value);
    case FIELD_LIST: return read_list(a);
    case FIELD_FUNCTION:
        if (!lua_isfunction(L, a.value)) refuse(a, "a function");
        return NULL;
    case FIELD_TABLE:
        if (!lua_istable(L, a.value)) refuse(a, "a table");
        return NULL;
    default:
        if (!is_text(L, a.value)) refuse(a, a.field->kind == FIELD_PATH ? "a path" : "a string");
        if (a.field->kind == FIELD_PATH) {
            lua_pushstring(L, script_path(L, lua_tostring(L, a.value), !a.field->written).text);
            lua_replace(L, a.value);
        }
        return lua_tostring(L, a.value);
    }
}

static bool is_none(Assignment a) {
    const char *none = a.field->none;
    if (!none) return false;
    if (lua_isboolean(a.L, a.value))
        return !lua_toboolean(a.L, a.value) && (strcmp(none, "false") == 0 || a.field->kind >= FIELD_MESH);
    return is_text(a.L, a.value) && strcmp(none, "nil") != 0 && strcmp(none, "false") != 0 &&
           strcmp(lua_tostring(a.L, a.value), none) == 0;
}

static bool is_vector(const Field *field) { return field->kind >= FIELD_VECTOR && field->kind <= FIELD_SCALE; }

static void reset(lua_State *L, int index, Thing *thing, const Field *field) {
    if (field->required)
        script_fail(L, "%s needs the field '%s': %s", script_describe(L, index), field->name, field->help);
    if (is_vector(field)) detach_view(L, index, thing, field);
    field_reset(thing, field);
    if (field->fresh && field->none)
        *(void **)field_address(thing, field) = thing_push(L, module_type(field->fresh), 0);
    else lua_pushnil(L);
    thing_set_kept(L, index, field->name);
}

void field_assign(lua_State *L, int index, const Field *field, int value) {
    Assignment a = {L, index, value, field};
    Thing *thing = lua_touserdata(L, index);
    void *member = field_address(thing, field);
    if (lua_isnil(L, value)) {
        reset(L, index, thing, field);
        return;
    }
    if (is_vector(field)) {
        double v[3];
        read_vector(a, v);
        const Vec3 *given = thing->lent ? vec3_to(L, value) : NULL;
        if (!given || given->at != member) detach_view(L, index, thing, field);
        memcpy(member, v, sizeof v);
    } else if (field->kind == FIELD_NUMBER) {
        *(double *)member = is_none(a) ? NAN : read_number(a);
    } else if (field->kind == FIELD_CHOICE && field->family) {
        assign_open_choice(a, member);
    } else if (field->kind == FIELD_INTEGER || field->kind == FIELD_CHOICE) {
        *(int *)member = field->kind == FIELD_CHOICE ? read_choice(a) : (int)read_number(a);
    } else if (field->kind == FIELD_BOOLEAN) {
        if (!lua_isboolean(L, value)) refuse(a, "true or false");
        *(bool *)member = lua_toboolean(L, value);
    } else {
        bool none = is_none(a);
        const void *reference = none ? NULL : read_reference(a);
        if (none) lua_pushnil(L);
        else lua_pushvalue(L, value);
        thing_set_kept(L, index, field->name);
        if (reference && field->accept && strcmp(field->name, "parent") == 0) object_note_child(L, value, index);
        if (field->kind < FIELD_FUNCTION) *(const void **)member = reference;
    }
    thing->given |= field_bit(thing->type, field);
}

static void push_none(lua_State *L, const char *none) {
    if (!none || strcmp(none, "nil") == 0) lua_pushnil(L);
    else if (strcmp(none, "false") == 0) lua_pushboolean(L, false);
    else lua_pushstring(L, none);
}

static void push_view(lua_State *L, int index, Thing *thing, const Field *field) {
    if (thing->lent & field_bit(thing->type, field)) {
        thing_get_kept(L, index, field->name);
        return;
    }
    Vec3 *view = vec3_push(L, 0, 0, 0);
    lua_pushvalue(L, index);
    lua_setiuservalue(L, -2, 1);
    view->at = field_address(thing, field);
    view->field = field;
    lua_pushvalue(L, -1);
    thing_set_kept(L, index, field->name);
    thing->lent |= field_bit(thing->type, field);
}

static void push_live_list(lua_State *L, int index, const Field *field) {
    index = lua_absindex(L, index);
    if (thing_get_kept(L, index, field->name) == LUA_TNIL) {
        lua_newtable(L);
        field_assign(L, index, field, lua_gettop(L));
        thing_get_kept(L, index, field->name);
    }
    lua_getiuservalue(L, -1, 2);
}

static void push_reference(lua_State *L, int index, Thing *thing, const Field *field) {
    if (thing_get_kept(L, index, field->name) != LUA_TNIL) {
        if (field->kind != FIELD_LIST) return;
        const List *list = lua_touserdata(L, -1);
        lua_getiuservalue(L, -1, 1);
        lua_getfield(L, -1, "alone");
        if (lua_toboolean(L, -1)) {
            lua_rawgeti(L, -2, 1);
            return;
        }
        lua_pop(L, 1);
        lua_newtable(L);
        for (lua_Integer i = 1; i <= (lua_Integer)list->count; i++) {
            lua_rawgeti(L, -2, i);
            lua_rawseti(L, -2, i);
        }
    } else if (field->none || (!field->fresh && field->kind != FIELD_TABLE)) {
        bool has_default = field->kind == FIELD_IMAGE || field->written;
        push_none(L, has_default && !(thing->given & field_bit(thing->type, field)) ? NULL : field->none);
    } else {
        /* Made when first read, so that `object.material.color = ...` works. */
        if (field->fresh) thing_push(L, module_type(field->fresh), 0);
        else lua_newtable(L);
        lua_pushvalue(L, -1);
        thing_set_kept(L, index, field->name);
        if (field->fresh) *(void **)field_address(thing, field) = lua_touserdata(L, -1);
    }
}

void field_push(lua_State *L, int index, const Field *field) {
    Thing *thing = lua_touserdata(L, index);
    const void *member = field_address(thing, field);
    if (is_vector(field)) push_view(L, index, thing, field);
    else if (field->kind == FIELD_NUMBER && isnan(*(const double *)member)) push_none(L, field->none);
    else if (field->endless && isinf(*(const double *)member)) lua_pushstring(L, field->endless);
    else if (field->endless) lua_pushinteger(L, (lua_Integer)(*(const double *)member));
    else if (field->kind == FIELD_NUMBER) lua_pushnumber(L, *(const double *)member);
    else if (field->kind == FIELD_INTEGER) lua_pushinteger(L, *(const int *)member);
    else if (field->kind == FIELD_BOOLEAN) lua_pushboolean(L, *(const bool *)member);
    else if (field->kind == FIELD_CHOICE && field->family && ((const OpenChoice *)member)->thing)
        thing_get_kept(L, index, field->name);
    else if (field->kind == FIELD_CHOICE) lua_pushstring(L, field->choices[*(const int *)member]);
    else if (field->live) push_live_list(L, index, field);
    else push_reference(L, index, thing, field);
}
