/* glTF's meshes as primitives of triangles. */
#include "import/gltf.h"

enum { MODE_TRIANGLES = 4, MODE_STRIP, MODE_FAN };
enum { POSITION, NORMAL, TANGENT, UV, COLOR, JOINTS_0, WEIGHTS_0, JOINTS_1, WEIGHTS_1, ATTRIBUTES };

static Elements read_attribute(Gltf *gltf, Json attributes, const char *name) {
    return gltf_elements(gltf, gltf_item(gltf, GLTF_ACCESSORS, json_member(attributes, name)));
}

static void *fitting(Gltf *gltf, Elements elements, const char *name, size_t vertices, size_t width) {
    if (elements.numbers && elements.width != width) gltf_fail(gltf, "the accessor of %s has the wrong type", name);
    if (elements.numbers && elements.count < vertices)
        gltf_fail(gltf, "the accessor of %s has %zu elements, for %zu vertices", name, elements.count, vertices);
    return gltf->failed ? NULL : elements.numbers;
}

static const vec2s *upright_uvs(Gltf *gltf, const vec2s *given, size_t vertices) {
    vec2s *uvs = given ? gltf_allocate(gltf, vertices, sizeof *uvs) : NULL;
    for (size_t v = 0; uvs && v < vertices; v++) uvs[v] = VEC2(given[v].x, 1 - given[v].y);
    return uvs;
}

static void read_colors(Gltf *gltf, Elements given, Primitive *primitive) {
    size_t width = given.width == 3 ? 3 : 4;
    const float *numbers = fitting(gltf, given, "COLOR_0", primitive->vertices, width);
    vec4s *colors = numbers ? gltf_allocate(gltf, primitive->vertices, sizeof *colors) : NULL;
    for (size_t v = 0; colors && v < primitive->vertices; v++) {
        memcpy(&colors[v], numbers + width * v, width * sizeof(float));
        primitive->has_alpha |= colors[v].w > 0; /* some exporters leave every alpha at 0 */
    }
    primitive->colors = colors;
}

static void read_influences(Gltf *gltf, Json attributes, const Elements *known, Primitive *primitive) {
    enum { MOST_SETS = 8 };
    const float *joints[MOST_SETS], *weights[MOST_SETS];
    size_t sets = 0, count = primitive->vertices;
    for (; sets < MOST_SETS; sets++) {
        const float **lists[] = {&joints[sets], &weights[sets]};
        for (size_t i = 0, at = JOINTS_0 + 2 * sets; i < 2; i++, at++) {
            char name[32];
            snprintf(name, sizeof name, "%s_%zu", i ? "WEIGHTS" : "JOINTS", sets);
            *lists[i] =
                fitting(gltf, at < ATTRIBUTES ? known[at] : read_attribute(gltf, attributes, name), name, count, 4);
        }
        if (!joints[sets] || !weights[sets]) break;
    }
    if (sets == 0 || !(primitive->influences = gltf_allocate(gltf, 4 * sets * count, sizeof(Influence)))) return;
    primitive->stride = 4 * sets;
    for (size_t v = 0; v < count; v++) {
        for (size_t i = 0; i < primitive->stride; i++) {
            float joint = joints[i / 4][4 * v + i % 4];
            primitive->influences[v * primitive->stride + i] = (Influence){
                joint >= 0 && joint < INT32_MAX / 2 ? (uint32_t)joint : INT32_MAX, weights[i / 4][4 * v + i % 4]};
        }
    }
}

static void read_targets(Gltf *gltf, Json list, Primitive *primitive) {
    MorphTarget *targets = gltf_allocate(gltf, (size_t)cJSON_GetArraySize(list), sizeof *targets);
    primitive->targets = targets;
    JSON_EACH(json, list) {
        if (!targets) return;
        MorphTarget *target = &targets[primitive->target_count++];
        target->positions =
            fitting(gltf, read_attribute(gltf, json, "POSITION"), "a morph target", primitive->vertices, 3);
        target->normals = fitting(gltf, read_attribute(gltf, json, "NORMAL"), "a morph target", primitive->vertices, 3);
        target->tangents =
            fitting(gltf, read_attribute(gltf, json, "TANGENT"), "a morph target", primitive->vertices, 3);
        if (json_member(json, "TEXCOORD_0") || json_member(json, "COLOR_0"))
            model_undrawn(gltf->import, "the morphing of UVs and colours");
    }
}

/* `listed` is NULL if the vertices are simply taken in order. */
static void list_triangles(Gltf *gltf, int mode, const uint32_t *listed, size_t count, Primitive *primitive) {
    size_t triangles = mode == MODE_TRIANGLES ? count / 3 : MAX(count, 2) - 2;
    uint32_t *indices = gltf_allocate(gltf, 3 * triangles, sizeof *indices);
    for (size_t t = 0; indices && t < triangles; t++) {
        const size_t corners[][3] = {
            {3 * t, 3 * t + 1, 3 * t + 2}, {t + t % 2, t + 1 - t % 2, t + 2}, {0, t + 1, t + 2}};
        for (size_t c = 0; c < 3; c++) {
            size_t corner = corners[mode - MODE_TRIANGLES][c];
            indices[3 * t + c] = listed ? listed[corner] : (uint32_t)corner;
            if (indices[3 * t + c] >= primitive->vertices) gltf_fail(gltf, "a face names a vertex that does not exist");
        }
    }
    primitive->indices = indices;
    primitive->triangles = triangles;
}

/* Some exporters leave out the flag on integers that can only be meant as fractions. */
static void assume_normalized(Gltf *gltf, Json attributes, const char *name) {
    const GltfItem *accessor = gltf_item(gltf, GLTF_ACCESSORS, json_member(attributes, name));
    if (accessor && !json_member(accessor->json, "normalized"))
        cJSON_AddTrueToObject((cJSON *)accessor->json, "normalized");
}

bool gltf_is_quantized(const Gltf *gltf) {
    Json names = json_member(gltf->import->json, "extensionsUsed");
    for (Json name = names ? names->child : NULL; name; name = name->next)
        if (cJSON_IsString(name) && strcmp(name->valuestring, "KHR_mesh_quantization") == 0) return true;
    return false;
}

static void read_primitive(Gltf *gltf, Json json, int mode, int material) {
    Json attributes = json_member(json, "attributes");
    char uv_name[32];
    snprintf(uv_name, sizeof uv_name, "TEXCOORD_%u",
             material == NO_ITEM ? 0 : gltf->document->materials.items[material].uv_set);
    const char *const names[ATTRIBUTES] = {
        "POSITION", "NORMAL",   "TANGENT",   json_member(attributes, uv_name) ? uv_name : "TEXCOORD_0",
        "COLOR_0",  "JOINTS_0", "WEIGHTS_0", "JOINTS_1",
        "WEIGHTS_1"};
    assume_normalized(gltf, attributes, names[COLOR]);
    if (!gltf_is_quantized(gltf)) assume_normalized(gltf, attributes, names[UV]);
    Elements given[ATTRIBUTES] = {0};
    size_t wanted = gltf->import->whole_scene ? ATTRIBUTES : JOINTS_0, corners = 0;
    const GltfItem *accessor = gltf_item(gltf, GLTF_ACCESSORS, json_member(json, "indices"));
    bool draco = json_extension(json, "KHR_draco_mesh_compression") != NULL;
    const uint32_t *listed = draco      ? gltf_draco(gltf, json, names, wanted, given, &corners)
                             : accessor ? gltf_indices(gltf, accessor, &corners)
                                        : NULL;
    for (size_t i = 0; i < wanted; i++)
        if (!given[i].numbers) given[i] = read_attribute(gltf, attributes, names[i]);
    size_t count = given[POSITION].count;
    Primitive primitive = {.vertices = count, .material = (size_t)material};
    primitive.positions = fitting(gltf, given[POSITION], "POSITION", count, 3);
    primitive.normals = fitting(gltf, given[NORMAL], "NORMAL", count, 3);
    primitive.tangents =
        primitive.normals && given[TANGENT].width == 4 ? fitting(gltf, given[TANGENT], "TANGENT", count, 4) : NULL;
    primitive.uvs = upright_uvs(gltf, fitting(gltf, given[UV], names[UV], count, 2), count);
    read_colors(gltf, given[COLOR], &primitive);
    list_triangles(gltf, draco ? MODE_TRIANGLES : mode, listed, listed ? corners : count, &primitive);
    if (gltf->import->whole_scene) {
        read_influences(gltf, attributes, given, &primitive);
        read_targets(gltf, json_member(json, "targets"), &primitive);
    } else if (json_member(json, "targets")) {
        model_undrawn(gltf->import, "morph targets");
    }
    if (!gltf->failed && primitive.triangles)
        gltf_check(gltf, ARRAY_PUSH(gltf->document->primitives, primitive, gltf->error));
}

int gltf_mesh(Gltf *gltf, GltfItem *mesh) {
    if (!mesh) return NO_ITEM;
    if (mesh->made != NO_ITEM) return mesh->made;
    Document *document = gltf->document;
    Run run = {.first = (uint32_t)document->primitives.count};
    Json primitives = json_member(mesh->json, "primitives");
    JSON_EACH(json, primitives) {
        gltf_at(gltf, GLTF_MESHES, gltf_index(gltf, GLTF_MESHES, mesh));
        double mode = gltf_number(gltf, json, "mode", MODE_TRIANGLES);
        if (!(mode >= 0 && mode <= MODE_FAN)) gltf_fail(gltf, "its mode %g is unknown", mode);
        if (mode < MODE_TRIANGLES) model_undrawn(gltf->import, "lines and points");
        if (gltf->failed || mode < MODE_TRIANGLES || !json_member(json_member(json, "attributes"), "POSITION"))
            continue;
        int material = gltf_material(gltf, gltf_item(gltf, GLTF_MATERIALS, json_member(json, "material")));
        gltf_at(gltf, GLTF_MESHES, gltf_index(gltf, GLTF_MESHES, mesh));
        read_primitive(gltf, json, (int)mode, material);
    }
    run.count = (uint32_t)document->primitives.count - run.first;
    if (gltf->failed || !gltf_check(gltf, ARRAY_PUSH(document->meshes, run, gltf->error))) return NO_ITEM;
    return mesh->made = (int)document->meshes.count - 1;
}
