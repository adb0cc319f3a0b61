/* Assimp's bones, morph targets and animations. */
#include "import/assimp_scene.h"

#include <assimp/cimport.h>

static bool read_influences(Document *document, const struct aiMesh *mesh, size_t first_joint, size_t own_joint,
                            Primitive *primitive, Error *error) {
    uint32_t *counts = document_allocate(document, primitive->vertices, sizeof *counts, error);
    if (!counts) return false;
    primitive->stride = 1;
    for (unsigned b = 0; b < mesh->mNumBones; b++) {
        const struct aiBone *bone = mesh->mBones[b];
        for (unsigned i = 0; bone->mWeights && i < bone->mNumWeights; i++) {
            unsigned vertex = bone->mWeights[i].mVertexId;
            if (vertex >= primitive->vertices)
                return FAIL(error, "the joint '%s' moves a vertex that does not exist", bone->mName.data);
            counts[vertex] += bone->mWeights[i].mWeight > 0;
            primitive->stride = MAX(primitive->stride, counts[vertex]);
        }
    }
    Influence *all = primitive->influences =
        document_allocate(document, primitive->vertices * primitive->stride, sizeof *all, error);
    if (!all) return false;
    for (size_t v = 0; v < primitive->vertices; v++) all[v * primitive->stride] = (Influence){(uint32_t)own_joint, 1};
    for (unsigned b = 0; b < mesh->mNumBones; b++) {
        const struct aiBone *bone = mesh->mBones[b];
        for (unsigned i = 0; bone->mWeights && i < bone->mNumWeights; i++) {
            struct aiVertexWeight given = bone->mWeights[i];
            if (given.mWeight > 0)
                all[given.mVertexId * primitive->stride + --counts[given.mVertexId]] =
                    (Influence){(uint32_t)(first_joint + b), given.mWeight};
        }
    }
    return true;
}

/* Assimp's targets are whole shapes. */
static bool subtract(Document *document, const struct aiVector3D *shape, const vec3s *rest, size_t count,
                     const vec3s **result, Error *error) {
    if (!shape || !rest) return true;
    vec3s *deltas = document_allocate(document, count, sizeof *deltas, error);
    for (size_t v = 0; deltas && v < count; v++) deltas[v] = glms_vec3_sub(((const vec3s *)shape)[v], rest[v]);
    return (*result = deltas) != NULL;
}

bool assimp_read_deformation(Document *document, const struct aiMesh *mesh, size_t first_joint, size_t own_joint,
                             Primitive *primitive, Error *error) {
    if (own_joint && !read_influences(document, mesh, first_joint, own_joint, primitive, error)) return false;
    MorphTarget *targets = document_allocate(document, mesh->mNumAnimMeshes, sizeof *targets, error);
    for (unsigned i = 0; targets && i < mesh->mNumAnimMeshes; i++) {
        const struct aiAnimMesh *shape = mesh->mAnimMeshes[i];
        size_t count = primitive->vertices;
        if (shape->mNumVertices != count)
            return FAIL(error, "morph target %u of the mesh '%s' has other vertices than the mesh", i,
                        mesh->mName.data);
        if (!subtract(document, shape->mVertices, primitive->positions, count, &targets[i].positions, error) ||
            !subtract(document, shape->mNormals, primitive->normals, count, &targets[i].normals, error))
            return false;
    }
    primitive->targets = targets;
    primitive->target_count = mesh->mNumAnimMeshes;
    return targets != NULL;
}

/* What a bone's matrix lacks on its right. It should end with the mesh's place in the file, but in
 * Assimp 5.4 it ends with the transform of the mesh's parent. */
static Placement bind_correction(const Import *import, const struct aiNode *node) {
    Placement correction = PLACEMENT_IDENTITY;
    if (!node->mParent || !assimp_fbx_version_in(import, 504, 504)) return correction;
    for (const struct aiNode *above = node; above->mParent; above = above->mParent) {
        Placement step = assimp_placement(&above->mTransformation);
        correction = placement_compose(&step, &correction);
    }
    if (!node->mParent->mParent) return correction; /* the root had no transform yet */
    struct aiMatrix4x4 matrix = node->mParent->mTransformation;
    aiMatrix4Inverse(&matrix);
    Placement inverse = assimp_placement(&matrix);
    return isfinite(inverse.m[0][0]) ? placement_compose(&inverse, &correction) : correction;
}

bool assimp_read_skin(Import *import, const struct aiNode *source, int index, Error *error) {
    Document *document = &import->document;
    ModelTables *tables = &document->tables;
    ModelNode *node = &tables->nodes.items[index];
    size_t first = tables->joints.count, targets = 0;
    Placement correction = bind_correction(import, source);
    for (unsigned i = 0; i < source->mNumMeshes; i++) {
        const struct aiMesh *mesh = import->scene->mMeshes[source->mMeshes[i]];
        targets = MAX(targets, mesh->mNumAnimMeshes);
        for (unsigned b = 0; b < mesh->mNumBones; b++) {
            const struct aiBone *bone = mesh->mBones[b];
            Joint joint = {assimp_find_node(document, bone->mName.data), assimp_placement(&bone->mOffsetMatrix)};
            joint.joint_from_mesh = placement_compose(&joint.joint_from_mesh, &correction);
            if (joint.node == NO_ITEM)
                return FAIL(error, "the mesh '%s' names the joint '%s', which does not exist", mesh->mName.data,
                            bone->mName.data);
            if (!ARRAY_PUSH(tables->joints, joint, error)) return false;
        }
    }
    if (tables->joints.count > first && !ARRAY_PUSH(tables->joints, ((Joint){index, PLACEMENT_IDENTITY}), error))
        return false;
    node->joints = (Run){(uint32_t)first, (uint32_t)(tables->joints.count - first)};
    if (targets == 0) return true;
    const float *zeros = document_allocate(document, targets, sizeof *zeros, error);
    return zeros && document_add_numbers(document, zeros, targets, &node->morph_weights, error);
}

/* Room for a channel's keys: its times, and then its values. */
static float *start_keys(Document *document, const Channel *channel, size_t count, Error *error) {
    return document_allocate(document, count * (1 + (size_t)channel->width), sizeof(float), error);
}

static bool add_keys(Document *document, Channel channel, const float *keys, size_t count, Error *error) {
    Run values;
    if (count == 0) return true;
    if (!keys || !document_add_numbers(document, keys, count, &channel.times, error) ||
        !document_add_numbers(document, keys + count, count * channel.width, &values, error))
        return false;
    channel.values = values.first;
    return document_add_channel(document, channel, error);
}

static bool add_vectors(Document *document, Channel channel, const struct aiVectorKey *given, size_t count, double rate,
                        Error *error) {
    float *keys = start_keys(document, &channel, count, error);
    for (size_t i = 0; keys && i < count; i++) {
        keys[i] = (float)(given[i].mTime / rate);
        memcpy(keys + count + 3 * i, &given[i].mValue, 3 * sizeof(float));
    }
    return add_keys(document, channel, keys, count, error);
}

static bool read_node_keys(Document *document, const struct aiNodeAnim *source, double rate, Error *error) {
    int node = assimp_find_node(document, source->mNodeName.data);
    if (node == NO_ITEM) return true;
    Channel turns = {node, CHANNEL_ROTATION, .width = 4};
    size_t count = source->mNumRotationKeys;
    float *keys = start_keys(document, &turns, count, error);
    for (size_t i = 0; keys && i < count; i++) {
        struct aiQuaternion q = source->mRotationKeys[i].mValue;
        keys[i] = (float)(source->mRotationKeys[i].mTime / rate);
        memcpy(keys + count + 4 * i, (float[]){q.x, q.y, q.z, q.w}, 4 * sizeof(float));
    }
    return add_keys(document, turns, keys, count, error) &&
           add_vectors(document, (Channel){node, CHANNEL_POSITION, .width = 3}, source->mPositionKeys,
                       source->mNumPositionKeys, rate, error) &&
           add_vectors(document, (Channel){node, CHANNEL_SCALE, .width = 3}, source->mScalingKeys,
                       source->mNumScalingKeys, rate, error);
}

/* A key lists only the targets that are keyed at its time. The others, which are NaN here, are interpolated. */
static void fill_gaps(const float *times, float *values, size_t count, size_t width) {
    for (size_t i = 0, last = count; i <= count; i++) {
        if (i < count && isnan(values[i * width])) continue;
        for (size_t gap = last == count ? 0 : last + 1; gap < i; gap++) {
            size_t from = last == count ? i : last, to = i == count ? from : i;
            float fraction =
                from == to || times[to] == times[from] ? 0 : (times[gap] - times[from]) / (times[to] - times[from]);
            values[gap * width] = from == count ? 0 : glm_lerp(values[from * width], values[to * width], fraction);
        }
        last = i;
    }
}

static bool read_morph_keys(Import *import, const struct aiMeshMorphAnim *source, double rate, Error *error) {
    Document *document = &import->document;
    struct aiString name = source->mName;
    int node = assimp_find_node(document, name.data);
    char *star = strrchr(name.data, '*'); /* FBX's reader adds "*" and a number */
    if (star) *star = 0;
    if (node == NO_ITEM) node = assimp_find_node(document, name.data);
    Channel channel = {node, CHANNEL_WEIGHTS,
                       .width = node == NO_ITEM ? 0 : document->tables.nodes.items[node].morph_weights.count};
    if (channel.width == 0) {
        model_undrawn(import, "the animation of morph targets whose mesh cannot be found");
        return true;
    }
    size_t count = source->mNumKeys;
    float *keys = start_keys(document, &channel, count, error);
    for (size_t i = 0; keys && i < count; i++) {
        const struct aiMeshMorphKey *key = &source->mKeys[i];
        float *weights = keys + count + i * channel.width;
        keys[i] = (float)(key->mTime / rate);
        for (size_t k = 0; k < channel.width; k++) weights[k] = NAN;
        for (size_t k = 0; k < key->mNumValuesAndWeights; k++)
            if (key->mValues[k] < channel.width) weights[key->mValues[k]] = (float)key->mWeights[k];
    }
    for (size_t k = 0; keys && k < channel.width; k++) fill_gaps(keys, keys + count + k, count, channel.width);
    return add_keys(document, channel, keys, count, error);
}

bool assimp_read_clips(Import *import, Error *error) {
    enum { USUAL_RATE = 25 };
    for (unsigned a = 0; a < import->scene->mNumAnimations; a++) {
        const struct aiAnimation *clip = import->scene->mAnimations[a];
        double rate = clip->mTicksPerSecond > 0 ? clip->mTicksPerSecond : USUAL_RATE;
        if (!document_add_clip(&import->document, clip->mName.data, error)) return false;
        for (unsigned i = 0; i < clip->mNumChannels; i++)
            if (!read_node_keys(&import->document, clip->mChannels[i], rate, error))
                return FAIL_WITHIN(error, "animation %u, node '%s'", a, clip->mChannels[i]->mNodeName.data);
        for (unsigned i = 0; i < clip->mNumMorphMeshChannels; i++)
            if (!read_morph_keys(import, clip->mMorphMeshChannels[i], rate, error))
                return FAIL_WITHIN(error, "animation %u, mesh '%s'", a, clip->mMorphMeshChannels[i]->mName.data);
    }
    return true;
}
