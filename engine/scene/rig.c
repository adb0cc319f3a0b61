#include "scene/rig.h"

#include "base/hash.h"

static void destroy(Shared *shared) {
    Rig *rig = (Rig *)shared;
    for (size_t i = 0; rig->nodes && i < rig->model->tables.nodes.count; i++) shared_release(rig->nodes[i].posed);
    shared_release(rig->model);
    free(rig->nodes);
    free(rig->weights);
    free(rig->matrices);
    free(rig);
}

Rig *rig_new(Model *model, Object *root, Error *error) {
    Rig *rig = allocate(1, sizeof *rig, error);
    if (!rig) return NULL;
    const ModelTables *tables = &model->tables;
    *rig = (Rig){.model = shared_retain(model), .root = root, .switches = {true, true, true}};
    size_t weights = 0, joints = 0, bytes = tables->nodes.count * sizeof(RigNode);
    for (size_t i = 0; i < tables->nodes.count; i++) {
        const ModelNode *node = &tables->nodes.items[i];
        const Mesh *mesh = node->mesh == NO_ITEM ? NULL : model->meshes.items[node->mesh].mesh;
        weights += node->morph_weights.count;
        joints = MAX(joints, node->joints.count);
        if (mesh && (node->joints.count || node->morph_weights.count)) bytes += mesh->shared.bytes;
    }
    shared_start(&rig->shared, bytes, destroy);
    if (!(rig->nodes = allocate(tables->nodes.count + 1, sizeof *rig->nodes, error)) ||
        !(rig->weights = allocate(weights + 1, sizeof *rig->weights, error)) ||
        !(rig->matrices = allocate(joints + 1, sizeof *rig->matrices, error))) {
        shared_release(rig);
        return NULL;
    }
    for (size_t i = 0, at = 0; i < tables->nodes.count; at += tables->nodes.items[i++].morph_weights.count)
        rig->nodes[i].weights = rig->weights + at;
    root->rig = rig;
    root->node = NO_ITEM;
    return rig;
}

static void put_at_rest(Rig *rig, int index, ChannelPath path) {
    const ModelTables *tables = &rig->model->tables;
    const ModelNode *node = &tables->nodes.items[index];
    Object *object = rig->nodes[index].object;
    if (path == CHANNEL_POSITION) memcpy(object->position, node->rest.position, sizeof object->position);
    if (path == CHANNEL_ROTATION) degrees_from_quaternion(node->rest.rotation, object->rotation);
    if (path == CHANNEL_SCALE) memcpy(object->scale, node->rest.scale, sizeof object->scale);
    for (size_t i = 0; path == CHANNEL_WEIGHTS && i < node->morph_weights.count; i++)
        rig->nodes[index].weights[i] = tables->numbers.items[node->morph_weights.first + i];
}

void rig_bind(Rig *rig, size_t node, Object *object) {
    rig->nodes[node].object = object;
    object->rig = rig;
    object->node = (int)node;
    memcpy(object->shear, rig->model->tables.nodes.items[node].rest.shear, sizeof object->shear);
    for (ChannelPath path = CHANNEL_POSITION; path <= CHANNEL_WEIGHTS; path++) put_at_rest(rig, (int)node, path);
}

void rig_hand_down(Rig *rig) {
    const bool switches[] = {rig->root->casts_shadow, rig->root->receives_shadow, rig->root->baked};
    if (memcmp(switches, rig->switches, sizeof switches) == 0) return;
    memcpy(rig->switches, switches, sizeof switches);
    for (size_t i = 0; i < rig->model->tables.nodes.count; i++) {
        Object *object = rig->nodes[i].object;
        bool *own[] = {&object->casts_shadow, &object->receives_shadow, &object->baked};
        for (size_t k = 0; k < COUNT_OF(own); k++)
            if (!thing_given(&object->thing, own[k])) *own[k] = switches[k];
    }
}

static void mark_moving(RigNode *node) {
    node->moved_by_clip |= !node->object->moving;
    node->object->moving = true;
}

static bool is_moved_within(const Object *object, const Object *root) {
    while (object && object != root && !object->moving) object = object->parent;
    return object && object != root;
}

static void change_clip(Rig *rig, const Clip *clip) {
    const ModelTables *tables = &rig->model->tables;
    for (size_t i = 0; rig->clip && i < rig->clip->channels.count; i++) {
        const Channel *channel = &tables->channels.items[rig->clip->channels.first + i];
        put_at_rest(rig, channel->node, channel->path);
    }
    rig->clip = clip;
    for (RigNode *node = rig->nodes; node < rig->nodes + tables->nodes.count; node++) {
        if (node->moved_by_clip) node->object->moving = false;
        node->moved_by_clip = false;
    }
    for (size_t i = 0; i < clip->channels.count; i++) {
        const Channel *channel = &tables->channels.items[clip->channels.first + i];
        if (channel->moves) mark_moving(&rig->nodes[channel->node]);
    }
    for (size_t i = 0; i < tables->nodes.count; i++) {
        Run joints = tables->nodes.items[i].joints;
        for (size_t j = 0; j < joints.count && !rig->nodes[i].object->moving; j++)
            if (is_moved_within(rig->nodes[tables->joints.items[joints.first + j].node].object, rig->root))
                mark_moving(&rig->nodes[i]);
    }
}

void rig_pose(Rig *rig, const Clip *clip, double time) {
    const ModelTables *tables = &rig->model->tables;
    if (clip != rig->clip) change_clip(rig, clip);
    for (size_t i = 0; i < clip->channels.count; i++) {
        const Channel *channel = &tables->channels.items[clip->channels.first + i];
        RigNode *node = &rig->nodes[channel->node];
        double quaternion[4];
        double *const places[] = {node->object->position, quaternion, node->object->scale, node->weights};
        if (!channel->moves) {
            put_at_rest(rig, channel->node, channel->path);
            continue;
        }
        channel_sample(tables, channel, time, places[channel->path]);
        if (channel->path == CHANNEL_ROTATION) degrees_from_quaternion(quaternion, node->object->rotation);
    }
}

/* Finds where a node stands in its model, once in each visit. Fails if the script has moved it out of the model. */
static bool locate(Rig *rig, RigNode *node) {
    if (node->visit == rig->visit) return true;
    node->model_from_node = object_placement(node->object);
    node->moving = node->object->moving;
    for (const Object *parent = node->object->parent; parent != rig->root; parent = parent->parent) {
        if (!parent) return false;
        const RigNode *known = parent->rig == rig ? &rig->nodes[parent->node] : NULL;
        if (known && known->visit != rig->visit) known = NULL;
        Placement outer = known ? known->model_from_node : object_placement(parent);
        node->model_from_node = placement_compose(&outer, &node->model_from_node);
        node->moving |= known ? known->moving : parent->moving;
        if (known) break;
    }
    node->visit = rig->visit;
    return true;
}

/* Fills `matrices`. As glTF has it, a skin goes by its joints alone, and not by its own node. It is posed about its
 * first joint, which keeps its floats small, and mirrored if that joint is, which keeps its fronts outward. */
static bool place_joints(Rig *rig, Run joints, Posed *posed, Error *error) {
    Placement model_from_skin = PLACEMENT_IDENTITY;
    rig->visit++;
    for (size_t j = 0; j < joints.count; j++) {
        const Joint *joint = &rig->model->tables.joints.items[joints.first + j];
        RigNode *node = &rig->nodes[joint->node];
        if (!locate(rig, node)) return FAIL(error, "one of its joints has been given a parent outside its model");
        posed->moving |= node->moving;
        Placement model_from_mesh = placement_compose(&node->model_from_node, &joint->joint_from_mesh);
        if (j == 0 && placement_determinant(&model_from_mesh) < 0) model_from_skin.m[0][0] = -1;
        rig->matrices[j] = (mat4s)GLMS_MAT4_IDENTITY_INIT;
        for (int row = 0; row < 3; row++) {
            if (j == 0) model_from_skin.m[row][3] = model_from_mesh.m[row][3];
            model_from_mesh.m[row][3] -= model_from_skin.m[row][3];
            for (int column = 0; column < 4; column++)
                rig->matrices[j].raw[column][row] =
                    (float)(model_from_skin.m[row][row] * model_from_mesh.m[row][column]);
        }
    }
    Placement world_from_model = object_world_placement(rig->root);
    posed->world_from_mesh = placement_compose(&world_from_model, &model_from_skin);
    return true;
}

static bool deform_node(Rig *rig, int index, Posed *posed, Error *error) {
    const ModelNode *source = &rig->model->tables.nodes.items[index];
    const ModelMesh *rest = source->mesh == NO_ITEM ? NULL : &rig->model->meshes.items[source->mesh];
    if (!rest || rest->mesh != posed->mesh) return true; /* the script has given it another mesh */
    RigNode *node = &rig->nodes[index];
    bool skinned = source->joints.count && rest->deformation.stride;
    bool morphed = source->morph_weights.count && rest->deformation.deltas.count;
    if (!skinned && !morphed) return true;
    if (skinned && !place_joints(rig, source->joints, posed, error)) return false;
    uint64_t hash = hash_bytes(0, rig->matrices, skinned ? source->joints.count * sizeof(mat4s) : 0);
    hash = hash_bytes(hash, node->weights, source->morph_weights.count * sizeof(double));
    if (!node->posed || node->posed_hash != hash) {
        shared_release(node->posed);
        node->posed = mesh_deformed(rest->mesh, &rest->deformation, morphed ? node->weights : NULL,
                                    skinned ? rig->matrices : NULL, error);
        node->posed_hash = hash;
    }
    posed->mesh = node->posed;
    return posed->mesh != NULL;
}

bool rig_deform(const Object *object, Posed *posed, Error *error) {
    if (!object->rig || object->node == NO_ITEM || deform_node(object->rig, object->node, posed, error)) return true;
    return FAIL_WITHIN(error, "the object '%s'", object->name ? object->name : "(unnamed)");
}
