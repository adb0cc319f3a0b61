/* OBJ files. A first pass reads the vertices and materials, and a second the faces, which may come before them. */
#include "import/faces.h"

#include "import/model_words.h"

typedef enum { POSITION, UV, NORMAL, KIND_COUNT } Kind;

static const char *const keywords[] = {"v", "vt", "vn"};
static const char *const kind_names[] = {"vertex", "texture coordinate", "normal"};

typedef struct {
    Import *import;
    Faces faces;
    long long total[KIND_COUNT], seen[KIND_COUNT];
    double brightest, most_opaque; /* of the vertex colours */
    size_t painted;                /* the vertices that ZBrush's comments have coloured */
    bool has_library, lacks_library;
    bool unfinished; /* this line has no end */
    FaceStyle style;
    uint32_t *places; /* of each MTL material in the document, or 0 */
} Obj;

typedef bool LineReader(Obj *obj, const char *keyword, char *rest, Error *error);

static bool read_lines(Obj *obj, LineReader *read, Error *error) {
    const char *at = obj->import->contents.items, *end = at + obj->import->contents.count;
    Bytes line = {0};
    bool ok = true;
    for (int number = 1; ok && at < end; number++) {
        const char *stop = strchrnul(at, '\n');
        obj->unfinished = stop == end;
        if (!*stop && stop < end) ok = FAIL(error, "the file is not text: it is damaged or half written");
        ok = ok && bytes_append(&line, at, (size_t)(stop - at), error);
        at = stop + 1;
        if (ok && line.count && line.items[line.count - 1] == '\\' && !strchr(line.items, '#') && at < end) {
            line.items[line.count - 1] = ' ';
            continue;
        }
        if (ok) {
            char *rest = line.items;
            const char *keyword = take_word(&rest);
            ok = read(obj, keyword, rest, error);
        }
        if (!ok && obj->unfinished) error_prefix(error, "the file may be cut off");
        if (!ok) error_prefix(error, "%s:%d", obj->import->path, number);
        line.count = 0;
    }
    free(line.items);
    return ok;
}

static Kind kind_of(const char *keyword) {
    Kind kind = POSITION;
    while (kind < KIND_COUNT && strcmp(keyword, keywords[kind]) != 0) kind++;
    return kind;
}

/* Vertices that have no colour, in a file where others do, get NaN until the range of the colours is known. */
static bool fill_colors(Faces *faces, size_t count, Error *error) {
    while (faces->colors.count < count)
        if (!ARRAY_PUSH(faces->colors, VEC4(NAN, NAN, NAN, NAN), error)) return false;
    return true;
}

/* A fourth number alone is a weight, which only curves use. Three more are a colour, and a seventh is its alpha. */
static bool read_vertex(Obj *obj, char *rest, Error *error) {
    double values[7] = {[6] = NAN};
    int count = 0;
    for (char *word; count < 7 && *(word = take_word(&rest)); count++)
        if (!word_is_number(word, &values[count])) return FAIL(error, "'%.40s' is not a number", word);
    if (count < 3) return FAIL(error, "a vertex needs three numbers");
    Faces *faces = &obj->faces;
    if (!ARRAY_PUSH(faces->positions, ((Position){{values[0], values[1], values[2]}}), error)) return false;
    if (count < 6) return true;
    obj->brightest = fmax(fmax(obj->brightest, values[3]), fmax(values[4], values[5]));
    obj->most_opaque = fmax(obj->most_opaque, values[6]);
    return fill_colors(faces, faces->positions.count - 1, error) &&
           ARRAY_PUSH(faces->colors, VEC4(values[3], values[4], values[5], values[6]), error);
}

/* ZBrush lists the colours of the vertices in comments, in hexadecimal: a mask, red, green and blue for each. */
static bool read_polypaint(Obj *obj, const char *digits, Error *error) {
    enum { DIGITS = 8 };
    for (size_t left = strspn(digits, "0123456789abcdefABCDEF"); left >= DIGITS; left -= DIGITS, digits += DIGITS) {
        char word[DIGITS + 1] = "";
        unsigned long bits = strtoul(memcpy(word, digits, DIGITS), NULL, 16);
        if (obj->painted >= obj->faces.positions.count) break;
        if (!fill_colors(&obj->faces, obj->painted + 1, error)) return false;
        obj->faces.colors.items[obj->painted++] = VEC4(bits >> 16U & 255U, bits >> 8U & 255U, bits & 255U, NAN);
        obj->brightest = UINT8_MAX;
    }
    return true;
}

/* Colours run to 1, or to 255 if any is well above 1. */
static bool scale_colors(Obj *obj, Error *error) {
    Faces *faces = &obj->faces;
    if (faces->colors.count && !fill_colors(faces, faces->positions.count, error)) return false;
    for (size_t v = 0; v < faces->colors.count; v++) {
        float *color = faces->colors.items[v].raw;
        for (int c = 0; c < 4; c++)
            color[c] = isnan(color[c]) ? 1 : color[c] / ((c < 3 ? obj->brightest : obj->most_opaque) > 2 ? 255.0f : 1);
    }
    return true;
}

/* What is not a number becomes 0: exporters write "nan" for the normal of a face without area. */
static bool read_vector(Obj *obj, Kind kind, char *rest, Error *error) {
    vec3s vector = VEC3(0, 0, 0);
    for (int axis = 0; axis < (kind == UV ? 2 : 3); axis++) {
        char *word = take_word(&rest);
        double value;
        if (!*word && (kind != UV || axis == 0)) return FAIL(error, "a %s has too few numbers", kind_names[kind]);
        if (word_is_number(word, &value)) vector.raw[axis] = faces_float(value);
    }
    return kind == UV ? ARRAY_PUSH(obj->faces.uvs, VEC2(vector.x, vector.y), error)
                      : ARRAY_PUSH(obj->faces.normals, vector, error);
}

/* A name may hold spaces, and a line may hold several names. */
static bool read_libraries(Obj *obj, char *names, Error *error) {
    Path folder = path_folder(obj->import->path), found;
    for (char *name = name_in(names), *next; *name; name = skip_blanks(next)) {
        next = strcasestr(name, ".mtl ");
        if (name[0] == '#') break;
        if (next) next[strlen(".mtl")] = 0;
        next = next ? next + strlen(".mtl ") : strchr(name, 0);
        Error missing;
        if (path_find_loosely(name, &folder, 1, &found, &missing)) {
            obj->has_library = true;
            if (!model_read_mtl(obj->import, found.text, error)) return false;
        } else {
            obj->lacks_library = true;
            model_warn(obj->import, "its materials are left grey: %s", missing.message);
        }
    }
    return true;
}

static bool read_data_line(Obj *obj, const char *keyword, char *rest, Error *error) {
    if (strcmp(keyword, "mtllib") == 0) return read_libraries(obj, rest, error);
    if (strcmp(keyword, "#MRGB") == 0) return read_polypaint(obj, skip_blanks(rest), error);
    Kind kind = kind_of(keyword);
    if (kind == KIND_COUNT) return true;
    obj->total[kind]++;
    cut_comment(rest);
    return kind == POSITION ? read_vertex(obj, rest, error) : read_vector(obj, kind, rest, error);
}

/* Gives indices from 1, and 0 for what the corner lacks. */
static bool read_corner(const Obj *obj, const char *word, long long indices[KIND_COUNT], Error *error) {
    const char *at = word;
    for (Kind kind = POSITION; kind < KIND_COUNT; kind++) {
        char *end;
        long long given = strtoll(at, &end, 10);
        if ((*end && (*end != '/' || kind == NORMAL)) || (end == at && kind == POSITION))
            return FAIL(error, "'%.40s' is not a corner of a face, such as 1, 1/2, 1//3 or 1/2/3", word);
        at = end + (*end == '/');
        indices[kind] = given < 0 ? obj->seen[kind] + given + 1 : given;
        /* Some exporters write 0, or name what they then leave out altogether. */
        if (kind != POSITION && (given == 0 || obj->total[kind] == 0)) indices[kind] = 0;
        else if (indices[kind] < 1 || indices[kind] > obj->total[kind])
            return FAIL(error, "a face names %s %lld, but the file has %lld%s", kind_names[kind], given,
                        given < 0 ? obj->seen[kind] : obj->total[kind], given == 0 ? ", counted from 1" : "");
    }
    return true;
}

static bool read_face(Obj *obj, char *rest, Error *error) {
    Faces *faces = &obj->faces;
    long long first[KIND_COUNT] = {0}, indices[KIND_COUNT];
    cut_comment(rest);
    for (const char *word; *(word = take_word(&rest));) {
        if (!read_corner(obj, word, indices, error)) return false;
        if (faces->face.count == 0) memcpy(first, indices, sizeof first);
        if (!first[UV] != !indices[UV] || !first[NORMAL] != !indices[NORMAL])
            return FAIL(error, "the corner '%.40s' is not of the same form as the face's first", word);
        /* An index of 0 becomes NO_INDEX. */
        Corner corner = {(uint32_t)(indices[POSITION] - 1), (uint32_t)(indices[UV] - 1),
                         (uint32_t)(indices[NORMAL] - 1), (uint32_t)(indices[POSITION] - 1)};
        if (!ARRAY_PUSH(faces->face, corner, error)) return false;
    }
    if (faces->face.count < 3 && obj->unfinished) return FAIL(error, "a face needs three corners");
    return faces_end_face(obj->import, faces, obj->style, error);
}

/* Materials count from 1, and 0 is none. The last of a name wins, and one in another case will do. */
static size_t find_material(const Import *import, const char *name) {
    size_t similar = 0;
    for (size_t number = import->materials.count; number > 0; number--) {
        const char *candidate = import->materials.items[number - 1].name;
        if (strcmp(candidate, name) == 0) return number;
        if (strcasecmp(candidate, name) == 0) similar = number;
    }
    return similar;
}

/* The document has the materials in the order of their first use. */
static bool use_material(Obj *obj, const char *name, Error *error) {
    Import *import = obj->import;
    size_t number = find_material(import, name);
    if (number == 0 && obj->has_library && !obj->lacks_library)
        model_warn(import, "the material '%s' is in no MTL file, and is left grey", name);
    if (number && !obj->places[number]) {
        obj->places[number] = (uint32_t)import->document.materials.count;
        if (!ARRAY_PUSH(import->document.materials, import->materials.items[number - 1], error)) return false;
    }
    obj->style.material = obj->places[number];
    return true;
}

/* "off" and 0 are flat. Some exporters write "on", which is a group like any other. */
static void use_group(Obj *obj, const char *word) {
    obj->style.group = strcasecmp(word, "on") == 0 ? UINT32_MAX : (uint32_t)strtoull(word, NULL, 10);
    obj->faces.has_groups |= *word && !obj->import->smooth_given;
}

static bool read_face_line(Obj *obj, const char *keyword, char *rest, Error *error) {
    if (strcmp(keyword, "f") == 0 || strcmp(keyword, "fo") == 0) return read_face(obj, rest, error);
    Kind kind = kind_of(keyword);
    if (kind < KIND_COUNT) obj->seen[kind]++;
    else if (strcmp(keyword, "usemtl") == 0) return use_material(obj, name_in(rest), error);
    else if (strcmp(keyword, "s") == 0) use_group(obj, take_word(&rest));
    else if (strcmp(keyword, "l") == 0 || strcmp(keyword, "p") == 0) model_undrawn(obj->import, "lines and points");
    else if (strcmp(keyword, "cstype") == 0) model_undrawn(obj->import, "free-form curves and surfaces");
    else if (strcmp(keyword, "call") == 0) model_undrawn(obj->import, "other files that it calls");
    else if (strcmp(keyword, "maplib") == 0) model_undrawn(obj->import, "textures from a maplib");
    else if (strcmp(keyword, "vc") == 0) model_undrawn(obj->import, "colours on vc lines");
    return true;
}

bool model_read_obj(Import *import, Error *error) {
    Obj obj = {.import = import};
    import->srgb_colors = true;
    bool ok =
        model_prepare_text(import, error) && read_lines(&obj, read_data_line, error) && scale_colors(&obj, error) &&
        ARRAY_PUSH(import->document.materials, model_no_material(), error) &&
        (obj.places = document_allocate(&import->document, import->materials.count + 1, sizeof *obj.places, error)) &&
        read_lines(&obj, read_face_line, error);
    if (ok && faces_triangles(&obj.faces) == 0)
        ok = FAIL(error, "%s has no faces: it %s", import->path,
                  obj.total[POSITION] ? "is cut off, or holds only points, lines or curves" : "is not an OBJ model");
    ok = ok && (faces_finish(import, &obj.faces, error) || FAIL_WITHIN(error, "%s", import->path));
    faces_free(&obj.faces);
    return ok;
}
