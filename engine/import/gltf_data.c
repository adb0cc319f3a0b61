/* The values of a glTF file: its JSON's numbers and references, buffers and accessors. */
#include "import/gltf.h"

#include "base/file.h"
#include "base/isolate.h"

#include <stdarg.h>

enum { INT8 = 5120, UINT8, INT16, UINT16, UINT32 = 5125, FLOAT32 };

static const struct {
    const char *key, *noun;
} lists[GLTF_LISTS] = {
    {"accessors", "accessor"}, {"animations", "animation"}, {"buffers", "buffer"},   {"bufferViews", "buffer view"},
    {"cameras", "camera"},     {"images", "image"},         {"lights", "light"},     {"materials", "material"},
    {"meshes", "mesh"},        {"nodes", "node"},           {"samplers", "sampler"}, {"scenes", "scene"},
    {"skins", "skin"},         {"textures", "texture"}};

bool gltf_check(Gltf *gltf, bool ok) {
    if (!ok && !gltf->failed && gltf->place[0]) error_prefix(gltf->error, "%s", gltf->place);
    gltf->failed |= !ok;
    return ok;
}

bool gltf_fail(Gltf *gltf, const char *format, ...) {
    if (gltf->failed) return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(gltf->error->message, sizeof gltf->error->message, format, arguments);
    va_end(arguments);
    return gltf_check(gltf, false);
}

void *gltf_allocate(Gltf *gltf, size_t count, size_t size) {
    void *memory = gltf->failed ? NULL : document_allocate(gltf->document, count, size, gltf->error);
    gltf_check(gltf, memory != NULL);
    return memory;
}

void gltf_index_lists(Gltf *gltf, Json root) {
    for (GltfList list = 0; list < GLTF_LISTS; list++) {
        Json array =
            json_member(list == GLTF_LIGHTS ? json_extension(root, "KHR_lights_punctual") : root, lists[list].key);
        if (array && !cJSON_IsArray(array)) gltf_fail(gltf, "'%s' is not a list", lists[list].key);
        GltfItem *items = gltf->lists[list].items =
            gltf_allocate(gltf, (size_t)cJSON_GetArraySize(array), sizeof *items);
        if (!items) return;
        JSON_EACH(json, array) items[gltf->lists[list].count++] = (GltfItem){json, .made = NO_ITEM};
    }
}

void gltf_at(Gltf *gltf, GltfList list, int index) {
    const char *name = json_text(gltf->lists[list].items[index].json, "name");
    snprintf(gltf->place, sizeof gltf->place, name ? "%s %d ('%.100s')" : "%s %d", lists[list].noun, index, name);
}

double gltf_number(Gltf *gltf, Json object, const char *key, double otherwise) {
    Json value = json_member(object, key);
    if (cJSON_IsNumber(value) && fabs(value->valuedouble) <= FLT_MAX) return value->valuedouble;
    if (value && !cJSON_IsNull(value)) gltf_fail(gltf, "'%s' is not a number", key);
    return otherwise;
}

size_t gltf_size(Gltf *gltf, Json object, const char *key) {
    double value = gltf_number(gltf, object, key, 0);
    if (value >= 0 && value <= UINT32_MAX && value == floor(value)) return (size_t)value;
    gltf_fail(gltf, "'%s' is %g, which is out of range", key, value);
    return 0;
}

bool gltf_numbers(Gltf *gltf, Json object, const char *key, double *numbers, int count) {
    Json list = json_member(object, key);
    if (!list || cJSON_IsNull(list)) return false;
    bool ok = cJSON_IsArray(list) && cJSON_GetArraySize(list) >= count;
    JSON_EACH(value, list) ok = ok && cJSON_IsNumber(value) && fabs(value->valuedouble) <= FLT_MAX;
    if (!ok) return gltf_fail(gltf, "'%s' is not a list of %d numbers", key, count);
    for (Json value = list->child; count-- > 0; value = value->next) *numbers++ = value->valuedouble;
    return true;
}

GltfItem *gltf_item(Gltf *gltf, GltfList list, Json value) {
    if (!value || cJSON_IsNull(value) || gltf->failed) return NULL;
    double index = cJSON_IsNumber(value) ? value->valuedouble : NAN;
    if (index >= 0 && index < gltf->lists[list].count && index == floor(index))
        return &gltf->lists[list].items[(int)index];
    gltf_fail(gltf, "'%s' names %s %g, which is out of range: the file has %d",
              value->string        ? value->string
              : list == GLTF_NODES ? "a child or joint"
                                   : "it",
              lists[list].noun, index, gltf->lists[list].count);
    return NULL;
}

GltfItem *gltf_required(Gltf *gltf, GltfList list, Json object, const char *key) {
    GltfItem *item = gltf_item(gltf, list, json_member(object, key));
    if (!item) gltf_fail(gltf, "'%s' is missing", key);
    return item;
}

Span gltf_data_uri(Gltf *gltf, const char *uri) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t values[256] = {0}; /* plus 1 */
    for (size_t i = 0; digits[i]; i++) values[(uint8_t)digits[i]] = (uint8_t)(i + 1);
    const char *text = strstr(uri, ";base64,");
    if (!text) gltf_fail(gltf, "a data URI is not in base64");
    unsigned char *data = text ? gltf_allocate(gltf, strlen(text), 1) : NULL;
    if (!data) return (Span){0};
    size_t size = 0;
    text += strlen(";base64,");
    for (unsigned bits = 0, held = 0; values[(uint8_t)*text]; text++) {
        bits = bits << 6U | (values[(uint8_t)*text] - 1U);
        held += 6;
        if (held >= 8) data[size++] = (unsigned char)(bits >> (held -= 8));
    }
    if (*text && *text != '=') gltf_fail(gltf, "a data URI is damaged");
    return (Span){data, size};
}

static Span read_beside(Gltf *gltf, const char *name) {
    Path folder = path_folder(gltf->import->path), found;
    Bytes file = {0};
    if (!gltf_check(gltf, path_find_loosely(name, &folder, 1, &found, gltf->error) &&
                              file_check_data(found.text, gltf->error) && file_read(found.text, &file, gltf->error) &&
                              ARRAY_PUSH(gltf->document->blocks, file.items, gltf->error))) {
        free(file.items);
        return (Span){0};
    }
    isolate_allow(file.count);
    return (Span){(const unsigned char *)file.items, file.count};
}

static Span buffer_bytes(Gltf *gltf, GltfItem *buffer) {
    if (!buffer) return (Span){0};
    if (buffer->bytes.data) return buffer->bytes;
    const char *uri = json_text(buffer->json, "uri");
    const Import *import = gltf->import;
    Span bytes = {(const unsigned char *)import->contents.items + import->binary_start, import->binary_size};
    if (uri) bytes = strncmp(uri, "data:", 5) == 0 ? gltf_data_uri(gltf, uri) : read_beside(gltf, uri);
    size_t size = gltf_size(gltf, buffer->json, "byteLength");
    if (bytes.size < size)
        gltf_fail(gltf, "buffer %d (%.60s) is cut off: it has %zu of %zu bytes", gltf_index(gltf, GLTF_BUFFERS, buffer),
                  uri ? uri : "in the file", bytes.size, size);
    return buffer->bytes = gltf->failed ? (Span){0} : bytes;
}

Span gltf_view(Gltf *gltf, const GltfItem *view) {
    if (!view) return (Span){0};
    if (view->bytes.data) return view->bytes;
    int number = gltf_index(gltf, GLTF_VIEWS, view);
    Json compression = json_extension(view->json, "EXT_meshopt_compression");
    Json place = compression ? compression : view->json;
    Span buffer = buffer_bytes(gltf, gltf_required(gltf, GLTF_BUFFERS, place, "buffer"));
    size_t offset = gltf_size(gltf, place, "byteOffset"), size = gltf_size(gltf, place, "byteLength");
    if (offset + size > buffer.size)
        gltf_fail(gltf, "buffer view %d is out of range: it ends at byte %zu of a buffer of %zu", number, offset + size,
                  buffer.size);
    if (gltf->failed) return (Span){0};
    Span bytes = {buffer.data + offset, size};
    if (!compression) return bytes;
    return gltf->lists[GLTF_VIEWS].items[number].bytes = gltf_meshopt(gltf, compression, bytes, number);
}

/* Where the elements of an accessor, or of one of its sparse lists, lie. */
typedef struct {
    const unsigned char *data; /* NULL for zeros */
    size_t type, size, stride;
} Layout;

static Layout layout_of(Gltf *gltf, const GltfItem *accessor, Json place, size_t type, size_t width, size_t count) {
    int number = gltf_index(gltf, GLTF_ACCESSORS, accessor);
    if (type < INT8 || type > FLOAT32 || type == UINT32 - 1)
        gltf_fail(gltf, "accessor %d has the unknown component type %zu", number, type);
    Layout layout = {.type = type, .size = type <= UINT8 ? 1 : type <= UINT16 ? 2 : 4};
    const GltfItem *view = gltf_item(gltf, GLTF_VIEWS, json_member(place, "bufferView"));
    if (!view) return layout;
    Span bytes = gltf_view(gltf, view);
    size_t offset = gltf_size(gltf, place, "byteOffset");
    layout.stride = gltf_size(gltf, view->json, "byteStride");
    if (layout.stride == 0) layout.stride = width * layout.size;
    size_t end = count ? offset + (count - 1) * layout.stride + width * layout.size : offset;
    if (end > bytes.size)
        gltf_fail(gltf, "accessor %d is out of range: it ends at byte %zu of a buffer view of %zu", number, end,
                  bytes.size);
    if (!gltf->failed) layout.data = bytes.data + offset;
    return layout;
}

static double component(const Layout *layout, size_t element, size_t place) {
    if (!layout->data) return 0;
    const unsigned char *at = layout->data + element * layout->stride + place * layout->size;
    union {
        int16_t int16;
        uint16_t uint16;
        uint32_t uint32;
        float float32;
    } value;
    if (layout->size == 1) return layout->type == INT8 ? (int8_t)*at : *at;
    if (layout->size == 2) {
        memcpy(&value, at, 2);
        return layout->type == INT16 ? value.int16 : value.uint16;
    }
    memcpy(&value, at, 4);
    return layout->type == UINT32 ? (double)value.uint32 : (double)value.float32;
}

size_t gltf_width(Gltf *gltf, const GltfItem *accessor) {
    static const char *const types[] = {[1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4", [16] = "MAT4"};
    for (size_t width = 1; width < COUNT_OF(types); width++)
        if (types[width] && json_text_is(accessor->json, "type", types[width])) return width;
    gltf_fail(gltf, "accessor %d has a type that does not suit its use", gltf_index(gltf, GLTF_ACCESSORS, accessor));
    return 1;
}

double gltf_unit(Gltf *gltf, const GltfItem *accessor) {
    static const double units[] = {INT8_MAX, UINT8_MAX, INT16_MAX, UINT16_MAX};
    size_t type = gltf_size(gltf, accessor->json, "componentType");
    return cJSON_IsTrue(json_member(accessor->json, "normalized")) && type >= INT8 && type <= UINT16
               ? units[type - INT8]
               : 1;
}

static void store(void *result, size_t at, double value, double unit, bool as_indices) {
    if (as_indices) ((uint32_t *)result)[at] = value >= 0 && value <= UINT32_MAX ? (uint32_t)value : UINT32_MAX;
    else ((float *)result)[at] = (float)(unit == 1 ? value : MAX(value / unit, -1));
}

/* Gives floats or indices. */
static void *read_accessor(Gltf *gltf, const GltfItem *accessor, size_t width, size_t count, bool as_indices) {
    int number = gltf_index(gltf, GLTF_ACCESSORS, accessor);
    if (count > 3 * (size_t)LIMIT_TRIANGLES)
        gltf_fail(gltf, "accessor %d is out of range: it has %zu elements", number, count);
    size_t type = gltf_size(gltf, accessor->json, "componentType");
    double unit = gltf_unit(gltf, accessor);
    Layout layout = layout_of(gltf, accessor, accessor->json, type, width, count);
    void *result = gltf_allocate(gltf, count * width, sizeof(float));
    for (size_t i = 0; result && layout.data && i < count; i++)
        for (size_t k = 0; k < width; k++) store(result, i * width + k, component(&layout, i, k), unit, as_indices);
    Json sparse = json_member(accessor->json, "sparse"), indices = json_member(sparse, "indices");
    size_t changed = gltf_size(gltf, sparse, "count");
    if (changed > count) gltf_fail(gltf, "accessor %d has more sparse values than elements", number);
    if (!changed || gltf->failed) return gltf->failed ? NULL : result;
    Layout places = layout_of(gltf, accessor, indices, gltf_size(gltf, indices, "componentType"), 1, changed);
    Layout values = layout_of(gltf, accessor, json_member(sparse, "values"), type, width, changed);
    for (size_t i = 0; i < changed && !gltf->failed; i++) {
        double place = component(&places, i, 0);
        if (!(place >= 0 && place < (double)count))
            gltf_fail(gltf, "accessor %d has a sparse index out of range", number);
        for (size_t k = 0; k < width && !gltf->failed; k++)
            store(result, (size_t)place * width + k, component(&values, i, k), unit, as_indices);
    }
    return gltf->failed ? NULL : result;
}

Elements gltf_elements(Gltf *gltf, GltfItem *accessor) {
    if (!accessor) return (Elements){0};
    size_t count = gltf_size(gltf, accessor->json, "count"), width = gltf_width(gltf, accessor);
    if (!accessor->numbers) accessor->numbers = read_accessor(gltf, accessor, width, count, false);
    return gltf->failed ? (Elements){0} : (Elements){accessor->numbers, count, width};
}

uint32_t *gltf_indices(Gltf *gltf, const GltfItem *accessor, size_t *count) {
    *count = gltf_size(gltf, accessor->json, "count");
    return read_accessor(gltf, accessor, 1, *count, true);
}
