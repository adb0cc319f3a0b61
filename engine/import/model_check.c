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

/* A 3DS file is a tree of chunks, each with an id of two bytes and a size of four. */
enum { CHUNK_HEADER = 6, KEYFRAMES = 0xB000, FIRST_AIMED = 0xB003, LAST_AIMED = 0xB007, NODE_NAME = 0xB010 };
enum { FIRST_TRACK = 0xB020, LAST_TRACK = 0xB028, KEY_COUNT = CHUNK_HEADER + 10 };

/* Cameras and lights are placed in the world, and again as nodes of the animation. Assimp applies both places and loses
 * the aim, so those nodes are renamed to part them from what they would carry. */
static void part_aimed_nodes(Import *import, size_t at, size_t end, int depth) {
    Bytes *file = &import->contents;
    for (size_t size; (size = number_at(file, at + 2)) >= CHUNK_HEADER && at + size <= end; at += size) {
        unsigned id = number_at(file, at) & UINT16_MAX;
        if (depth == 0 ? id == KEYFRAMES : depth == 1 && id >= FIRST_AIMED && id <= LAST_AIMED)
            part_aimed_nodes(import, at + CHUNK_HEADER, at + size, depth + 1);
        if (depth < 2) continue;
        if (id == NODE_NAME && size > CHUNK_HEADER && file->items[at + CHUNK_HEADER])
            file->items[at + CHUNK_HEADER] = '*';
        if (id >= FIRST_TRACK && id <= LAST_TRACK && number_at(file, at + KEY_COUNT) > 1)
            model_undrawn(import, "the animation of cameras and lights");
    }
}

bool model_prepare_3ds(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "MM", 2) != 0) return FAIL(error, "%s is not a 3DS model", import->path);
    size_t needed = MAX(number_at(file, 2), 16);
    if (file->count < needed) return cut_off(import, needed, error);
    if (import->whole_scene) part_aimed_nodes(import, CHUNK_HEADER, needed, 0);
    return true;
}
