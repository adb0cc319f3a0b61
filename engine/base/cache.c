#include "base/cache.h"

#include "base/limits.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_BYTES = 1000000000, MOST_FILES = 2000 };

bool cache_folder(const char *name, Path *folder) {
    const char *shared = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (shared && shared[0] == '/') *folder = path_join(shared, "moonshadow");
    else if (home && home[0] == '/') *folder = path_join(home, ".cache/moonshadow");
    else return false;
    *folder = path_join(folder->text, name);
    return true;
}

Path cache_file(const Path *folder, uint64_t key, const char *extension) {
    char name[48];
    snprintf(name, sizeof name, "%016llx%s", (unsigned long long)key, extension);
    return path_join(folder->text, name);
}

bool cache_read(const char *path, Bytes *bytes, Error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return FAIL(error, "it is not a file");
    size_t size = (size_t)status.st_size;
    if (size > LIMIT_FILE_MB * 1000000ULL) return FAIL(error, "it is larger than the limit of %d MB", LIMIT_FILE_MB);
    if (!ARRAY_RESERVE(*bytes, size + 1, error)) return false;
    FILE *file = fopen(path, "rbe");
    if (!file) return FAIL(error, "it cannot be read: %s", strerror(errno));
    bytes->count = fread(bytes->items, 1, size, file);
    fclose(file);
    return true;
}

void cache_touch(const char *path) { utimensat(AT_FDCWD, path, NULL, 0); }

typedef struct {
    uint64_t key;
    long long size, used;
} Entry;

static int by_last_use(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    return (a->used < b->used) - (a->used > b->used);
}

void cache_trim(const Path *folder, const char *extension, uint64_t kept) {
    DIR *listing = opendir(folder->text);
    if (!listing) return;
    ARRAY(Entry) files = {0};
    Error ignored;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        struct stat status;
        char *end;
        uint64_t key = strtoull(entry->d_name, &end, 16);
        if (end - entry->d_name == 16 && strcmp(end, extension) == 0 &&
            stat(cache_file(folder, key, extension).text, &status) == 0 &&
            !ARRAY_PUSH(files, ((Entry){key, status.st_size, status.st_mtime}), &ignored))
            break;
    }
    closedir(listing);
    if (files.count) qsort(files.items, files.count, sizeof *files.items, by_last_use);
    long long total = 0;
    for (size_t i = 0; i < files.count; i++) {
        total += files.items[i].size;
        if ((total > MOST_BYTES || i >= MOST_FILES) && files.items[i].key != kept)
            unlink(cache_file(folder, files.items[i].key, extension).text);
    }
    free(files.items);
}
