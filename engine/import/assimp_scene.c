#include "import/assimp_scene.h"

#include "import/triangulate.h"

#include <assimp/version.h>

typedef struct {
    Import *import;
    Document *document;
    Outline outline;
    bool *material_read;
    int *mesh_of_first; /* for each of Assimp's meshes, the last node whose list starts with it, plus 1 */
    ARRAY(const struct aiNode *) sources; /* of each node */
} Converter;

bool assimp_fbx_version_in(const Import *import, unsigned first, unsigned last) {
    unsigned version = 100 * aiGetVersionMajor() + aiGetVersionMinor();
    return import->format->prepare == model_prepare_fbx && version >= first && version <= last;
}

Placement assimp_placement(const struct aiMatrix4x4 *matrix) {
    float m[4][4];
    memcpy(m, matrix, sizeof m);
    Placement placement;
    for (int i = 0; i < 12; i++) placement.m[i / 4][i % 4] = m[i / 4][i % 4];
    return placement;
}

int assimp_find_node(const Document *document, const char *name) {
    for (size_t i = 0; i < document->tables.nodes.count; i++) {
        const char *candidate = model_name(&document->tables, document->tables.nodes.items[i].name);
        if (candidate && strcmp(candidate, name) == 0) return (int)i;
    }
    return NO_ITEM;
}

static bool is_3ds(const Import *import) { return import->format->prepare == model_prepare_3ds; }

static bool same_place(const Position *a, const Position *b) {
    return a->raw[0] == b->raw[0] && a->raw[1] == b->raw[1] && a->raw[2] == b->raw[2];
}

/* dae_faces.c ends a ring that a hole follows by giving its first corner twice more. */
static bool find_holes(Outline *outline, Error *error) {
    const Position *corners = outline->corners.items;
    for (uint32_t start = 0, i = 3; i + 2 < outline->corners.count; i++) {
        if (!same_place(&corners[i], &corners[start]) || !same_place(&corners[i + 1], &corners[start]) ||
            same_place(&corners[i + 2], &corners[start]))
            continue;
        start = i + 2;
        i = start + 2;
        if (!ARRAY_PUSH(outline->holes, start, error)) return false;
    }
    return true;
}

static bool triangulate(Converter *converter, const struct aiMesh *mesh, const struct aiFace *face, Error *error) {
    Outline *outline = &converter->outline;
    outline->corners.count = outline->holes.count = 0;
    for (unsigned i = 0; i < face->mNumIndices; i++) {
        if (face->mIndices[i] >= mesh->mNumVertices) return FAIL(error, "a face names a vertex that does not exist");
        struct aiVector3D p = mesh->mVertices[face->mIndices[i]];
        if (!ARRAY_PUSH(outline->corners, ((Position){{p.x, p.y, p.z}}), error)) return false;
    }
    return (!converter->import->has_holes || find_holes(outline, error)) && outline_triangulate(outline, error);
}

static bool read_faces(Converter *converter, const struct aiMesh *mesh, Primitive *primitive, Error *error) {
    size_t most = 0, count = 0; /* a hole adds two triangles, and comes with two corners that add none */
    for (unsigned f = 0; f < mesh->mNumFaces; f++) most += MAX(mesh->mFaces[f].mNumIndices, 2) - 2;
    uint32_t *indices = document_allocate(converter->document, 3 * most, sizeof *indices, error);
    for (unsigned f = 0; indices && f < mesh->mNumFaces; f++) {
        const struct aiFace *face = &mesh->mFaces[f];
        if (face->mNumIndices < 3) {
            model_undrawn(converter->import, "lines and points");
            continue;
        }
        if (!triangulate(converter, mesh, face, error)) return false;
        for (size_t i = 0; i < converter->outline.triangles.count && count < 3 * most; i++)
            indices[count++] = face->mIndices[converter->outline.triangles.items[i]];
    }
    primitive->triangles = count / 3;
    primitive->indices = indices;
    return indices != NULL;
}

static bool read_attributes(Import *import, const struct aiMesh *mesh, Primitive *primitive, Error *error) {
    Document *document = &import->document;
    const ModelMaterial *material = &document->materials.items[primitive->material];
    primitive->positions = (const vec3s *)mesh->mVertices;
    /* A 3DS file has smoothing groups and no normals, so those that Assimp gives are not the file's own. */
    bool remade = import->smooth_given && is_3ds(import);
    primitive->normals = remade ? NULL : (const vec3s *)mesh->mNormals;
    primitive->colors = (const vec4s *)mesh->mColors[0];
    /* Assimp gives colours without alpha an alpha of 0. */
    for (size_t v = 0; primitive->colors && v < primitive->vertices; v++)
        primitive->has_alpha |= primitive->colors[v].w > 0;
    const struct aiVector3D *given =
        material->uv_set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? mesh->mTextureCoords[material->uv_set] : NULL;
    if (!given && !(given = mesh->mTextureCoords[0])) return true;
    vec2s *uvs = document_allocate(document, primitive->vertices, sizeof *uvs, error);
    for (size_t v = 0; uvs && v < primitive->vertices; v++) uvs[v] = VEC2(given[v].x, given[v].y);
    primitive->uvs = uvs;
    if (!uvs || !material->images[MAP_NORMAL] || !primitive->normals || !mesh->mTangents || !mesh->mBitangents)
        return uvs != NULL;
    vec4s *tangents = document_allocate(document, primitive->vertices, sizeof *tangents, error);
    for (size_t v = 0; tangents && v < primitive->vertices; v++) {
        vec3s tangent = ((const vec3s *)mesh->mTangents)[v], bitangent = ((const vec3s *)mesh->mBitangents)[v];
        tangents[v] =
            glms_vec4(tangent, glms_vec3_dot(glms_vec3_cross(primitive->normals[v], tangent), bitangent) < 0 ? -1 : 1);
    }
    return (primitive->tangents = tangents) != NULL;
}

static bool read_primitive(Converter *converter, const struct aiMesh *mesh, size_t first_joint, size_t joints,
                           Error *error) {
    Import *import = converter->import;
    Document *document = converter->document;
    Primitive primitive = {.vertices = mesh->mNumVertices, .material = mesh->mMaterialIndex};
    if (primitive.material >= document->materials.count)
        return FAIL(error, "a mesh names a material that does not exist");
    if (!read_faces(converter, mesh, &primitive, error)) return false;
    if (primitive.triangles == 0) return true;
    if (!converter->material_read[primitive.material])
        document->materials.items[primitive.material] = model_classic_material(import, mesh->mMaterialIndex);
    converter->material_read[primitive.material] = true;
    if (!import->whole_scene && mesh->mNumBones) model_undrawn(import, "skinning");
    if (!import->whole_scene && mesh->mNumAnimMeshes) model_undrawn(import, "morph targets");
    return read_attributes(import, mesh, &primitive, error) &&
           (!import->whole_scene || assimp_read_deformation(document, mesh, first_joint, joints, &primitive, error)) &&
           ARRAY_PUSH(document->primitives, primitive, error);
}

/* Nodes with the same list of Assimp's meshes share one mesh. */
static bool read_mesh(Converter *converter, const struct aiNode *node, int *mesh, Error *error) {
    const struct aiScene *scene = converter->import->scene;
    Document *document = converter->document;
    size_t joints = 0;
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= scene->mNumMeshes) return FAIL(error, "a node names a mesh that does not exist");
        joints += scene->mMeshes[node->mMeshes[i]]->mNumBones;
    }
    int *earlier = &converter->mesh_of_first[node->mMeshes[0]];
    const struct aiNode *other = *earlier ? converter->sources.items[*earlier - 1] : NULL;
    if (other && other->mNumMeshes == node->mNumMeshes &&
        memcmp(other->mMeshes, node->mMeshes, node->mNumMeshes * sizeof *node->mMeshes) == 0) {
        *mesh = document->tables.nodes.items[*earlier - 1].mesh;
        return true;
    }
    *earlier = (int)document->tables.nodes.count + 1;
    Run run = {.first = (uint32_t)document->primitives.count};
    for (size_t i = 0, first_joint = 0; i < node->mNumMeshes;
         first_joint += scene->mMeshes[node->mMeshes[i++]]->mNumBones)
        if (!read_primitive(converter, scene->mMeshes[node->mMeshes[i]], first_joint, joints, error)) return false;
    run.count = (uint32_t)document->primitives.count - run.first;
    *mesh = (int)document->meshes.count;
    return ARRAY_PUSH(document->meshes, run, error);
}

static int32_t setting_of(const struct aiMetadata *data, const char *key, int32_t otherwise) {
    for (unsigned i = 0; data && i < data->mNumProperties; i++)
        if (strcmp(data->mKeys[i].data, key) == 0 && data->mValues[i].mType == AI_INT32)
            return *(const int32_t *)data->mValues[i].mData;
    return otherwise;
}

/* An FBX file names its axes to the right, upward and to the front, and these become x, y and z. Only some versions of
 * Assimp turn the root node so, and some scale it too, so its own transform is not used. */
static Placement fbx_root(const struct aiMetadata *data) {
    static const char *const keys[3][2] = {
        {"CoordAxis", "CoordAxisSign"}, {"UpAxis", "UpAxisSign"}, {"FrontAxis", "FrontAxisSign"}};
    Placement root = {0};
    for (int row = 0; row < 3; row++)
        root.m[row][(uint32_t)setting_of(data, keys[row][0], row) % 3] = setting_of(data, keys[row][1], 1) < 0 ? -1 : 1;
    if (placement_determinant(&root) != 0) return root;
    /* The file names one axis twice, so only the upward one is trusted. */
    bool z_up = setting_of(data, "UpAxis", 1) == 2;
    return z_up ? (Placement){{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}} : PLACEMENT_IDENTITY;
}

static bool read_tree(Converter *converter, const struct aiNode *source, int parent, int depth, Error *error) {
    if (depth > LIMIT_NODE_DEPTH) return FAIL(error, "nodes are nested deeper than the limit of %d", LIMIT_NODE_DEPTH);
    Document *document = converter->document;
    Placement placement = assimp_placement(&source->mTransformation);
    if (parent == NO_ITEM && converter->import->format->prepare == model_prepare_fbx)
        placement = fbx_root(converter->import->scene->mMetaData);
    ModelNode node = {.parent = parent, .mesh = NO_ITEM, .rest = placement_decompose(&placement)};
    int index = (int)document->tables.nodes.count;
    bool made_up = strncmp(source->mName.data, "(model)", 7) == 0;
    if (!document_add_name(document, made_up ? NULL : source->mName.data, &node.name, error) ||
        (source->mNumMeshes && !read_mesh(converter, source, &node.mesh, error)) ||
        !document_add_node(document, node, &placement, error) || !ARRAY_PUSH(converter->sources, source, error))
        return false;
    for (unsigned i = 0; i < source->mNumChildren; i++)
        if (!read_tree(converter, source->mChildren[i], index, depth + 1, error)) return false;
    return true;
}

static void copy_vector(double to[3], struct aiVector3D from) {
    to[0] = from.x;
    to[1] = from.y;
    to[2] = from.z;
}

/* The node of a camera or light. Those of a 3DS file hang from the root; see model_check.c. */
static int carrier_of(const Import *import, const struct aiString *name) {
    return is_3ds(import) ? 0 : assimp_find_node(&import->document, name->data);
}

/* Assimp gives the whole horizontal angle, but for 3DS, whose lens in millimetres it takes for degrees. That format's
 * angle is 2400 degrees over the lens, across a picture of 4 by 3. */
static bool read_camera(Import *import, const struct aiCamera *source, Error *error) {
    Document *document = &import->document;
    ModelCamera camera = {
        .node = carrier_of(import, &source->mName), .near = source->mClipPlaneNear, .far = source->mClipPlaneFar};
    if (camera.node == NO_ITEM) return true;
    double aspect = source->mAspect > 0 ? source->mAspect : is_3ds(import) ? 4.0 / 3 : 1;
    double across = is_3ds(import) ? radians(2400) * radians(1) / source->mHorizontalFOV : source->mHorizontalFOV;
    if (assimp_fbx_version_in(import, 503, UINT_MAX)) across *= 2; /* these give half of it */
    if (!document_add_name(document, source->mName.data, &camera.name, error)) return false;
    camera.fov = 2 * atan(tan(across / 2) / aspect) / radians(1);
    camera.height = 2 * source->mOrthographicWidth / aspect;
    if (source->mHorizontalFOV < 0) { /* model_dae.c passes an orthographic camera's height so */
        camera.height = -source->mHorizontalFOV / radians(1);
        camera.fov = NAN;
    }
    double unit = fabs(document->tables.nodes.items[0].rest.scale[0]); /* the root turns a DAE file into metres */
    camera.near *= unit;
    camera.far *= unit;
    camera.height *= unit;
    copy_vector(camera.position, source->mPosition);
    copy_vector(camera.forward, source->mLookAt);
    copy_vector(camera.up, source->mUp);
    if (is_3ds(import)) { /* Assimp rolls y about the line of sight, but z is up */
        if (source->mUp.y < 0.9999f) model_undrawn(import, "the roll of cameras");
        bool level = source->mLookAt.x != 0 || source->mLookAt.y != 0;
        copy_vector(camera.up, (struct aiVector3D){0, !level, level});
    }
    return document_add_camera(document, camera, error);
}

static Placement model_from_node(const Document *document, int node) {
    Placement placement = PLACEMENT_IDENTITY;
    for (; node != NO_ITEM; node = document->tables.nodes.items[node].parent)
        placement = placement_compose(&document->placements.items[node], &placement);
    return placement;
}

/* From a light to the model's vertices, of which a few in each primitive stand for the rest. */
static double mean_square_distance(const Document *document, const ModelLight *light) {
    enum { SAMPLES = 64 };
    double from[3], sum = 0, count = 0;
    Placement placement = model_from_node(document, light->node);
    placement_apply(&placement, light->position, 1, from);
    for (size_t n = 0; n < document->tables.nodes.count; n++) {
        int mesh = document->tables.nodes.items[n].mesh;
        Run run = mesh == NO_ITEM ? (Run){0} : document->meshes.items[mesh];
        if (run.count) placement = model_from_node(document, (int)n);
        for (size_t p = run.first; p < run.first + run.count; p++) {
            const Primitive *primitive = &document->primitives.items[p];
            for (size_t v = 0; v < primitive->vertices; v += 1 + primitive->vertices / SAMPLES, count++) {
                vec3s given = primitive->positions[v];
                double to[3];
                placement_apply(&placement, (double[]){given.x, given.y, given.z}, 1, to);
                for (int axis = 0; axis < 3; axis++) sum += (to[axis] - from[axis]) * (to[axis] - from[axis]);
            }
        }
    }
    return sum > 0 ? sum / count : 1;
}

/* These formats give a cone's whole angles, and the intensity as part of the colour. */
static bool read_light(Import *import, const struct aiLight *source, Error *error) {
    Document *document = &import->document;
    ModelLight light = {.node = carrier_of(import, &source->mName)};
    if (source->mType == aiLightSource_SPOT) light.kind = LIGHT_SPOT;
    else if (source->mType == aiLightSource_POINT) light.kind = LIGHT_POINT;
    else if (source->mType != aiLightSource_DIRECTIONAL) {
        model_undrawn(import, "ambient and area lights");
        return true;
    }
    if (light.node == NO_ITEM) return true;
    if (!document_add_name(document, source->mName.data, &light.name, error)) return false;
    const double color[] = {source->mColorDiffuse.r, source->mColorDiffuse.g, source->mColorDiffuse.b};
    light.intensity = fmax(fmax(color[0], color[1]), color[2]);
    for (int i = 0; i < 3; i++) light.color[i] = light.intensity > 0 ? color[i] / light.intensity : 1;
    copy_vector(light.position, source->mPosition);
    copy_vector(light.direction, source->mDirection);
    if (light.kind != LIGHT_DIRECTIONAL && source->mAttenuationQuadratic == 0) {
        model_warn(import,
                   "its lamps that do not fade with the square of the distance now do, and are made brighter to "
                   "make up for it");
        light.intensity *= mean_square_distance(document, &light);
    }
    double inner = source->mAngleInnerCone, outer = source->mAngleOuterCone;
    if (is_3ds(import)) outer -= inner; /* Assimp has added the two */
    return document_add_light(document, light, inner / 2, outer / 2, error);
}

static bool read_rest_of_scene(Converter *converter, Error *error) {
    Import *import = converter->import;
    const struct aiScene *scene = import->scene;
    bool ok = true;
    for (size_t i = 0; ok && i < converter->sources.count; i++)
        ok = assimp_read_skin(import, converter->sources.items[i], (int)i, error);
    for (unsigned i = 0; ok && i < scene->mNumCameras; i++) ok = read_camera(import, scene->mCameras[i], error);
    for (unsigned i = 0; ok && i < scene->mNumLights; i++) ok = read_light(import, scene->mLights[i], error);
    return ok && assimp_read_clips(import, error);
}

bool assimp_convert(Import *import, Error *error) {
    const struct aiScene *scene = import->scene;
    Document *document = &import->document;
    if (!scene->mRootNode) return FAIL(error, "the model has no scene");
    Converter converter = {import, document,
                           .material_read = document_allocate(document, scene->mNumMaterials, sizeof(bool), error),
                           .mesh_of_first = document_allocate(document, scene->mNumMeshes, sizeof(int), error)};
    bool ok = converter.material_read && converter.mesh_of_first;
    for (unsigned i = 0; ok && i < scene->mNumMaterials; i++)
        ok = ARRAY_PUSH(document->materials, MODEL_MATERIAL_DEFAULT, error);
    for (unsigned i = 0; ok && i < scene->mNumTextures; i++) {
        const struct aiTexture *texture = scene->mTextures[i];
        EmbeddedImage image = {texture->mFilename.data, texture->mHeight == 0 ? texture->pcData : NULL,
                               texture->mWidth};
        ok = ARRAY_PUSH(document->images, image, error);
    }
    if (!import->whole_scene && scene->mNumAnimations) model_undrawn(import, "animation");
    ok = ok && read_tree(&converter, scene->mRootNode, NO_ITEM, 0, error) &&
         (!import->whole_scene || read_rest_of_scene(&converter, error));
    if (converter.outline.crossed) model_warn_of_crossing(import);
    outline_free(&converter.outline);
    free(converter.sources.items);
    return ok;
}
