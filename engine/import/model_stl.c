/* STL files, as text or binary. Their normals are left to be made again, since many exporters write zeros. */
#include "import/faces.h"

#include "base/text.h"
#include "import/model_words.h"

enum { TITLE = 80, HEADER = 84, RECORD = 50, FIRST_CORNER = 12, ATTRIBUTE = 48, FLAG = 0x8000 };

/* A binary file may start with "solid" too, but its count of triangles has a zero byte among text that has none. */
static bool starts_as_text(const Bytes *file) {
    Bytes start = {0};
    Error ignored;
    bool text = bytes_append(&start, file->items, MIN(file->count, 256) & ~(size_t)3, &ignored) &&
                text_decode(&start, &ignored) && strlen(start.items) == start.count && strcasestr(start.items, "solid");
    free(start.items);
    return text;
}

static bool add_corner(Faces *faces, Position position, uint32_t color, Error *error) {
    Corner corner = {(uint32_t)faces->positions.count, NO_INDEX, NO_INDEX, color};
    return ARRAY_PUSH(faces->positions, position, error) && ARRAY_PUSH(faces->face, corner, error);
}

static bool read_vertex(Faces *faces, char **rest, Error *error) {
    Position position;
    for (int axis = 0; axis < 3; axis++) {
        char *word = take_word(rest);
        if (!*word) return FAIL(error, "a vertex needs three numbers");
        if (!word_is_number(word, &position.raw[axis])) return FAIL(error, "'%.40s' is not a number", word);
    }
    return add_corner(faces, position, NO_INDEX, error);
}

/* `open` says whether a facet has come since the last end of a solid. */
static bool read_line(Import *import, Faces *faces, char *rest, bool *open, Error *error) {
    for (const char *word; *(word = take_word(&rest));) {
        if (strcasecmp(word, "solid") == 0 || strncasecmp(word, "endsolid", 8) == 0) {
            *open = false;
            if (!(rest = strcasestr(rest, "facet normal"))) break; /* the rest of the line is a name */
        } else if (strcasecmp(word, "vertex") == 0) {
            if (!read_vertex(faces, &rest, error)) return false;
        } else if (strcasecmp(word, "color") == 0) {
            model_undrawn(import, "colours in a text STL file");
        } else if (strncasecmp(word, "end", 3) == 0 || strcasecmp(word, "facet") == 0) {
            *open = true;
            if (!faces_end_face(import, faces, (FaceStyle){0}, error)) return false;
        }
    }
    return true;
}

static bool read_text(Import *import, Faces *faces, Error *error) {
    if (!model_prepare_text(import, error)) return false;
    faces->by_vertex = true;
    bool open = false;
    int line = 1;
    for (char *rest = import->contents.items; rest; line++) {
        if (read_line(import, faces, strsep(&rest, "\n"), &open, error)) continue;
        if (!rest) error_prefix(error, "the file may be cut off");
        return FAIL_WITHIN(error, "%s:%d", import->path, line);
    }
    return !(open || faces->face.count) || FAIL(error, "%s is cut off: it does not end with 'endsolid'", import->path);
}

static unsigned attribute_of(const Bytes *file, size_t triangle) {
    const uint8_t *at = (const uint8_t *)file->items + HEADER + RECORD * triangle + ATTRIBUTE;
    return at[0] | (unsigned)at[1] << 8U;
}

/* A face's two spare bytes may hold five bits each of red, green and blue, and a flag. Materialise puts the object's
 * colour after "COLOR=" in the title, red in the lowest bits, and clears the flag on a face that has its own colour.
 * VisCAM and SolidView put blue lowest, and set the flag. */
static bool read_colors(const Bytes *file, size_t triangles, Faces *faces, Error *error) {
    const uint8_t *title = memmem(file->items, TITLE - 4, "COLOR=", 6);
    unsigned any = 0, all = UINT16_MAX;
    for (size_t t = 0; t < triangles; t++) {
        any |= attribute_of(file, t);
        all &= attribute_of(file, t);
    }
    if (!title && !(any & FLAG)) return true;
    float grey = srgb_from_linear(SURFACE_DEFAULT.color.x);
    vec4s object = title ? VEC4(title[6] / 255.0, title[7] / 255.0, title[8] / 255.0, 1) : VEC4(grey, grey, grey, 1);
    /* Some write Materialise's title but set the flag on faces of many colours. Others leave every face at 0. */
    unsigned own = !title || (all & FLAG && any != all) ? FLAG : 0;
    for (size_t t = 0; t < triangles; t++) {
        unsigned bits = attribute_of(file, t);
        vec4s color = object;
        for (unsigned c = 0; c < 3 && any && (bits & FLAG) == own; c++)
            color.raw[title ? c : 2 - c] = (float)(bits >> 5 * c & 31U) / 31;
        if (!ARRAY_PUSH(faces->colors, color, error)) return false;
    }
    return true;
}

static bool read_binary(Import *import, Faces *faces, size_t triangles, Error *error) {
    const Bytes *file = &import->contents;
    if (file->count < HEADER + RECORD * triangles)
        return FAIL(error, "it is cut off, or is not an STL model: it has %zu of %zu bytes", file->count,
                    HEADER + RECORD * triangles);
    size_t room = (file->count - HEADER) / RECORD;
    bool whole = (file->count - HEADER) % RECORD == 0;
    if (triangles == 0 && whole) triangles = room; /* an exporter that streams cannot go back to write the count */
    if (room > triangles && whole)
        model_warn(import, "it holds more than its %zu triangles, which is left out", triangles);
    if (triangles > LIMIT_TRIANGLES) return FAIL(error, "it has more triangles than the limit of %d", LIMIT_TRIANGLES);
    bool ok = read_colors(file, triangles, faces, error);
    faces->by_vertex = faces->colors.count == 0;
    for (uint32_t t = 0; ok && t < triangles; t++) {
        float corners[3][3];
        memcpy(corners, file->items + HEADER + RECORD * (size_t)t + FIRST_CORNER, sizeof corners);
        for (int c = 0; ok && c < 3; c++)
            ok = add_corner(faces, (Position){{corners[c][0], corners[c][1], corners[c][2]}}, t, error);
        ok = ok && faces_end_face(import, faces, (FaceStyle){0}, error);
    }
    return ok;
}

bool model_read_stl(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    uint32_t triangles = 0;
    if (file->count >= HEADER) memcpy(&triangles, file->items + TITLE, sizeof triangles);
    Faces faces = {0};
    import->srgb_colors = true;
    bool text = file->count != HEADER + RECORD * (size_t)triangles && starts_as_text(file);
    bool ok = !text || read_text(import, &faces, error);
    if (ok &&
        !((text || read_binary(import, &faces, triangles, error)) &&
          ARRAY_PUSH(import->document.materials, model_no_material(), error) && faces_finish(import, &faces, error)))
        ok = FAIL_WITHIN(error, "%s", import->path);
    faces_free(&faces);
    return ok;
}
