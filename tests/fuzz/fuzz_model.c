/* Models. An input starts with a file's extension and a line feed, which picks the reader. What Assimp would read is
 * only prepared for it: its faults are not ours to mend, and the program keeps them in a child process. */
#include "fuzz.h"

#include "base/file.h"
#include "import/model_import.h"

#include <cjson/cJSON.h>
#include <sys/mman.h>
#include <unistd.h>

static bool needs_assimp(const Import *import) {
    char *json = import->json ? cJSON_PrintUnformatted(import->json) : NULL;
    bool needs =
        import->format->read == model_read_assimp ||
        (json && (strstr(json, "KHR_draco") || strstr(json, "\"version\":\"1") || strstr(json, "\"version\":1")));
    free(json);
    return needs;
}

static bool read_model(Import *import, Error *error) {
    if (import->format->prepare && !import->format->prepare(import, error)) return false;
    if (needs_assimp(import)) return true;
    FILE *output = fopen("/dev/null", "wb");
    bool ok = output && import->format->read(import, error) && model_write(import, output, error);
    if (output) fclose(output);
    return ok;
}

static bool read_materials(Import *import, Error *error) {
    int file = memfd_create("materials", MFD_CLOEXEC);
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    bool ok = write(file, import->contents.items, import->contents.count) < 0 || model_read_mtl(import, path, error);
    close(file);
    return ok;
}

static bool names_only_its_own_vertices(const Document *document) {
    for (size_t p = 0; p < document->primitives.count; p++) {
        const Primitive *primitive = &document->primitives.items[p];
        for (size_t i = 0; i < 3 * primitive->triangles; i++)
            if (primitive->indices[i] >= primitive->vertices) return false;
    }
    return true;
}

bool fuzz_model(const uint8_t *data, size_t size, Error *fault) {
    enum { LONGEST_EXTENSION = 5 };
    const uint8_t *end = memchr(data, '\n', MIN(size, LONGEST_EXTENSION + 1));
    if (!end || end + 1 == data + size) return true;
    char path[64];
    snprintf(path, sizeof path, "/nonexistent/model%.*s", (int)(end - data), (const char *)data);
    bool materials = path_has_extension(path, ".mtl"), ok = true;
    if (!materials && !model_format(path)) return true;
    for (int whole_scene = 0; ok && whole_scene < 2; whole_scene++) {
        Import import = {.path = path, .format = model_format(path), .whole_scene = whole_scene};
        Error error = {""};
        ok = bytes_append(&import.contents, end + 1, (size_t)(data + size - end - 1), fault);
        if (ok && (materials ? read_materials : read_model)(&import, &error))
            ok =
                names_only_its_own_vertices(&import.document) || FAIL(fault, "a face names a vertex that is not there");
        else if (ok) ok = error.message[0] || FAIL(fault, "the model was refused with no message");
        model_import_free(&import);
    }
    return ok;
}
