/* The container of a PLY file: its header, and its records as numbers. model_ply.c gives them their meaning. */
#pragma once

#include "import/model_import.h"

typedef struct {
    const char *name, *other_name;
    int size;
    enum { PLY_SIGNED, PLY_UNSIGNED, PLY_FLOAT } kind;
} PlyType;

typedef struct {
    const char *name;
    const PlyType *type, *count_type; /* the second is NULL unless it is a list */
    size_t first, count;              /* its `values` in the record last read */
} PlyProperty;

typedef struct {
    const char *name;
    size_t count;
    size_t first_property, properties;
} PlyElement;

typedef struct {
    enum { PLY_TEXT, PLY_LITTLE, PLY_BIG } encoding;
    bool free_form; /* a record of text need not be one line */
    ARRAY(PlyElement) elements;
    ARRAY(PlyProperty) properties;
    ARRAY(char *) textures;
    Bytes header;   /* a copy, cut into words */
    char *at, *end; /* what is left of the file */
    int line;
    ARRAY(double) values;
} Ply;

bool ply_read_header(Ply *ply, const Bytes *file, Error *error);
bool ply_read_record(Ply *ply, const PlyElement *element, Error *error);

/* The property that has the first of these names, which have blanks between them, or NULL. */
const PlyProperty *ply_find(const Ply *ply, const PlyElement *element, const char *names, bool list);

static inline double ply_value(const Ply *ply, const PlyProperty *property, size_t place) {
    return ply->values.items[property->first + place];
}

void ply_free(Ply *ply);
