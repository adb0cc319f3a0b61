/* glTF's skins and animations. */
#include "import/gltf.h"

Run gltf_skin(Gltf *gltf, GltfItem *skin) {
    if (skin->run.count) return skin->run;
    gltf_at(gltf, GLTF_SKINS, gltf_index(gltf, GLTF_SKINS, skin));
    ModelTables *tables = &gltf->document->tables;
    Json joints = json_member(skin->json, "joints");
    Elements matrices =
        gltf_elements(gltf, gltf_item(gltf, GLTF_ACCESSORS, json_member(skin->json, "inverseBindMatrices")));
    int count = cJSON_GetArraySize(joints);
    if (count == 0) gltf_fail(gltf, "it has no joints");
    if (matrices.numbers && (matrices.width != 16 || matrices.count < (size_t)count))
        gltf_fail(gltf, "it has %d joints, but its accessor does not have as many inverse bind matrices", count);
    skin->run.first = (uint32_t)tables->joints.count;
    JSON_EACH(value, joints) {
        const GltfItem *node = gltf_item(gltf, GLTF_NODES, value);
        if (!node) gltf_fail(gltf, "a joint is missing");
        if (!node || gltf->failed) break;
        Joint joint = {node->made, PLACEMENT_IDENTITY};
        for (size_t i = 0; matrices.numbers && i < 12; i++) {
            float number = matrices.numbers[16 * (size_t)skin->run.count + i / 3 * 4 + i % 3];
            if (!isfinite(number)) gltf_fail(gltf, "an inverse bind matrix is not a number");
            joint.joint_from_mesh.m[i % 3][i / 3] = number;
        }
        skin->run.count++;
        if (!gltf->failed) gltf_check(gltf, ARRAY_PUSH(tables->joints, joint, gltf->error));
    }
    return skin->run;
}

/* Channels share the numbers of an accessor. */
static Run numbers_of(Gltf *gltf, GltfItem *accessor) {
    Elements elements = gltf_elements(gltf, accessor);
    if (!elements.numbers) return (Run){0};
    if (!accessor->run.count)
        gltf_check(gltf, document_add_numbers(gltf->document, elements.numbers, elements.count * elements.width,
                                              &accessor->run, gltf->error));
    return accessor->run;
}

static void read_channel(Gltf *gltf, Json json, const Json *samplers, size_t sampler_count) {
    static const char *const paths[] = {"translation", "rotation", "scale", "weights"};
    static const char *const modes[] = {"LINEAR", "STEP", "CUBICSPLINE"};
    Json target = json_member(json, "target");
    const GltfItem *node = gltf_item(gltf, GLTF_NODES, json_member(target, "node"));
    size_t path = 0, mode = 0, index = gltf_size(gltf, json, "sampler");
    while (path < COUNT_OF(paths) && !json_text_is(target, "path", paths[path])) path++;
    if (path == COUNT_OF(paths)) model_undrawn(gltf->import, "the animation of anything but nodes and morph targets");
    if (!node || node->made == NO_ITEM || path == COUNT_OF(paths)) return;
    if (index >= sampler_count) {
        gltf_fail(gltf, "it names sampler %zu, which is out of range: the animation has %zu", index, sampler_count);
        return;
    }
    Json sampler = samplers[index];
    while (json_member(sampler, "interpolation") && mode < COUNT_OF(modes) &&
           !json_text_is(sampler, "interpolation", modes[mode]))
        mode++;
    if (mode == COUNT_OF(modes)) gltf_fail(gltf, "its interpolation is unknown");
    const uint32_t widths[] = {3, 4, 3, gltf->document->tables.nodes.items[node->made].morph_weights.count};
    Channel channel = {.node = node->made, .path = path, .interpolation = mode, .width = widths[path]};
    if (channel.width == 0) return;
    channel.times = numbers_of(gltf, gltf_required(gltf, GLTF_ACCESSORS, sampler, "input"));
    Run values = numbers_of(gltf, gltf_required(gltf, GLTF_ACCESSORS, sampler, "output"));
    size_t needed = (size_t)channel.times.count * channel.width * (mode == INTERPOLATE_CUBIC ? 3 : 1);
    if (values.count != needed)
        gltf_fail(gltf, "its %u keys need %zu numbers, but its output accessor has %u", channel.times.count, needed,
                  values.count);
    channel.values = values.first;
    if (!gltf->failed) gltf_check(gltf, document_add_channel(gltf->document, channel, gltf->error));
}

void gltf_read_clips(Gltf *gltf) {
    for (int i = 0; i < gltf->lists[GLTF_ANIMATIONS].count; i++) {
        Json json = gltf->lists[GLTF_ANIMATIONS].items[i].json;
        Json list = json_member(json, "samplers"), channels = json_member(json, "channels");
        Json *samplers = gltf_allocate(gltf, (size_t)cJSON_GetArraySize(list), sizeof(void *));
        if (!samplers || !gltf_check(gltf, document_add_clip(gltf->document, json_text(json, "name"), gltf->error)))
            return;
        size_t count = 0, number = 0;
        JSON_EACH(sampler, list) samplers[count++] = sampler;
        gltf_at(gltf, GLTF_ANIMATIONS, i);
        size_t length = strlen(gltf->place);
        JSON_EACH(channel, channels) {
            snprintf(gltf->place + length, sizeof gltf->place - length, ", channel %zu", number++);
            read_channel(gltf, channel, samplers, count);
        }
    }
}
