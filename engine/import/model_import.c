#include "import/model_import.h"

#include "base/file.h"
#include "base/isolate.h"

#include <cjson/cJSON.h>
#include <stdarg.h>

static const ModelFormat formats[] = {
    {".obj", NULL, model_read_obj, false},
    {".gltf", model_prepare_gltf, model_read_gltf, false},
    {".glb", model_prepare_gltf, model_read_gltf, false},
    {".ply", NULL, model_read_ply, false},
    {".stl", NULL, model_read_stl, true},
    {".fbx", model_prepare_fbx, model_read_assimp, false},
    {".3ds", model_prepare_3ds, model_read_assimp, false},
    {".dae", model_prepare_dae, model_read_assimp, false},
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

void model_warn_of_crossing(Import *import) {
    model_warn(import,
               "some faces cross themselves or are far from flat, so their triangles may not match their outlines");
}

bool model_is_far(const double low[3], const double high[3]) {
    double size = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        size = fmax(size, high[axis] - low[axis]);
        distance = fmax(distance, fabs(low[axis] + high[axis]) / 2);
    }
    return size > 0 && distance > 32 * size;
}

void model_drop_map(Surface *surface, int slot) {
    if (slot == MAP_EMISSION) surface->emission = VEC3(0, 0, 0);
    if (slot == MAP_ROUGHNESS || slot == SLOT_GREY_METALLIC) surface->metallic = 0;
}

bool model_accept_map(Import *import, ModelMaterial *material, int slot, const ModelMaterial *own) {
    static const char *const names[SLOT_COUNT] = {"colour",    "normal",  "emission",  "roughness",
                                                  "occlusion", "opacity", "roughness", "metal"};
    bool first = true, alike = material->uv_set == own->uv_set;
    for (int i = 0; i < SLOT_COUNT; i++) first &= !material->images[i];
    if (first) {
        material->uv_set = own->uv_set;
        memcpy(material->uv_transform, own->uv_transform, sizeof own->uv_transform);
        memcpy(material->surface.wrap, own->surface.wrap, sizeof own->surface.wrap);
        material->surface.blocky = own->surface.blocky;
        return true;
    }
    for (int i = 0; i < 6; i++)
        alike &= fabsf(material->uv_transform[i / 3][i % 3] - own->uv_transform[i / 3][i % 3]) < 1e-5f;
    char feature[128];
    snprintf(feature, sizeof feature,
             alike ? "the wrap modes of %s maps that differ from their material's"
                   : "%s maps that need other UVs or another transform than their mesh has",
             names[slot]);
    if (!alike || memcmp(material->surface.wrap, own->surface.wrap, sizeof own->surface.wrap) != 0)
        model_undrawn(import, feature);
    if (!alike) model_drop_map(&material->surface, slot);
    return alike;
}

bool model_read(Import *import, Error *error) {
    const ModelFormat *format = import->format;
    if (!format->prepare) return format->read(import, error);
    return format->prepare(import, error) && (format->read(import, error) || FAIL_WITHIN(error, "%s", import->path));
}

bool model_import(const void *request, FILE *output, Error *error) {
    Import import = *(const Import *)request;
    bool ok = file_read(import.path, &import.contents, error);
    isolate_allow(import.contents.count);
    ok = ok && model_read(&import, error) && model_write(&import, output, error);
    model_import_free(&import);
    return ok;
}

/* Assimp's scene is left to the end of the process, which frees it far sooner than Assimp would. */
void model_import_free(Import *import) {
    for (size_t i = 0; i < import->materials.count; i++) {
        ModelMaterial *material = &import->materials.items[i];
        free(material->name);
        free(material->library);
        for (int slot = 0; slot < SLOT_COUNT; slot++) free(material->images[slot]);
    }
    cJSON_Delete(import->json);
    document_free(&import->document);
    free(import->materials.items);
    free(import->contents.items);
    free(import->warnings.items);
    free(import->undrawn.items);
}
