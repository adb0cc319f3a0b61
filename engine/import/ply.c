#include "import/ply.h"

#include "import/model_words.h"

static bool find_type(const char *name, const PlyType **type, Error *error) {
    static const PlyType types[] = {{"char", "int8", 1, PLY_SIGNED},    {"uchar", "uint8", 1, PLY_UNSIGNED},
                                    {"short", "int16", 2, PLY_SIGNED},  {"ushort", "uint16", 2, PLY_UNSIGNED},
                                    {"int", "int32", 4, PLY_SIGNED},    {"uint", "uint32", 4, PLY_UNSIGNED},
                                    {"int64", "int64", 8, PLY_SIGNED},  {"uint64", "uint64", 8, PLY_UNSIGNED},
                                    {"float", "float32", 4, PLY_FLOAT}, {"double", "float64", 8, PLY_FLOAT}};
    for (*type = types; *type < types + COUNT_OF(types); ++*type)
        if (strcasecmp(name, (*type)->name) == 0 || strcasecmp(name, (*type)->other_name) == 0) return true;
    return FAIL(error, "'%.40s' is not a type of PLY", name);
}

static bool read_property(Ply *ply, char *rest, Error *error) {
    if (!ply->elements.count) return FAIL(error, "a property comes before any element");
    PlyProperty property = {0};
    const char *type = take_word(&rest);
    if (strcasecmp(type, "list") == 0) {
        if (!find_type(take_word(&rest), &property.count_type, error)) return false;
        type = take_word(&rest);
    }
    property.name = take_word(&rest);
    ply->elements.items[ply->elements.count - 1].properties++;
    return find_type(type, &property.type, error) && ARRAY_PUSH(ply->properties, property, error);
}

static bool read_element(Ply *ply, char *rest, Error *error) {
    PlyElement element = {.name = take_word(&rest), .first_property = ply->properties.count};
    double count;
    if (!word_is_number(take_word(&rest), &count) || count < 0) return FAIL(error, "an element needs a count");
    if (count > 3.0 * LIMIT_TRIANGLES || (count > LIMIT_TRIANGLES && strcasecmp(element.name, "face") == 0))
        return FAIL(error, "the model is larger than the limit of %d triangles", LIMIT_TRIANGLES);
    element.count = (size_t)count;
    return ARRAY_PUSH(ply->elements, element, error);
}

static bool read_format(Ply *ply, const char *name, Error *error) {
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    for (ply->encoding = PLY_TEXT; ply->encoding <= PLY_BIG; ply->encoding++)
        if (strcasecmp(name, names[ply->encoding]) == 0) return true;
    return FAIL(error, "'%.40s' is not a format of PLY", name);
}

static bool read_header_line(Ply *ply, char *line, Error *error) {
    const char *keyword = take_word(&line);
    if (strcasecmp(keyword, "format") == 0) return read_format(ply, take_word(&line), error);
    if (strcasecmp(keyword, "element") == 0) return read_element(ply, line, error);
    if (strcasecmp(keyword, "property") == 0) return read_property(ply, line, error);
    return strcasecmp(take_word(&line), "TextureFile") != 0 || ARRAY_PUSH(ply->textures, trimmed(line), error);
}

/* Steps past a line. Binary data may start with a line feed, so that belongs to a carriage return before it only if
 * the first line ends with both. */
static char *next_line(char *line, bool lone_returns) {
    line += strcspn(line, lone_returns ? "\r" : "\n");
    return *line ? line + 1 : NULL;
}

bool ply_read_header(Ply *ply, const Bytes *file, Error *error) {
    ply->line = 1;
    char *start = file->items + strspn(file->items, " \t\n\xEF\xBB\xBF"), *last = start;
    if (strncasecmp(start, "ply", 3) != 0) return FAIL(error, "it is not a PLY model");
    const char *first_end = start + strcspn(start, "\r\n");
    bool lone_returns = first_end[0] == '\r' && first_end[1] != '\n';
    while (last && strncasecmp(skip_blanks(last), "end_header", 10) != 0) last = next_line(last, lone_returns);
    if (!last || !(ply->at = next_line(last, lone_returns)))
        return FAIL(error, "the file is cut off: its header does not end");
    ply->end = file->items + file->count;
    if (!bytes_append(&ply->header, start, (size_t)(last - start), error)) return false;
    for (char *rest = ply->header.items; rest; ply->line++) {
        char *line = strsep(&rest, lone_returns ? "\r" : "\n");
        line[strcspn(line, "\r")] = 0;
        if (!read_header_line(ply, line, error)) return false;
    }
    return true;
}

static void skip_empty_lines(Ply *ply) {
    for (; is_blank(*ply->at) || *ply->at == '\n'; ply->at++) ply->line += *ply->at == '\n';
}

/* Reads a decimal of few digits, as most are, several times faster than strtod. Both the digits and the power of ten
 * are exact in a double, so their quotient is rounded just as strtod's result is. */
static char *read_short_decimal(char *text, double *value) {
    enum { MOST_DIGITS = 15 };
    char *at = text + (*text == '-');
    double digits = 0, divisor = 1;
    int count = 0;
    for (bool fraction = false; count <= MOST_DIGITS; at++) {
        if (*at >= '0' && *at <= '9') {
            digits = 10 * digits + (*at - '0');
            divisor *= fraction ? 10 : 1;
            count++;
        } else if ((*at == '.' || *at == ',') && !fraction) {
            fraction = true;
        } else {
            break;
        }
    }
    *value = (*text == '-' ? -digits : digits) / divisor;
    return count > 0 && count <= MOST_DIGITS && (is_blank(*at) || *at == '\n') ? at : NULL;
}

static bool take_text(Ply *ply, double *value, Error *error) {
    if (ply->free_form) skip_empty_lines(ply);
    char *word = skip_blanks(ply->at);
    if (word == ply->end) return FAIL(error, "the file is cut off");
    if (*word == '\n') return FAIL(error, "the line has too few numbers");
    if ((ply->at = read_short_decimal(word, value))) return true;
    *value = strtod(word, &ply->at);
    if (ply->at != word && (*ply->at == '#' || (*ply->at == '(' && isnan(*value)))) { /* as in Windows' "1.#QNAN" */
        *value = NAN;
        ply->at += strcspn(ply->at, " \t\n");
    }
    return (ply->at != word && (is_blank(*ply->at) || *ply->at == '\n' || ply->at == ply->end)) ||
           FAIL(error, "'%.*s' is not a number", (int)MIN(strcspn(word, " \n"), 40), word);
}

static bool take_value(Ply *ply, const PlyType *type, double *value, Error *error) {
    if (ply->encoding == PLY_TEXT) return take_text(ply, value, error);
    int size = type->size;
    if (ply->end - ply->at < size) return FAIL(error, "the file is cut off");
    uint64_t bits = 0, sign = 1ULL << (8U * (unsigned)size - 1);
    for (int i = 0; i < size; i++) bits = bits << 8U | (uint8_t)ply->at[ply->encoding == PLY_BIG ? i : size - 1 - i];
    ply->at += size;
    if (type->kind != PLY_FLOAT) {
        *value = type->kind == PLY_SIGNED ? (double)(int64_t)((bits ^ sign) - sign) : (double)bits;
    } else if (size == sizeof(float)) {
        float number;
        memcpy(&number, &(uint32_t){(uint32_t)bits}, sizeof number);
        *value = number;
    } else {
        memcpy(value, &bits, sizeof *value);
    }
    return true;
}

bool ply_read_record(Ply *ply, const PlyElement *element, Error *error) {
    if (ply->encoding == PLY_TEXT) skip_empty_lines(ply);
    ply->values.count = 0;
    for (size_t p = 0; p < element->properties; p++) {
        PlyProperty *property = &ply->properties.items[element->first_property + p];
        double count = 1;
        if (property->count_type && !take_value(ply, property->count_type, &count, error)) return false;
        if (!(count >= 0 && count == floor(count))) return FAIL(error, "a list cannot have %g items", count);
        if (count > (double)(ply->end - ply->at)) return FAIL(error, "the file is cut off");
        property->first = ply->values.count;
        property->count = (size_t)count;
        if (!ARRAY_RESERVE(ply->values, property->first + property->count, error)) return false;
        for (size_t i = 0; i < property->count; i++)
            if (!take_value(ply, property->type, &ply->values.items[ply->values.count++], error)) return false;
    }
    if (ply->encoding == PLY_TEXT && !ply->free_form) ply->at = strchrnul(ply->at, '\n');
    return true;
}

const PlyProperty *ply_find(const Ply *ply, const PlyElement *element, const char *names, bool list) {
    for (size_t length; element && *names; names += length + (names[length] != 0)) {
        length = strcspn(names, " ");
        for (size_t p = 0; p < element->properties; p++) {
            const PlyProperty *property = &ply->properties.items[element->first_property + p];
            if ((property->count_type != NULL) == list && strncasecmp(property->name, names, length) == 0 &&
                !property->name[length])
                return property;
        }
    }
    return NULL;
}

void ply_free(Ply *ply) {
    free(ply->elements.items);
    free(ply->properties.items);
    free(ply->textures.items);
    free(ply->header.items);
    free(ply->values.items);
}
