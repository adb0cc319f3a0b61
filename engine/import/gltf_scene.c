/* glTF's nodes, with their cameras and lights. */
#include "import/gltf.h"

typedef struct {
    Gltf gltf;
    int *parents;              /* of each of the file's nodes */
    uint8_t *marks;            /* for the search for cycles */
    ARRAY(GltfItem *) sources; /* for each node of the document, the file's node if its contents count, or NULL */
} Reader;

enum { UNSEEN, ON_PATH, DONE };

static void check_tree(Reader *reader, int index, int depth) {
    Gltf *gltf = &reader->gltf;
    if (reader->marks[index] == DONE || gltf->failed) return;
    gltf_at(gltf, GLTF_NODES, index);
    if (reader->marks[index] == ON_PATH) gltf_fail(gltf, "it is its own ancestor: the nodes form a cycle");
    if (depth > LIMIT_NODE_DEPTH) gltf_fail(gltf, "nodes are nested deeper than the limit of %d", LIMIT_NODE_DEPTH);
    reader->marks[index] = ON_PATH;
    Json children = json_member(gltf->lists[GLTF_NODES].items[index].json, "children");
    JSON_EACH(value, children) {
        gltf_at(gltf, GLTF_NODES, index);
        const GltfItem *child = gltf_item(gltf, GLTF_NODES, value);
        if (!child) continue;
        reader->parents[gltf_index(gltf, GLTF_NODES, child)] = index;
        check_tree(reader, gltf_index(gltf, GLTF_NODES, child), depth + 1);
    }
    reader->marks[index] = DONE;
}

/* In floats. The keys of stored transfers depend on every bit of the single mesh that is made with these. */
static Placement placement_of(const Transform *transform) {
    const double *q = transform->rotation;
    float x = (float)q[0], y = (float)q[1], z = (float)q[2], w = (float)q[3];
    const float turn[3][3] = {{1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)},
                              {2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)},
                              {2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)}};
    Placement placement;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            placement.m[row][column] = turn[row][column] * (float)transform->scale[column];
        placement.m[row][3] = (float)transform->position[row];
    }
    return placement;
}

static Placement read_transform(Gltf *gltf, Json json, Transform *transform) {
    double matrix[16];
    *transform = TRANSFORM_IDENTITY;
    if (gltf_numbers(gltf, json, "matrix", matrix, 16)) {
        Placement placement;
        for (int i = 0; i < 12; i++) placement.m[i % 3][i / 3] = matrix[i / 3 * 4 + i % 3];
        *transform = placement_decompose(&placement);
        for (int i = 0; i < 12; i++) placement.m[i % 3][i / 3] = (float)placement.m[i % 3][i / 3];
        return placement;
    }
    gltf_numbers(gltf, json, "translation", transform->position, 3);
    gltf_numbers(gltf, json, "rotation", transform->rotation, 4);
    gltf_numbers(gltf, json, "scale", transform->scale, 3);
    return placement_of(transform);
}

static int add_node(Reader *reader, ModelNode node, const Placement *placement, GltfItem *source) {
    Gltf *gltf = &reader->gltf;
    if (gltf->failed || !gltf_check(gltf, document_add_node(gltf->document, node, placement, gltf->error) &&
                                              ARRAY_PUSH(reader->sources, source, gltf->error)))
        return NO_ITEM;
    return (int)gltf->document->tables.nodes.count - 1;
}

static Run read_weights(Gltf *gltf, Json node, const GltfItem *mesh) {
    Run primitives = gltf->document->meshes.items[mesh->made], run = {0};
    size_t count = 0, at = 0;
    for (size_t i = 0; i < primitives.count; i++)
        count = MAX(count, gltf->document->primitives.items[primitives.first + i].target_count);
    float *weights = count ? gltf_allocate(gltf, count, sizeof *weights) : NULL;
    if (!weights) return run;
    Json given = json_member(json_member(node, "weights") ? node : mesh->json, "weights");
    JSON_EACH(value, given) {
        if (at < count) weights[at++] = (float)cJSON_GetNumberValue(value);
    }
    gltf_check(gltf, document_add_numbers(gltf->document, weights, count, &run, gltf->error));
    return run;
}

/* EXT_mesh_gpu_instancing: each instance becomes a child of the node. */
static void add_instances(Reader *reader, Json attributes, ModelNode instance) {
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    Gltf *gltf = &reader->gltf;
    Elements lists[3];
    size_t count = 0;
    for (size_t k = 0; k < 3; k++) {
        lists[k] = gltf_elements(gltf, gltf_item(gltf, GLTF_ACCESSORS, json_member(attributes, names[k])));
        if (lists[k].numbers &&
            (lists[k].width != (k == 1 ? 4 : 3) || !lists[k].count || (count && count != lists[k].count)))
            gltf_fail(gltf, "the accessor of its instances' %s has the wrong type or count", names[k]);
        count = MAX(count, lists[k].count);
    }
    for (size_t i = 0; i < count && !gltf->failed; i++) {
        instance.rest = TRANSFORM_IDENTITY;
        double *const parts[] = {instance.rest.position, instance.rest.rotation, instance.rest.scale};
        for (size_t k = 0; k < 3; k++)
            for (size_t c = 0; lists[k].numbers && c < lists[k].width; c++)
                parts[k][c] = lists[k].numbers[i * lists[k].width + c];
        Placement placement = placement_of(&instance.rest);
        add_node(reader, instance, &placement, NULL);
    }
}

static void read_mesh_of(Reader *reader, const GltfItem *item, int index) {
    Gltf *gltf = &reader->gltf;
    gltf_at(gltf, GLTF_NODES, gltf_index(gltf, GLTF_NODES, item));
    GltfItem *mesh = gltf_item(gltf, GLTF_MESHES, json_member(item->json, "mesh"));
    if (gltf_mesh(gltf, mesh) == NO_ITEM) return;
    gltf_at(gltf, GLTF_NODES, gltf_index(gltf, GLTF_NODES, item));
    Run weights = read_weights(gltf, item->json, mesh);
    Json instances = json_member(json_extension(item->json, "EXT_mesh_gpu_instancing"), "attributes");
    if (instances) {
        add_instances(reader, instances, (ModelNode){.parent = index, .mesh = mesh->made, .morph_weights = weights});
        if (weights.count) model_undrawn(gltf->import, "the animation of instances' morph targets");
    } else {
        gltf->document->tables.nodes.items[index].mesh = mesh->made;
        gltf->document->tables.nodes.items[index].morph_weights = weights;
    }
}

/* A tree that is not `shown` is there only for its joints. */
static void read_tree(Reader *reader, GltfItem *item, int parent, bool shown, int depth) {
    Gltf *gltf = &reader->gltf;
    if (!item || gltf->failed) return;
    gltf_at(gltf, GLTF_NODES, gltf_index(gltf, GLTF_NODES, item));
    if (depth > LIMIT_NODE_DEPTH) gltf_fail(gltf, "nodes are nested deeper than the limit of %d", LIMIT_NODE_DEPTH);
    ModelNode node = {.parent = parent, .mesh = NO_ITEM};
    Placement placement = read_transform(gltf, item->json, &node.rest);
    if (!gltf->failed)
        gltf_check(gltf, document_add_name(gltf->document, json_text(item->json, "name"), &node.name, gltf->error));
    int index = add_node(reader, node, &placement, shown ? item : NULL);
    if (item->made == NO_ITEM) item->made = index;
    Json children = json_member(item->json, "children");
    JSON_EACH(child, children) read_tree(reader, gltf_item(gltf, GLTF_NODES, child), index, shown, depth + 1);
    if (shown) read_mesh_of(reader, item, index);
}

static void read_nodes(Reader *reader) {
    Gltf *gltf = &reader->gltf;
    int count = gltf->lists[GLTF_NODES].count;
    reader->parents = gltf_allocate(gltf, (size_t)count, sizeof *reader->parents);
    if (!(reader->marks = gltf_allocate(gltf, (size_t)count, 1))) return;
    for (int i = 0; i < count; i++) reader->parents[i] = NO_ITEM;
    for (int i = 0; i < count; i++) check_tree(reader, i, 0);
    gltf->place[0] = 0;
    const GltfItem *scene = gltf_item(gltf, GLTF_SCENES, json_member(gltf->import->json, "scene"));
    if (!scene && gltf->lists[GLTF_SCENES].count) scene = gltf->lists[GLTF_SCENES].items;
    Json roots = scene ? json_member(scene->json, "nodes") : NULL;
    JSON_EACH(root, roots) {
        gltf_at(gltf, GLTF_SCENES, gltf_index(gltf, GLTF_SCENES, scene));
        read_tree(reader, gltf_item(gltf, GLTF_NODES, root), NO_ITEM, true, 0);
    }
    for (int i = 0; !scene && i < count; i++)
        if (reader->parents[i] == NO_ITEM) read_tree(reader, &gltf->lists[GLTF_NODES].items[i], NO_ITEM, true, 0);
}

static void read_skin_of(Reader *reader, size_t index) {
    Gltf *gltf = &reader->gltf;
    const GltfItem *source = reader->sources.items[index];
    if (!source || gltf->document->tables.nodes.items[index].mesh == NO_ITEM) return;
    gltf_at(gltf, GLTF_NODES, gltf_index(gltf, GLTF_NODES, source));
    GltfItem *skin = gltf_item(gltf, GLTF_SKINS, json_member(source->json, "skin"));
    if (!skin) return;
    Json joints = json_member(skin->json, "joints");
    JSON_EACH(value, joints) {
        gltf_at(gltf, GLTF_SKINS, gltf_index(gltf, GLTF_SKINS, skin));
        const GltfItem *joint = gltf_item(gltf, GLTF_NODES, value);
        if (!joint || joint->made != NO_ITEM) continue;
        int top = gltf_index(gltf, GLTF_NODES, joint);
        while (reader->parents[top] != NO_ITEM) top = reader->parents[top];
        read_tree(reader, &gltf->lists[GLTF_NODES].items[top], NO_ITEM, false, 0);
    }
    Run run = gltf_skin(gltf, skin);
    gltf->document->tables.nodes.items[index].joints = run;
}

/* A quantized mesh with a skin has its scale and offset in the skin's matrices, not in its node. So a single mesh takes
 * it as its first joint would carry it. */
static void attach_to_first_joint(Reader *reader, size_t index) {
    Gltf *gltf = &reader->gltf;
    ModelTables *tables = &gltf->document->tables;
    read_skin_of(reader, index);
    ModelNode *node = &tables->nodes.items[index];
    if (gltf->failed || node->joints.count == 0) return;
    Joint joint = tables->joints.items[node->joints.first];
    ModelNode carried = {.parent = joint.node, .mesh = node->mesh};
    node->mesh = NO_ITEM;
    add_node(reader, carried, &joint.joint_from_mesh, NULL);
}

/* Its own, or else that of a node which holds nothing else. */
static uint32_t name_on_node(Gltf *gltf, Json json, int index) {
    uint32_t name = 0;
    if (!gltf->failed) gltf_check(gltf, document_add_name(gltf->document, json_text(json, "name"), &name, gltf->error));
    const ModelNode *node = &gltf->document->tables.nodes.items[index];
    return name || node->mesh != NO_ITEM ? name : node->name;
}

static void read_camera(Gltf *gltf, Json json, int node) {
    bool orthographic = json_text_is(json, "type", "orthographic");
    Json lens = json_member(json, orthographic ? "orthographic" : "perspective");
    ModelCamera camera = {name_on_node(gltf, json, node), node, .forward = {0, 0, -1}, .up = {0, 1, 0}};
    camera.fov = gltf_number(gltf, lens, "yfov", NAN) / radians(1);
    camera.height = 2 * fabs(gltf_number(gltf, lens, "ymag", NAN));
    camera.near = gltf_number(gltf, lens, "znear", NAN);
    camera.far = gltf_number(gltf, lens, "zfar", NAN);
    if (!((orthographic ? camera.height : camera.fov) > 0))
        gltf_fail(gltf, "it has no '%s' above 0", orthographic ? "ymag" : "yfov");
    if (!gltf->failed) gltf_check(gltf, document_add_camera(gltf->document, camera, gltf->error));
}

static void read_light(Gltf *gltf, Json json, int node) {
    ModelLight light = {name_on_node(gltf, json, node), node, .direction = {0, 0, -1}, .color = {1, 1, 1}};
    if (json_text_is(json, "type", "spot")) light.kind = LIGHT_SPOT;
    else if (json_text_is(json, "type", "point")) light.kind = LIGHT_POINT;
    else if (!json_text_is(json, "type", "directional")) gltf_fail(gltf, "its type is unknown");
    gltf_numbers(gltf, json, "color", light.color, 3);
    light.intensity = gltf_number(gltf, json, "intensity", 1);
    if (light.kind != LIGHT_DIRECTIONAL && gltf_number(gltf, json, "range", 0) > 0)
        model_undrawn(gltf->import, "the range of lights (they reach without end)");
    double inner = gltf_number(gltf, json_member(json, "spot"), "innerConeAngle", 0);
    double outer = gltf_number(gltf, json_member(json, "spot"), "outerConeAngle", GLM_PI / 4);
    if (!gltf->failed) gltf_check(gltf, document_add_light(gltf->document, light, inner, outer, gltf->error));
}

typedef struct {
    int item, node;
} Use;

static int by_item(const void *left, const void *right) {
    const Use *a = left, *b = right;
    return a->item != b->item ? a->item - b->item : a->node - b->node;
}

/* Reads the cameras or the lights in the order of the file's list, once for each node that uses them. */
static void read_uses(Reader *reader, GltfList list, void (*read)(Gltf *, Json, int node)) {
    Gltf *gltf = &reader->gltf;
    Use *uses = gltf_allocate(gltf, reader->sources.count, sizeof *uses);
    size_t count = 0;
    for (size_t i = 0; uses && i < reader->sources.count; i++) {
        const GltfItem *source = reader->sources.items[i];
        if (!source) continue;
        gltf_at(gltf, GLTF_NODES, gltf_index(gltf, GLTF_NODES, source));
        const GltfItem *item =
            gltf_item(gltf, list,
                      list == GLTF_CAMERAS ? json_member(source->json, "camera")
                                           : json_member(json_extension(source->json, "KHR_lights_punctual"), "light"));
        if (item) uses[count++] = (Use){gltf_index(gltf, list, item), (int)i};
    }
    if (count) qsort(uses, count, sizeof *uses, by_item);
    for (size_t i = 0; i < count; i++) {
        gltf_at(gltf, list, uses[i].item);
        read(gltf, gltf->lists[list].items[uses[i].item].json, uses[i].node);
    }
}

/* It comes after the file's own. */
static bool add_absent_material(Document *document, Error *error) {
    for (size_t i = 0; i < document->primitives.count; i++)
        document->primitives.items[i].material = MIN(document->primitives.items[i].material, document->materials.count);
    return ARRAY_PUSH(document->materials, model_no_material(), error);
}

bool model_read_gltf(Import *import, Error *error) {
    Json version = json_member(json_member(import->json, "asset"), "version");
    if (cJSON_IsString(version) ? version->valuestring[0] == '1' : cJSON_GetNumberValue(version) == 1)
        return model_read_assimp(import, error);
    Reader reader = {.gltf = {import, &import->document, error}};
    Gltf *gltf = &reader.gltf;
    gltf_index_lists(gltf, import->json);
    read_nodes(&reader);
    if (import->whole_scene) {
        for (size_t i = 0; i < reader.sources.count; i++) read_skin_of(&reader, i);
        read_uses(&reader, GLTF_CAMERAS, read_camera);
        read_uses(&reader, GLTF_LIGHTS, read_light);
        gltf_read_clips(gltf);
    } else {
        if (gltf->lists[GLTF_ANIMATIONS].count) model_undrawn(import, "animation");
        if (gltf->lists[GLTF_SKINS].count) model_undrawn(import, "skinning");
        bool quantized = gltf_is_quantized(gltf);
        for (size_t i = 0; quantized && i < reader.sources.count; i++) attach_to_first_joint(&reader, i);
    }
    free(reader.sources.items);
    return !gltf->failed && add_absent_material(&import->document, error);
}
