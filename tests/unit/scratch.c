#include "scratch.h"

#include "base/file.h"
#include "base/random.h"
#include "unit.h"

#include <ftw.h>
#include <stb_image_write.h>
#include <stdio.h>

static Path folder;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_folder(void) { nftw(folder.text, remove_entry, 16, FTW_DEPTH | FTW_PHYS); }

Path scratch_path(const char *name) {
    if (!folder.text[0]) {
        const char *parent = getenv("TMPDIR");
        folder = path_join(parent ? parent : "/tmp", "moonshadow-test-XXXXXX");
        assert_non_null(mkdtemp(folder.text));
        atexit(remove_folder);
    }
    return path_join(folder.text, name);
}

Path scratch_write(const char *name, const void *data, size_t size) {
    Path path = scratch_path(name);
    Error error;
    assert_ok(file_write(path.text, data, size, &error), error);
    return path;
}

Path scratch_text(const char *name, const char *text) { return scratch_write(name, text, strlen(text)); }

static void write_named(void *name, void *data, int size) { scratch_write(name, data, (size_t)size); }

Path scratch_png(const char *name, int width, int height, const uint8_t *rgba) {
    assert_true(stbi_write_png_to_func(write_named, (void *)name, width, height, 4, rgba, 0));
    return scratch_path(name);
}

Path public_data(const char *name) {
    const char *data = getenv("MOONSHADOW_DATA");
    if (!data || !*data) skip();
    return path_join(data ? data : "", name);
}

void damage(char *data, size_t size, uint64_t seed) {
    static const char telling[] = "0123456789-./\\ \n\"{}[]#e\xFF";
    for (int changes = 1 + (int)(random_next(&seed) * 4); changes > 0; changes--) {
        size_t at = (size_t)(random_next(&seed) * (float)size), pick = (size_t)(random_next(&seed) * 256);
        data[at] = (char)(random_next(&seed) < 0.7f ? (size_t)telling[pick % sizeof telling] : pick);
    }
}

void assert_contains(const char *text, const char *part) {
    if (!text || !strstr(text, part)) fail_msg("'%s' is not in '%s'", part, text ? text : "");
}
