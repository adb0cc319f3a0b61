/* Tables of fields. Each setting that a script can touch is one row, from which come its parsing, checking,
 * reading back, editor annotation and line in the reference. */
#pragma once

#include "base/error.h"
#include "base/limits.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    FIELD_NUMBER,    /* double; NaN when it holds its `none` */
    FIELD_INTEGER,   /* int */
    FIELD_BOOLEAN,   /* bool */
    FIELD_CHOICE,    /* int: an index into `choices`; with a `family`, an OpenChoice */
    FIELD_VECTOR,    /* double[3] */
    FIELD_DIRECTION, /* double[3], not all zero */
    FIELD_COLOR,     /* double[3], none negative; one number stands for grey */
    FIELD_SCALE,     /* double[3]; one number stands for three */
    FIELD_TEXT,      /* const char * */
    FIELD_PATH,      /* const char *, resolved against the script that gave it */
    FIELD_MESH,      /* Mesh * */
    FIELD_IMAGE,     /* Image *; a path is loaded */
    FIELD_THING,     /* a pointer to a thing of `family` */
    FIELD_LIST,      /* const List * of things of `family`, of strings if that is "name", or of images if it has none */
    FIELD_FUNCTION,  /* this and the next stay in the script, and have no member */
    FIELD_TABLE,
} FieldKind;

typedef struct Type Type;
typedef struct Thing Thing;

typedef struct {
    const char *name;
    FieldKind kind;
    size_t offset;
    double initial;             /* of a number, integer, boolean or choice */
    double initials[3];         /* of the vectors */
    double min, max;            /* of a number or integer; when both are 0, any size that a coordinate may have */
    bool above_min;             /* `min` itself is out of range */
    const char *const *choices; /* ends with NULL */
    const char *family;
    const char *other_family; /* a thing may be of this one too */
    bool live;         /* a list that is read back as the script's own table, and is read again before each frame */
    const char *fresh; /* a thing that is absent, or given as a plain table, is made of the type of this name */
    bool (*accept)(Thing *, void *value, Error *); /* may refuse a thing before it is stored */
    const char *none;    /* how a script says "no value": "nil", "false" or a word such as "auto" */
    const char *endless; /* makes a number a count, for which this word stands for infinity */
    bool holds_data;     /* an image whose codes are taken as they are, and not as sRGB */
    bool required;
    bool written;          /* a path that the engine writes to, so that it is neither sought nor watched */
    const char *signature; /* of a function or table, in LuaLS notation */
    const char *help;
} Field;

/* The first member of every struct that has a table of fields. */
struct Thing {
    const Type *type;
    uint64_t given; /* a bit for each field that the script has set */
    uint64_t lent;  /* a bit for each vector that the script holds a live view of */
};

struct Type {
    const char *name;   /* its place in the module, such as "light.spot" */
    const char *family; /* which slots it fits */
    const char *help;
    size_t size;
    const Field *fields;                   /* ends with an empty row */
    const void *hooks;                     /* what a technique does; the struct is its family's */
    void (*settle)(Thing *);               /* sets defaults that depend on other fields */
    bool (*check)(const Thing *, Error *); /* tests fields against each other, when made and when drawn */
    void (*release)(Thing *);
    bool carries_sky; /* of the family "indirect": see scene/indirect.h */
};

/* One of a field's `choices`, or in its place a thing of the field's `family`. */
typedef struct {
    int index;
    const Thing *thing;
} OpenChoice;

typedef struct {
    size_t count;
    void *items[];
} List;

#define FIELD_AT(field_kind, field_name, at, ...)                                                                      \
    { .name = field_name, .kind = field_kind, .offset = at, __VA_ARGS__ }
#define FIELD(kind, Struct, member, ...) FIELD_AT(FIELD_##kind, #member, offsetof(Struct, member), __VA_ARGS__)
#define SCRIPT_FIELD(kind, name, ...) FIELD_AT(FIELD_##kind, #name, 0, __VA_ARGS__)
#define FIELDS(...)                                                                                                    \
    (const Field[]) {                                                                                                  \
        __VA_ARGS__ { 0 }                                                                                              \
    }
#define CHOICES(...)                                                                                                   \
    (const char *const[]) { __VA_ARGS__, NULL }

/* Ranges, and a number that is absent until given. */
#define POSITIVE .min = 0, .above_min = true, .max = LIMIT_COORDINATE
#define NOT_NEGATIVE .min = 0, .max = LIMIT_COORDINATE
#define OPTIONAL .initial = NAN, .none = "nil"

/* A number of bounces, or "all". */
#define BOUNCE_COUNT .min = 0, .max = 1000, .endless = "all"

typedef enum { VARIANT_IMPROVED, VARIANT_PUBLISHED } Variant;
#define VARIANT_FIELD(Struct)                                                                                          \
    FIELD(CHOICE, Struct, variant, .choices = CHOICES("improved", "published"),                                        \
          .help = "\"published\" follows the paper, and \"improved\" adds Moonshadow's changes")

static inline void *field_address(const Thing *thing, const Field *field) { return (char *)thing + field->offset; }
static inline uint64_t field_bit(const Type *type, const Field *field) {
    return 1ULL << (size_t)(field - type->fields);
}

/* Gives a zeroed struct its type and defaults. */
void thing_start(Thing *thing, const Type *type);
void field_reset(Thing *thing, const Field *field);

/* Whether the script has set the field stored at `member`. */
bool thing_given(const Thing *thing, const void *member);

/* Runs the type's check, if there is a thing and it has one. */
bool thing_check(const Thing *thing, Error *error);

/* Changes with the type and every field that has a member, following things but not objects. */
uint64_t thing_hash(uint64_t hash, const Thing *thing);
