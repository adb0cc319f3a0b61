/* Walks a PLY file to see that it holds what its header promises. Assimp makes up what is missing, or never ends. */
#include "import/model_import.h"

#include "base/limits.h"
#include "import/model_words.h"

typedef struct {
    int size, count_size; /* in bytes; the second is 0 unless it is a list */
    bool corners;         /* it lists the vertices of a face */
} Property;

typedef struct {
    const char *name;
    long long count;
    size_t first_property, properties;
    bool kept; /* Assimp loses its place in an element that it does not know */
} Element;

typedef struct {
    Import *import;
    enum { TEXT, LITTLE, BIG } encoding;
    ARRAY(Element) elements;
    ARRAY(Property) properties;
    long long vertices;
    Bytes header;   /* a copy, cut into words */
    Bytes plain;    /* what Assimp is given */
    char *at, *end; /* what is left of the file */
    int line;
} Ply;

static int size_of_type(const char *name) {
    static const struct {
        const char *name, *other_name;
        int size;
    } types[] = {{"char", "int8", 1}, {"uchar", "uint8", 1}, {"short", "int16", 2},   {"ushort", "uint16", 2},
                 {"int", "int32", 4}, {"uint", "uint32", 4}, {"float", "float32", 4}, {"double", "float64", 8}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(name, types[i].name) == 0 || strcmp(name, types[i].other_name) == 0) return types[i].size;
    return 0;
}

static bool read_property(Ply *ply, char *rest, Error *error) {
    if (!ply->elements.count) return FAIL(error, "a property comes before any element");
    Element *element = &ply->elements.items[ply->elements.count - 1];
    Property property = {0};
    const char *type = take_word(&rest);
    if (strcmp(type, "list") == 0) {
        property.count_size = size_of_type(type = take_word(&rest));
        if (property.count_size) type = take_word(&rest);
    }
    property.size = size_of_type(type);
    if (!property.size) return FAIL(error, "'%.40s' is not a type of PLY", type);
    const char *name = take_word(&rest);
    property.corners = property.count_size && strcmp(element->name, "face") == 0 && strstr(name, "vertex_ind");
    if (strcmp(name, "red") == 0 && strcmp(element->name, "face") == 0) model_undrawn(ply->import, "colours of faces");
    else if (strcmp(name, "red") == 0 || strcmp(name, "diffuse_red") == 0 || strcmp(name, "r") == 0)
        ply->import->srgb_colors = property.size < 4;
    element->properties++;
    return ARRAY_PUSH(ply->properties, property, error);
}

static bool read_element(Ply *ply, char *rest, Error *error) {
    Element element = {.name = take_word(&rest), .first_property = ply->properties.count};
    double count;
    if (!word_is_number(take_word(&rest), &count) || count < 0) return FAIL(error, "an element needs a count");
    if (count > 3.0 * LIMIT_TRIANGLES || (count > LIMIT_TRIANGLES && strcmp(element.name, "face") == 0))
        return FAIL(error, "the model is larger than the limit of %d triangles", LIMIT_TRIANGLES);
    element.count = (long long)count;
    if (strcmp(element.name, "vertex") == 0) ply->vertices = element.count;
    element.kept = strcmp(element.name, "vertex") == 0 || strcmp(element.name, "face") == 0 ||
                   strcmp(element.name, "tristrips") == 0;
    if (strcmp(element.name, "edge") == 0 && element.count) model_undrawn(ply->import, "lines and points");
    return ARRAY_PUSH(ply->elements, element, error);
}

/* Assimp skips binary data that looks like a line end after the header, so a harmless element goes first. */
static bool read_format(Ply *ply, const char *name, Error *error) {
    ply->encoding = strstr(name, "binary_big") ? BIG : strstr(name, "binary_little") ? LITTLE : TEXT;
    return bytes_print(&ply->plain, error, "element edge 1\nproperty uchar padding\n");
}

static bool read_header_line(Ply *ply, char *line, Error *error) {
    line[strcspn(line, "\r")] = 0;
    size_t start = ply->plain.count;
    if (!bytes_print(&ply->plain, error, "%s\n", trimmed(line))) return false;
    const char *keyword = take_word(&line);
    if (strcmp(keyword, "format") == 0) return read_format(ply, line, error);
    bool element = strcmp(keyword, "element") == 0, property = strcmp(keyword, "property") == 0;
    if ((element && !read_element(ply, line, error)) || (property && !read_property(ply, line, error))) return false;
    bool kept = element || property ? ply->elements.items[ply->elements.count - 1].kept
                                    : ply->line == 1 || strcmp(take_word(&line), "TextureFile") == 0;
    if (!kept) ply->plain.count = start;
    return true;
}

static bool read_header(Ply *ply, Error *error) {
    const Bytes *file = &ply->import->contents;
    if (strncasecmp(file->items, "ply", 3) != 0) return FAIL(error, "it is not a PLY model");
    char *last = strstr(file->items, "\nend_header"), *body = last ? strchr(last + 1, '\n') : NULL;
    if (!body) return FAIL(error, "the file is cut off: its header does not end");
    if (!bytes_append(&ply->header, file->items, (size_t)(last - file->items), error)) return false;
    for (char *rest = ply->header.items; rest; ply->line++)
        if (!read_header_line(ply, strsep(&rest, "\n"), error)) return false;
    ply->line++;
    ply->at = body + 1;
    ply->end = file->items + file->count;
    return bytes_print(&ply->plain, error, "end_header\n%s", ply->encoding == TEXT ? "1\n" : "1");
}

/* A binary value is read as a whole number without a sign, which is right for those that are looked at. */
static bool take_value(Ply *ply, int size, double *value, Error *error) {
    if (ply->encoding != TEXT) {
        if (ply->end - ply->at < size) return FAIL(error, "the file is cut off");
        uint64_t bits = 0;
        for (int i = 0; i < size; i++) bits = bits << 8U | (uint8_t)ply->at[ply->encoding == BIG ? i : size - 1 - i];
        ply->at += size;
        *value = (double)bits;
        return true;
    }
    char *word = skip_blanks(ply->at);
    if (word == ply->end) return FAIL(error, "the file is cut off");
    if (*word == '\n') return FAIL(error, "the line has too few numbers");
    *value = strtod(word, &ply->at);
    return (ply->at != word && (is_blank(*ply->at) || *ply->at == '\n' || ply->at == ply->end)) ||
           FAIL(error, "'%.*s' is not a number", (int)MIN(strcspn(word, " \n"), 40), word);
}

static bool walk_property(Ply *ply, Property property, Error *error) {
    double count = 1, value;
    if (property.count_size && !take_value(ply, property.count_size, &count, error)) return false;
    if (!(count >= 0 && count <= (double)(ply->end - ply->at))) return FAIL(error, "the file is cut off or damaged");
    for (size_t i = 0; i < (size_t)count; i++) {
        if (!take_value(ply, property.size, &value, error)) return false;
        if (property.corners && !(value >= 0 && value < (double)ply->vertices))
            return FAIL(error, "a face names vertex %.0f, but the file has %lld", value, ply->vertices);
    }
    return true;
}

static bool walk_element(Ply *ply, const Element *element, Error *error) {
    for (long long i = 0; i < element->count && element->properties; i++) {
        for (; ply->encoding == TEXT && (is_blank(*ply->at) || *ply->at == '\n'); ply->at++)
            ply->line += *ply->at == '\n';
        const char *start = ply->at;
        for (size_t p = 0; p < element->properties; p++)
            if (!walk_property(ply, ply->properties.items[element->first_property + p], error))
                return FAIL_WITHIN(error, "%.40s %lld of %lld", element->name, i + 1, element->count);
        if (element->kept && !bytes_append(&ply->plain, start, (size_t)(ply->at - start), error)) return false;
        if (ply->encoding != TEXT) continue;
        if (element->kept && !bytes_append(&ply->plain, "\n", 1, error)) return false;
        ply->at = strchrnul(ply->at, '\n');
    }
    return true;
}

bool model_prepare_ply(Import *import, Error *error) {
    Bytes *file = &import->contents;
    if (!memmem(file->items, MIN(file->count, 4096), "format binary", 13) && !model_prepare_text(import, error))
        return false;
    Ply ply = {import, .line = 1};
    bool ok = read_header(&ply, error), has_lines = !ok || ply.encoding == TEXT;

    for (size_t e = 0; ok && e < ply.elements.count; e++) ok = walk_element(&ply, &ply.elements.items[e], error);
    if (!ok && has_lines) error_prefix(error, "%s:%d", import->path, ply.line);
    else if (!ok) error_prefix(error, "%s", import->path);

    free(file->items);
    *file = ply.plain;
    free(ply.header.items);
    free(ply.elements.items);
    free(ply.properties.items);
    return ok;
}
