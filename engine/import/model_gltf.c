/* A glTF file's container, its JSON and the extensions that it asks for. */
#include "import/gltf.h"

static bool weigh_extensions(Import *import, const char *list, bool required, Error *error) {
    static const char *const understood[] = {"KHR_draco_mesh_compression",
                                             "KHR_texture_transform",
                                             "KHR_materials_pbrSpecularGlossiness",
                                             "KHR_xmp_json_ld",
                                             "FB_ngon_encoding",
                                             "KHR_lights_punctual",
                                             "KHR_materials_emissive_strength",
                                             "KHR_materials_unlit",
                                             "KHR_mesh_quantization",
                                             "EXT_mesh_gpu_instancing",
                                             "EXT_meshopt_compression",
                                             "EXT_texture_webp"};
    Json names = json_member(import->json, list);
    JSON_EACH(json, names) {
        const char *name = cJSON_GetStringValue(json);
        size_t i = 0;
        while (name && i < COUNT_OF(understood) && strcmp(name, understood[i]) != 0) i++;
        if (i < COUNT_OF(understood)) continue;
        char text[100];
        snprintf(text, sizeof text, "%s", name);
        if (required)
            return FAIL(error, "%s needs the glTF extension %s, which cannot be read; export the model without it",
                        import->path, text);
        model_undrawn(import, text);
    }
    return true;
}

static bool parse(Import *import, const char *text, size_t size, Error *error) {
    size_t blank = strspn(text, " \t\r\n");
    if (blank >= size || text[blank] != '{') return FAIL(error, "%s is not a glTF model", import->path);
    const char *end = text;
    if (!(import->json = cJSON_ParseWithLengthOpts(text, size, &end, false))) {
        size_t line = 1;
        for (const char *at = text; at < end; at++) line += *at == '\n';
        return FAIL(error, "%s is cut off or damaged: its JSON goes wrong at line %zu", import->path, line);
    }
    return weigh_extensions(import, "extensionsRequired", true, error) &&
           weigh_extensions(import, "extensionsUsed", false, error);
}

bool model_prepare_gltf(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "glTF", 4) != 0)
        return model_prepare_text(import, error) && parse(import, file->items, file->count, error);
    struct {
        uint32_t magic, version, size, json_size, json_magic;
    } header;
    if (file->count < sizeof header) return FAIL(error, "%s is cut off", import->path);
    memcpy(&header, file->items, sizeof header);
    if (header.size > file->count || header.json_size > file->count - sizeof header)
        return FAIL(error, "%s is cut off: it has %zu of %u bytes", import->path, file->count, header.size);
    size_t next = (sizeof header + header.json_size + 3) / 4 * 4;
    if (next + 8 <= file->count && memcmp(file->items + next + 4, "BIN", 4) == 0) {
        uint32_t size;
        memcpy(&size, file->items + next, sizeof size);
        import->binary_start = next + 8;
        import->binary_size = MIN(size, file->count - import->binary_start);
    }
    return parse(import, file->items + sizeof header, header.json_size, error);
}
