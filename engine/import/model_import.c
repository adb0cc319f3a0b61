#include "import/model_import.h"

#include "base/file.h"
#include "base/isolate.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <stdarg.h>

static const ModelFormat formats[] = {
    {".obj", model_prepare_obj, model_obj_material, false},
    {".gltf", model_prepare_gltf, model_gltf_material, false},
    {".glb", model_prepare_gltf, model_gltf_material, false},
    {".ply", model_prepare_ply, model_classic_material, false},
    {".stl", model_prepare_stl, model_no_material, true},
    {".fbx", model_prepare_fbx, model_classic_material, false},
    {".3ds", model_prepare_3ds, model_classic_material, false},
    {".dae", model_prepare_text, model_classic_material, false},
};

const ModelFormat *model_format(const char *path) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (path_has_extension(path, formats[i].extension)) return &formats[i];
    return NULL;
}

void model_warn(Import *import, const char *format, ...) {
    enum { MOST_BYTES = 16384 };
    Error text, ignored;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    Bytes *warnings = &import->warnings;
    if (warnings->count < MOST_BYTES && !(warnings->count && strstr(warnings->items, text.message)))
        bytes_print(warnings, &ignored, "%s: %s\n", import->path, text.message);
}

void model_undrawn(Import *import, const char *feature) {
    Error ignored;
    if (!import->undrawn.count) bytes_print(&import->undrawn, &ignored, "%s", feature);
    else if (!strstr(import->undrawn.items, feature)) bytes_print(&import->undrawn, &ignored, ", %s", feature);
}

bool model_is_far(const double low[3], const double high[3]) {
    double size = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        size = fmax(size, high[axis] - low[axis]);
        distance = fmax(distance, fabs(low[axis] + high[axis]) / 2);
    }
    return size > 0 && distance > 32 * size;
}

/* Assimp knows the model by a name without a folder, so that it asks for other files as the model names them. */
typedef struct {
    const Import *import;
    char name[16];
    Error failure; /* of the first file that could not be opened */
} Files;

typedef struct {
    struct aiFile file;
    Bytes bytes;
    bool owned;
    size_t at;
} OpenFile;

static size_t read_file(struct aiFile *file, char *data, size_t size, size_t count) {
    OpenFile *open = (OpenFile *)file;
    count = size ? MIN(count, (open->bytes.count - open->at) / size) : 0;
    if (count) memcpy(data, open->bytes.items + open->at, size * count);
    open->at += size * count;
    return count;
}

static size_t tell_file(struct aiFile *file) { return ((OpenFile *)file)->at; }
static size_t size_of_file(struct aiFile *file) { return ((OpenFile *)file)->bytes.count; }

static enum aiReturn seek_file(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    OpenFile *open = (OpenFile *)file;
    size_t at = offset + (origin == aiOrigin_CUR ? open->at : origin == aiOrigin_END ? open->bytes.count : 0);
    if (at > open->bytes.count) return aiReturn_FAILURE;
    open->at = at;
    return aiReturn_SUCCESS;
}

static void close_file(struct aiFileIO *io, struct aiFile *file) {
    (void)io;
    OpenFile *open = (OpenFile *)file;
    if (open && open->owned) free(open->bytes.items);
    free(open);
}

static struct aiFile *open_file(struct aiFileIO *io, const char *name, const char *mode) {
    Files *files = (Files *)io->UserData;
    Error error;
    OpenFile *open = mode[0] == 'r' ? allocate(1, sizeof *open, &error) : NULL;
    if (!open) return NULL;
    open->file = (struct aiFile){
        .ReadProc = read_file, .TellProc = tell_file, .FileSizeProc = size_of_file, .SeekProc = seek_file};
    open->owned = strcmp(name, files->name) != 0;
    if (!open->owned) {
        open->bytes = files->import->contents;
        return &open->file;
    }
    Path folder = path_folder(files->import->path), found;
    if (path_find_loosely(name, &folder, 1, &found, &error) && file_check_data(found.text, &error) &&
        file_read(found.text, &open->bytes, &error)) {
        isolate_allow(open->bytes.count);
        return &open->file;
    }
    if (!files->failure.message[0]) files->failure = error;
    close_file(io, &open->file);
    return NULL;
}

/* Of faces that it drops, Assimp tells only its log. */
static void watch_log(const char *message, char *dropped) {
    if (strstr(message, "faces had out-of-range indices")) *(bool *)dropped = true;
}

static bool run_assimp(Import *import, Error *error) {
    Files files = {.import = import};
    const char *extension = import->format->extension;
    /* Assimp goes by the extension, and downloads often have the wrong one of these two. */
    if (import->format->prepare == model_prepare_gltf)
        extension = strncmp(import->contents.items, "glTF", 4) == 0 ? ".glb" : ".gltf";
    snprintf(files.name, sizeof files.name, "(model)%s", extension);
    struct aiFileIO io = {open_file, close_file, (aiUserData)&files};
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    bool dropped = false;
    struct aiLogStream log = {watch_log, (char *)&dropped};
    aiAttachLogStream(&log);
    import->scene = aiImportFileExWithProperties(files.name, aiProcess_Triangulate, &io, settings);
    aiDetachAllLogStreams();
    aiReleasePropertyStore(settings);
    if (dropped) return FAIL(error, "a face names a vertex that does not exist");
    if (import->scene) return true;
    if (files.failure.message[0]) return FAIL(error, "%s", files.failure.message);
    if (strstr(aiGetErrorString(), "No suitable reader"))
        return FAIL(error, "the file is damaged, or is not the %s file that its name says", import->format->extension);
    if (strstr(aiGetErrorString(), "old format version"))
        return FAIL(error, "this version of FBX is too old to read; export it as FBX 2011 or later");
    if (strstr(aiGetErrorString(), "bad_alloc")) return FAIL(error, "the file is damaged, or too large for the memory");
    return FAIL(error, "the file, or one that it names, is damaged or cut off (%s)", aiGetErrorString());
}

bool model_import(const void *request, FILE *output, Error *error) {
    Import import = *(const Import *)request;
    bool ok = file_read(import.path, &import.contents, error);
    isolate_allow(import.contents.count);
    ok = ok && import.format->prepare(&import, error);
    if (ok && !run_assimp(&import, error)) ok = FAIL_WITHIN(error, "%s", import.path);
    free(import.contents.items);
    import.contents = (Bytes){0};
    ok = ok && model_write(&import, output, error);
    model_import_free(&import);
    return ok;
}

/* The scene is left to the end of the process, which frees it far sooner than Assimp would. */
void model_import_free(Import *import) {
    for (size_t i = 0; i < import->materials.count; i++) {
        ModelMaterial *material = &import->materials.items[i];
        free(material->name);
        free(material->library);
        free(material->texture);
        free(material->mask);
    }
    free(import->materials.items);
    free(import->contents.items);
    free(import->warnings.items);
    free(import->undrawn.items);
}
