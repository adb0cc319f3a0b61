#include "base/field.h"

#include "base/hash.h"
#include "base/memory.h"

void field_reset(Thing *thing, const Field *field) {
    void *member = field_address(thing, field);
    thing->given &= ~field_bit(thing->type, field);
    if (field->kind == FIELD_CHOICE && field->family) ((OpenChoice *)member)->thing = NULL;
    switch (field->kind) {
    case FIELD_NUMBER: *(double *)member = field->initial; break;
    case FIELD_INTEGER:
    case FIELD_CHOICE: *(int *)member = (int)field->initial; break;
    case FIELD_BOOLEAN: *(bool *)member = field->initial != 0; break;
    case FIELD_VECTOR:
    case FIELD_DIRECTION:
    case FIELD_COLOR:
    case FIELD_SCALE: memcpy(member, field->initials, sizeof field->initials); break;
    case FIELD_FUNCTION:
    case FIELD_TABLE: break;
    default: *(void **)member = NULL;
    }
}

void thing_start(Thing *thing, const Type *type) {
    *thing = (Thing){.type = type};
    for (const Field *field = type->fields; field->name; field++) field_reset(thing, field);
}

bool thing_given(const Thing *thing, const void *member) {
    for (const Field *field = thing->type->fields; field->name; field++)
        if (field_address(thing, field) == member) return thing->given & field_bit(thing->type, field);
    return false;
}

bool thing_check(const Thing *thing, Error *error) {
    if (!thing || !thing->type->check || thing->type->check(thing, error)) return true;
    return FAIL_WITHIN(error, "ms.%s", thing->type->name);
}

static uint64_t hash_reference(uint64_t hash, const Field *field, const void *value) {
    if (!value) return hash_word(hash, 0);
    if (field->kind == FIELD_TEXT || field->kind == FIELD_PATH || (field->family && strcmp(field->family, "name") == 0))
        return hash_text(hash, value);
    if (!field->family) return hash_word(hash, ((const Shared *)value)->id);
    return strcmp(field->family, "object") == 0 ? hash_word(hash, (uintptr_t)value) : thing_hash(hash, value);
}

uint64_t thing_hash(uint64_t hash, const Thing *thing) {
    if (!thing) return hash_word(hash, 0);
    hash = hash_word(hash_text(hash, thing->type->name), thing->given);
    for (const Field *field = thing->type->fields; field->name; field++) {
        const void *member = field_address(thing, field);
        if (field->kind == FIELD_CHOICE && field->family) hash = thing_hash(hash, ((const OpenChoice *)member)->thing);
        switch (field->kind) {
        case FIELD_NUMBER: hash = hash_bytes(hash, member, sizeof(double)); break;
        case FIELD_INTEGER:
        case FIELD_CHOICE: hash = hash_bytes(hash, member, sizeof(int)); break;
        case FIELD_BOOLEAN: hash = hash_bytes(hash, member, sizeof(bool)); break;
        case FIELD_VECTOR:
        case FIELD_DIRECTION:
        case FIELD_COLOR:
        case FIELD_SCALE: hash = hash_bytes(hash, member, sizeof field->initials); break;
        case FIELD_FUNCTION:
        case FIELD_TABLE: break;
        case FIELD_LIST: {
            const List *list = *(const List *const *)member;
            for (size_t i = 0; list && i < list->count; i++) hash = hash_reference(hash, field, list->items[i]);
            break;
        }
        default: hash = hash_reference(hash, field, *(const void *const *)member);
        }
    }
    return hash;
}
