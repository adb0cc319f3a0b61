/* What Assimp does not tell of a glTF file: whether it is whole, and which extensions it uses. */
#include "import/model_import.h"

enum { COMPONENT_BYTE = 5121, COMPONENT_SHORT = 5123, COMPONENT_FLOAT = 5126 };

typedef struct {
    const char *start;
    int length;
} Span;

static bool span_is(Span span, const char *text) {
    return strlen(text) == (size_t)span.length && memcmp(span.start, text, strlen(text)) == 0;
}

static bool weigh_extension(Import *import, Span name, bool required, Error *error) {
    static const char *const understood[] = {"KHR_draco_mesh_compression", "KHR_texture_transform",
                                             "KHR_materials_pbrSpecularGlossiness", "KHR_xmp_json_ld",
                                             "FB_ngon_encoding"};
    for (size_t i = 0; i < COUNT_OF(understood); i++)
        if (span_is(name, understood[i])) return true;
    char text[100];
    snprintf(text, sizeof text, "%.*s", name.length, name.start);
    if (required)
        return FAIL(error, "%s needs the glTF extension %s, which cannot be read; export the model without it",
                    import->path, text);
    model_undrawn(import, text);
    return true;
}

static bool holds(const char *start, const char *end, const char *text) {
    return memmem(start, (size_t)(end - start), text, strlen(text));
}

/* Assimp takes every pair of numbers for floats. The accessor is the text between its braces. */
static void weigh_accessor(Import *import, const char *start, const char *end) {
    const char *key = memmem(start, (size_t)(end - start), "\"componentType\"", 15);
    if (!key || !holds(start, end, "\"VEC2\"")) return;
    long type = strtol(key + 15 + strspn(key + 15, " \t\r\n:"), NULL, 10);
    if (type == COMPONENT_FLOAT) return;
    int bytes = type == COMPONENT_BYTE ? 1 : type == COMPONENT_SHORT ? 2 : -1;
    import->uv_bytes = import->uv_bytes == 0 || import->uv_bytes == bytes ? bytes : -1;
    if (import->uv_bytes < 0) model_undrawn(import, "texture coordinates stored as signed or mixed integers");
}

/* Assimp passes over the set of UVs that a transform names, which matters only if there are several. */
static void weigh_transforms(Import *import, const char *at, const char *end) {
    static const char name[] = "\"KHR_texture_transform\"";
    if (!holds(at, end, "\"TEXCOORD_1\"")) return;
    while ((at = memmem(at, (size_t)(end - at), name, sizeof name - 1))) {
        at += sizeof name - 1;
        const char *close = at[strspn(at, " \t\r\n")] == ':' ? memchr(at, '}', (size_t)(end - at)) : NULL;
        if (close && holds(at, close, "\"texCoord\"")) model_undrawn(import, "the texCoord of KHR_texture_transform");
    }
}

/* Follows only strings and brackets; Assimp checks the rest. */
static bool scan_json(Import *import, const char *at, const char *end, Error *error) {
    Span key = {"", 0};
    const char *item = at;
    weigh_transforms(import, at, end);
    for (long depth = 0; at < end; at++) {
        if (depth == 0 && *at != '{' && !strchr(" \t\r\n", *at))
            return FAIL(error, "%s is not a glTF model", import->path);
        if (*at == '{' && depth == 2) item = at;
        if (*at == '}' && depth == 3 && span_is(key, "accessors")) weigh_accessor(import, item, at);
        if (*at == '{' || *at == '[') depth++;
        if ((*at == '}' || *at == ']') && --depth == 0) return true;
        if (*at != '"') continue;
        const char *start = ++at;
        while (at < end && *at != '"') at += *at == '\\' && at + 1 < end ? 2 : 1;
        if (at == end) break;
        Span text = {start, (int)(at - start)};
        bool required = span_is(key, "extensionsRequired");
        if (depth == 1) key = text;
        else if ((required || span_is(key, "extensionsUsed")) && !weigh_extension(import, text, required, error))
            return false;
    }
    return FAIL(error, "%s is cut off: its JSON does not end", import->path);
}

bool model_prepare_gltf(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    if (strncmp(file->items, "glTF", 4) != 0)
        return model_prepare_text(import, error) && scan_json(import, file->items, file->items + file->count, error);
    struct {
        uint32_t magic, version, size, json_size, json_magic;
    } header;
    if (file->count < sizeof header) return FAIL(error, "%s is cut off", import->path);
    memcpy(&header, file->items, sizeof header);
    if (header.size > file->count || header.json_size > file->count - sizeof header)
        return FAIL(error, "%s is cut off: it has %zu of %u bytes", import->path, file->count, header.size);
    const char *json = file->items + sizeof header;
    return scan_json(import, json, json + header.json_size, error);
}
