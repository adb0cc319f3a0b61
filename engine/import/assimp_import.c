/* Runs Assimp on a prepared file. */
#include "import/assimp_scene.h"

#include "base/file.h"
#include "base/isolate.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/config.h>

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
    snprintf(files.name, sizeof files.name, "(model)%s", import->format->extension);
    struct aiFileIO io = {open_file, close_file, (aiUserData)&files};
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    /* Otherwise an FBX node becomes a chain of nodes, and its keys repeat what others in the chain already do. */
    if (import->whole_scene) aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, 0);
    bool dropped = false;
    struct aiLogStream log = {watch_log, (char *)&dropped};
    aiAttachLogStream(&log);
    import->scene = aiImportFileExWithProperties(files.name, 0, &io, settings);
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

bool model_read_assimp(Import *import, Error *error) {
    bool ok = run_assimp(import, error);
    free(import->contents.items);
    import->contents = (Bytes){0};
    return ok && assimp_convert(import, error);
}
