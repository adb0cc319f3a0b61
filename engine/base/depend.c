#include "base/depend.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/path.h"

#include <sys/stat.h>

static ARRAY(Dependency) files;
static uint64_t reads;

static Dependency *find(const char *path) {
    for (size_t i = files.count; i-- > 0;)
        if (strcmp(files.items[i].path, path) == 0) return &files.items[i];
    return NULL;
}

uint64_t file_stamp(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        const Dependency *file = find(path);
        Path other;
        if (!file || !file->any_case || !path_find_in_any_case(".", path, &other) || stat(other.text, &status) != 0)
            return 0;
    }
    uint64_t hash = hash_word(hash_word(0, status.st_ino), (uint64_t)status.st_size);
    return HASH(HASH(hash, status.st_mtim), status.st_ctim) | 1U;
}

void depend_note(const char *path) { depend_note_stamped(path, file_stamp(path)); }

void depend_note_stamped(const char *path, uint64_t stamp) {
    Dependency *known = find(path);
    if (known) {
        known->stamp = stamp;
        known->read_at = ++reads;
        return;
    }
    Error error;
    Dependency file = {.path = strdup(path), .stamp = stamp, .read_at = ++reads};
    if (file.path && ARRAY_PUSH(files, file, &error)) return;
    free(file.path);
    warn_once("out of memory: a change to some files may go unnoticed");
}

void depend_allow_any_case(const char *path) {
    Dependency *file = find(path);
    if (file) file->any_case = true;
}

static const char *last_part(const char *path) { return strrchr(path, '/') ? strrchr(path, '/') + 1 : path; }

void depend_note_written(const char *path) {
    uint64_t stamp = file_stamp(path);
    for (size_t i = 0; i < files.count; i++) {
        Dependency *file = &files.items[i];
        if (strcmp(last_part(file->path), last_part(path)) == 0 && file_stamp(file->path) == stamp)
            file->written = stamp;
    }
}

uint64_t depend_written(const char *path) {
    const Dependency *file = find(path);
    return file ? file->written : 0;
}

uint64_t depend_mark(void) { return reads; }

const Dependency *depend_next(uint64_t mark, size_t *cursor) {
    while (*cursor < files.count)
        if (files.items[(*cursor)++].read_at > mark) return &files.items[*cursor - 1];
    return NULL;
}
