/* What Assimp would not tell of an FBX or 3DS file: that it is cut off, or holds things that Assimp passes over. */
#include "import/model_import.h"

#include "base/text.h"

static uint32_t number_at(const Bytes *file, size_t at) {
    uint32_t number = 0;
    if (file->count >= sizeof number && at <= file->count - sizeof number)
        memcpy(&number, file->items + at, sizeof number);
    return number;
}

static bool cut_off(const Import *import, size_t needed, Error *error) {
    return FAIL(error, "%s is cut off or damaged: it has %zu of %zu bytes", import->path, import->contents.count,
                needed);
}

bool model_prepare_text(Import *import, Error *error) {
    return text_decode(&import->contents, error) || FAIL_WITHIN(error, "%s", import->path);
}

/* Gives the place after the next `word`, or 0. The names of FBX's records and properties are never compressed. */
static size_t after_word(const Bytes *file, size_t from, const char *word) {
    const char *found = memmem(file->items + from, file->count - from, word, strlen(word));
    return found ? (size_t)(found - file->items) + strlen(word) : 0;
}

/* Whether some object gives a property this value. Three texts stand between the name and the value. */
static bool has_property(const Bytes *file, bool binary, const char *name, uint32_t value) {
    size_t at = after_word(file, 0, binary ? "\7Objects" : "\nObjects:");
    while (at && (at = after_word(file, at, name))) {
        size_t next = at;
        for (int i = 0; binary && i < 3; i++) next += 1 + sizeof(uint32_t) + number_at(file, next + 1);
        for (int i = 0; !binary && next && i < 4; i++) next = after_word(file, next, ",");
        if (next && (binary ? number_at(file, next + 1) : strtoul(file->items + next, NULL, 10)) == value) return true;
    }
    return false;
}

static void note_undrawn_in_fbx(Import *import, bool binary) {
    enum { ORTHOGRAPHIC = 1, BOTH_ANGLES = 0, VERTICAL_ANGLE = 2 };
    const Bytes *file = &import->contents;
    if (after_word(file, 0, "KnotVector")) model_undrawn(import, "free-form curves and surfaces");
    if (after_word(file, 0, "LayerElementHole")) model_undrawn(import, "holes in faces (they are filled)");
    if (after_word(file, 0, "LayerElementSmoothing") && !after_word(file, 0, "LayerElementNormal") &&
        !import->smooth_given)
        model_undrawn(import, "smoothing groups without normals");
    if (!import->whole_scene) return;
    if (has_property(file, binary, "CameraProjectionType", ORTHOGRAPHIC))
        model_undrawn(import, "orthographic cameras (they are given perspective)");
    if (has_property(file, binary, "ApertureMode", BOTH_ANGLES) ||
        has_property(file, binary, "ApertureMode", VERTICAL_ANGLE))
        model_undrawn(import, "a camera's vertical field of view (it is taken as horizontal)");
}

/* Each record starts with the place of its end, and the last is all zeros. */
static bool check_fbx_records(const Import *import, Error *error) {
    enum { FIRST_RECORD = 27, SHORTEST_RECORD = 13 };
    const Bytes *file = &import->contents;
    for (size_t at = FIRST_RECORD, end;; at = end) {
        if (at + SHORTEST_RECORD > file->count) return cut_off(import, at + SHORTEST_RECORD, error);
        end = number_at(file, at);
        if (end == 0) return true;
        if (end <= at) return FAIL(error, "%s is damaged at byte %zu", import->path, at);
    }
}

bool model_prepare_fbx(Import *import, Error *error) {
    bool binary = strncmp(import->contents.items, "Kaydara FBX Binary", 18) == 0;
    if (!(binary ? check_fbx_records(import, error) : model_prepare_text(import, error))) return false;
    note_undrawn_in_fbx(import, binary);
    return true;
}

bool model_prepare_3ds(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "MM", 2) != 0) return FAIL(error, "%s is not a 3DS model", import->path);
    size_t needed = MAX(number_at(file, 2), 16);
    return file->count >= needed || cut_off(import, needed, error);
}
