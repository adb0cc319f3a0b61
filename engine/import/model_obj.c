/* Assimp passes over indented lines and numbers such as ".5" in silence, and its errors name no line. So an OBJ file is
 * checked here and handed on in the plainest spelling, with its materials as numbers. */
#include "import/model_import.h"

#include "base/limits.h"
#include "import/model_words.h"

typedef enum { POSITION, UV, NORMAL, KIND_COUNT } Kind;

static const char *const keywords[] = {"v", "vt", "vn"};
static const char *const kind_names[] = {"vertex", "texture coordinate", "normal"};

typedef struct {
    Import *import;
    long long total[KIND_COUNT], seen[KIND_COUNT], triangles;
    double low[3], high[3], brightest; /* the last is negative without vertex colours */
    bool has_library, lacks_library;
    bool unfinished; /* this line has no end */
    Bytes plain;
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

static bool survey_vertex(Obj *obj, char *rest, Error *error) {
    double values[6];
    int count = 0;
    cut_comment(rest);
    for (char *word; count < 6 && *(word = take_word(&rest)); count++)
        if (!word_is_number(word, &values[count])) return FAIL(error, "'%.40s' is not a number", word);
    if (count < 3) return FAIL(error, "a vertex needs three numbers");
    for (int axis = 0; axis < 3; axis++) {
        obj->low[axis] = fmin(obj->low[axis], values[axis]);
        obj->high[axis] = fmax(obj->high[axis], values[axis]);
        if (count == 6) obj->brightest = fmax(obj->brightest, values[3 + axis]);
    }
    return true;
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

static bool survey_line(Obj *obj, const char *keyword, char *rest, Error *error) {
    if (strcmp(keyword, "mtllib") == 0) return read_libraries(obj, rest, error);
    Kind kind = kind_of(keyword);
    if (kind < KIND_COUNT) obj->total[kind]++;
    return kind != POSITION || survey_vertex(obj, rest, error);
}

static bool put(Obj *obj, const char *text, Error *error) {
    return bytes_append(&obj->plain, text, strlen(text), error);
}

static bool is_plain_decimal(const char *word) {
    word += *word == '-';
    size_t whole = strspn(word, "0123456789");
    if (whole == 0 || whole > 9) return false;
    word += whole;
    return !*word || (*word == '.' && word[1] && !word[1 + strspn(word + 1, "0123456789")]);
}

/* What is not a number becomes 0: exporters write "nan" for the normal of a face without area. */
static bool put_number(Obj *obj, char *word, double shift, double scale, Error *error) {
    if (shift == 0 && scale == 1 && is_plain_decimal(word)) return put(obj, " ", error) && put(obj, word, error);
    double value;
    return bytes_print(&obj->plain, error, " %.9g", word_is_number(word, &value) ? (value - shift) * scale : 0);
}

static bool put_color(Obj *obj, char *rest, Error *error) {
    char *red = take_word(&rest), *green = take_word(&rest), *blue = take_word(&rest);
    if (!*blue) return put(obj, " 1 1 1", error);
    double scale = obj->brightest > 2 ? 1.0 / 255 : 1;
    return put_number(obj, red, 0, scale, error) && put_number(obj, green, 0, scale, error) &&
           put_number(obj, blue, 0, scale, error);
}

static bool put_vector(Obj *obj, Kind kind, char *rest, Error *error) {
    obj->seen[kind]++;
    cut_comment(rest);
    if (!put(obj, keywords[kind], error)) return false;
    for (int axis = 0; axis < (kind == UV ? 2 : 3); axis++) {
        char *word = take_word(&rest);
        if (!*word && (kind != UV || axis == 0)) return FAIL(error, "a %s has too few numbers", kind_names[kind]);

        if (!put_number(obj, word, kind == POSITION ? obj->import->shift[axis] : 0, 1, error)) return false;
    }
    return (kind != POSITION || obj->brightest < 0 || put_color(obj, rest, error)) && put(obj, "\n", error);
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

static bool put_corner(Obj *obj, const long long indices[KIND_COUNT], Error *error) {
    char text[72], *end = text + sizeof text, *at = end;
    for (int kind = indices[NORMAL] ? NORMAL : indices[UV] ? UV : POSITION; kind >= POSITION; kind--) {
        for (long long index = indices[kind]; index > 0; index /= 10) *--at = (char)('0' + index % 10);
        *--at = kind == POSITION ? ' ' : '/';
    }
    return bytes_append(&obj->plain, at, (size_t)(end - at), error);
}

static bool put_face(Obj *obj, char *rest, Error *error) {
    size_t start = obj->plain.count;
    long long first[KIND_COUNT] = {0}, indices[KIND_COUNT], corners = 0;
    cut_comment(rest);
    if (!put(obj, "f", error)) return false;
    for (const char *word; *(word = take_word(&rest)); corners++) {
        if (!read_corner(obj, word, indices, error)) return false;
        if (corners == 0) memcpy(first, indices, sizeof first);
        if (!first[UV] != !indices[UV] || !first[NORMAL] != !indices[NORMAL])
            return FAIL(error, "the corner '%.40s' is not of the same form as the face's first", word);
        if (!put_corner(obj, indices, error)) return false;
    }
    if (corners < 3) {
        if (obj->unfinished) return FAIL(error, "a face needs three corners");
        model_undrawn(obj->import, "lines and points");
        obj->plain.count = start;
        return true;
    }
    obj->triangles += corners - 2;
    if (obj->triangles > LIMIT_TRIANGLES)
        return FAIL(error, "the model has more triangles than the limit of %d", LIMIT_TRIANGLES);
    return put(obj, "\n", error);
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

static bool put_material(Obj *obj, const char *name, Error *error) {
    size_t number = find_material(obj->import, name);
    if (number == 0 && obj->has_library && !obj->lacks_library)
        model_warn(obj->import, "the material '%s' is in no MTL file, and is left grey", name);
    return bytes_print(&obj->plain, error, "usemtl %zu\n", number);
}

static bool put_line(Obj *obj, const char *keyword, char *rest, Error *error) {
    if (strcmp(keyword, "f") == 0) return put_face(obj, rest, error);
    Kind kind = kind_of(keyword);
    if (kind < KIND_COUNT) return put_vector(obj, kind, rest, error);
    if (strcmp(keyword, "usemtl") == 0) return put_material(obj, name_in(rest), error);
    if (strcmp(keyword, "l") == 0 || strcmp(keyword, "p") == 0) model_undrawn(obj->import, "lines and points");
    if (strcmp(keyword, "cstype") == 0) model_undrawn(obj->import, "free-form curves and surfaces");
    return true;
}

bool model_prepare_obj(Import *import, Error *error) {
    Obj obj = {import, .low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY},
               .brightest = -1};
    if (!model_prepare_text(import, error) || !read_lines(&obj, survey_line, error)) return false;
    if (model_is_far(obj.low, obj.high))
        for (int axis = 0; axis < 3; axis++) import->shift[axis] = (obj.low[axis] + obj.high[axis]) / 2;
    bool ok = put(&obj, "o model\nusemtl 0\n", error) && read_lines(&obj, put_line, error);
    free(import->contents.items);
    import->contents = obj.plain;
    import->srgb_colors = true;
    if (!ok || obj.triangles > 0) return ok;
    return FAIL(error, "%s has no faces: it %s", import->path,
                obj.total[POSITION] ? "is cut off, or holds only points, lines or curves" : "is not an OBJ model");
}

ModelMaterial model_obj_material(Import *import, unsigned index) {
    struct aiString name = {0};
    aiGetMaterialString(import->scene->mMaterials[index], AI_MATKEY_NAME, &name);
    size_t number = strtoul(name.data, NULL, 10);
    if (number == 0 || number > import->materials.count) return model_no_material(import, index);
    return import->materials.items[number - 1];
}
