/* Whether an STL, FBX or 3DS file is whole. Assimp would give what it had read so far, or a vague error. */
#include "import/model_import.h"

#include "base/limits.h"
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

/* A binary file may start with "solid" too, but its count of triangles has a zero byte among text that has none. */
static bool is_text_stl(const Bytes *file) {
    Bytes start = {0};
    Error ignored;
    bool text = bytes_append(&start, file->items, MIN(file->count, 256) & ~(size_t)3, &ignored) &&
                text_decode(&start, &ignored) && strlen(start.items) == start.count && strcasestr(start.items, "solid");
    free(start.items);
    return text;
}

bool model_prepare_stl(Import *import, Error *error) {
    enum { HEADER = 84, TRIANGLE = 50 };
    Bytes *file = &import->contents;
    import->srgb_colors = true;
    size_t triangles = number_at(file, HEADER - 4), needed = HEADER + TRIANGLE * triangles;
    if (file->count != needed && is_text_stl(file)) {
        if (!model_prepare_text(import, error)) return false;
        bool open = false;
        for (size_t i = 0; i < file->count; i++) /* Assimp knows the keywords only in lower case */
            if (file->items[i] >= 'A' && file->items[i] <= 'Z') file->items[i] += 'a' - 'A';
        for (const char *line = file->items; *line; line += strcspn(line, "\n")) {
            line += strspn(line, " \t\n");
            if (strncmp(line, "facet", 5) == 0) open = true;
            if (strncmp(line, "endsolid", 8) == 0 || strncmp(line, "end solid", 9) == 0) open = false;
        }
        return !open || FAIL(error, "%s is cut off: it does not end with 'endsolid'", import->path);
    }
    if (file->count < needed) return cut_off(import, needed, error);
    if (triangles > LIMIT_TRIANGLES)
        return FAIL(error, "%s has more triangles than the limit of %d", import->path, LIMIT_TRIANGLES);
    file->count = needed; /* Assimp refuses padding */
    return true;
}

bool model_prepare_fbx(Import *import, Error *error) {
    enum { FIRST_RECORD = 27, SHORTEST_RECORD = 13 };
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "Kaydara FBX Binary", 18) != 0) return model_prepare_text(import, error);
    /* Each record starts with the place of its end, and the last is all zeros. */
    for (size_t at = FIRST_RECORD, end;; at = end) {
        if (at + SHORTEST_RECORD > file->count) return cut_off(import, at + SHORTEST_RECORD, error);
        end = number_at(file, at);
        if (end == 0) return true;
        if (end <= at) return FAIL(error, "%s is damaged at byte %zu", import->path, at);
    }
}

bool model_prepare_3ds(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "MM", 2) != 0) return FAIL(error, "%s is not a 3DS model", import->path);
    size_t needed = MAX(number_at(file, 2), 16);
    return file->count >= needed || cut_off(import, needed, error);
}
