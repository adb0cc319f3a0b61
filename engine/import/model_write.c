/* Assimp's scene as records: a part for each material, with the transforms of the nodes baked in. */
#include "import/model_import.h"

#include "base/isolate.h"
#include "base/limits.h"

#include <meshoptimizer.h>

/* In doubles, so that a node far from the origin keeps its vertices apart. */
typedef struct {
    double m[3][4];
} Affine;

typedef struct {
    const struct aiMesh *mesh;
    size_t triangles, order;
    Affine model_from_mesh;
} Instance;

typedef struct {
    Import *import;
    FILE *output;
    ARRAY(Instance) instances;
    size_t triangles;
    bool *images_written;
    ModelRecord end;
} Writer;

static Affine affine_times(const Affine *a, const struct aiMatrix4x4 *matrix) {
    float b[4][4];
    memcpy(b, matrix, sizeof b);
    Affine product;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            product.m[row][column] = a->m[row][0] * b[0][column] + a->m[row][1] * b[1][column] +
                                     a->m[row][2] * b[2][column] + (column == 3 ? a->m[row][3] : 0);
    return product;
}

static double coordinate(const Instance *instance, unsigned vertex, int axis) {
    const double *row = instance->model_from_mesh.m[axis];
    struct aiVector3D p = instance->mesh->mVertices[vertex];
    return row[0] * p.x + row[1] * p.y + row[2] * p.z + row[3];
}

static bool add_instance(Writer *writer, const struct aiMesh *mesh, const Affine *model_from_mesh, Error *error) {
    Instance instance = {mesh, 0, writer->instances.count, *model_from_mesh};
    for (unsigned f = 0; f < mesh->mNumFaces; f++) {
        const struct aiFace *face = &mesh->mFaces[f];
        instance.triangles += face->mNumIndices == 3;
        for (unsigned corner = 0; corner < face->mNumIndices; corner++)
            if (face->mIndices[corner] >= mesh->mNumVertices)
                return FAIL(error, "a face names a vertex that does not exist");
    }
    if (instance.triangles < mesh->mNumFaces) model_undrawn(writer->import, "lines and points");
    if (mesh->mNumBones) model_undrawn(writer->import, "skinning");
    if (mesh->mNumAnimMeshes) model_undrawn(writer->import, "morph targets");
    if (mesh->mMaterialIndex >= writer->import->scene->mNumMaterials)
        return FAIL(error, "a mesh names a material that does not exist");
    writer->triangles += instance.triangles;
    if (writer->triangles > LIMIT_TRIANGLES)
        return FAIL(error, "the model has more triangles than the limit of %d", LIMIT_TRIANGLES);
    return instance.triangles == 0 || ARRAY_PUSH(writer->instances, instance, error);
}

static bool gather(Writer *writer, const struct aiNode *node, const Affine *model_from_parent, Error *error) {
    const struct aiScene *scene = writer->import->scene;
    Affine model_from_node = affine_times(model_from_parent, &node->mTransformation);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        if (node->mMeshes[i] >= scene->mNumMeshes) return FAIL(error, "a node names a mesh that does not exist");
        if (!add_instance(writer, scene->mMeshes[node->mMeshes[i]], &model_from_node, error)) return false;
    }
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!gather(writer, node->mChildren[i], &model_from_node, error)) return false;
    return true;
}

/* FBX says which axis is up, and Assimp only passes that on. */
static bool has_z_up(const struct aiMetadata *data) {
    for (unsigned i = 0; data && i < data->mNumProperties; i++)
        if (strcmp(data->mKeys[i].data, "UpAxis") == 0 && data->mValues[i].mType == AI_INT32)
            return *(const int32_t *)data->mValues[i].mData == 2;
    return false;
}

static bool gather_scene(Writer *writer, Error *error) {
    const struct aiScene *scene = writer->import->scene;
    const double *shift = writer->import->shift;
    Affine root = {{{1, 0, 0, shift[0]}, {0, 1, 0, shift[1]}, {0, 0, 1, shift[2]}}};
    if (!scene->mRootNode) return FAIL(error, "the model has no scene");
    bool turned = scene->mRootNode->mTransformation.b3 != 0; /* as later versions of Assimp do */
    if (has_z_up(scene->mMetaData) && !turned) root = (Affine){{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}}};
    if (scene->mNumAnimations) model_undrawn(writer->import, "animation");
    if (!gather(writer, scene->mRootNode, &root, error)) return false;
    return writer->triangles > 0 || FAIL(error, "the model has no triangles; points and lines are not drawn");
}

static void choose_origin(Writer *writer) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < writer->instances.count; i++) {
        const Instance *instance = &writer->instances.items[i];
        for (unsigned v = 0; v < instance->mesh->mNumVertices; v++) {
            for (int axis = 0; axis < 3; axis++) {
                double value = coordinate(instance, v, axis);
                low[axis] = MIN(value, low[axis]);
                high[axis] = MAX(value, high[axis]);
            }
        }
    }
    if (model_is_far(low, high))
        for (int axis = 0; axis < 3; axis++) writer->end.origin[axis] = (low[axis] + high[axis]) / 2;
}

/* How the vertices of one instance are made. */
typedef struct {
    const struct aiVector3D *normals, *uvs;
    const struct aiColor4D *colors;
    bool has_alpha, mirrored;
    int uv_bytes; /* of each of two integers in a UV's x, or 0 */
    mat4s linear;
} Channels;

static Channels channels_of(const Import *import, const Instance *instance, const ModelMaterial *material) {
    const struct aiMesh *mesh = instance->mesh;
    Channels channels = {.normals = import->format->facets ? NULL : mesh->mNormals, .colors = mesh->mColors[0]};
    if (material->uv_set < AI_MAX_NUMBER_OF_TEXTURECOORDS) channels.uvs = mesh->mTextureCoords[material->uv_set];
    if (!channels.uvs) channels.uvs = mesh->mTextureCoords[0];
    /* Assimp copies a pair of integers into the bits of x, and turns the y of 0 that is left into 1. */
    channels.uv_bytes = channels.uvs ? MAX(import->uv_bytes, 0) : 0;
    for (unsigned v = 0; channels.uv_bytes && v < mesh->mNumVertices; v++)
        if (channels.uvs[v].y != 1) channels.uv_bytes = 0;
    /* Assimp gives colours without alpha an alpha of 0. */
    for (unsigned v = 0; channels.colors && v < mesh->mNumVertices; v++) channels.has_alpha |= channels.colors[v].a > 0;
    const double(*m)[4] = instance->model_from_mesh.m;
    double determinant = 0;
    for (int i = 0; i < 3; i++) {
        determinant += m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
        channels.linear.col[i] = VEC4(m[0][i], m[1][i], m[2][i], 0);
    }
    channels.mirrored = determinant < 0;
    return channels;
}

static uint16_t color_code(float value, bool srgb) {
    value = value > 0 ? MIN(value, 1) : 0;
    return (uint16_t)lrintf((srgb ? linear_from_srgb(value) : value) * UINT16_MAX);
}

static vec2s uv_of(const Channels *channels, unsigned v) {
    if (!channels->uv_bytes) return VEC2(channels->uvs[v].x, channels->uvs[v].y);
    uint32_t bits, shift = 8 * (uint32_t)channels->uv_bytes, most = (1U << shift) - 1;
    memcpy(&bits, &channels->uvs[v].x, sizeof bits);
    return VEC2((double)(bits & most) / most, 1 - (double)(bits >> shift & most) / most);
}

static Vertex make_vertex(const Writer *writer, const Instance *instance, const Channels *channels,
                          const ModelMaterial *material, unsigned v) {
    Vertex vertex = {.color = VERTEX_WHITE};
    for (int axis = 0; axis < 3; axis++)
        vertex.position.raw[axis] = (float)(coordinate(instance, v, axis) - writer->end.origin[axis]);
    if (channels->normals) {
        struct aiVector3D n = channels->normals[v];
        vertex.normal = transform_normal(&channels->linear, VEC3(n.x, n.y, n.z));
        if (channels->mirrored) vertex.normal = glms_vec3_negate(vertex.normal); /* it followed the winding */
    }
    for (int axis = 0; channels->uvs && axis < 2; axis++) {
        const float *row = material->uv_transform[axis];
        vec2s uv = uv_of(channels, v);
        vertex.uv.raw[axis] = row[0] * uv.x + row[1] * uv.y + row[2];
    }
    if (channels->colors) {
        struct aiColor4D c = channels->colors[v];
        bool srgb = writer->import->srgb_colors;
        vertex.color[0] = color_code(c.r, srgb);
        vertex.color[1] = color_code(c.g, srgb);
        vertex.color[2] = color_code(c.b, srgb);
        if (channels->has_alpha) vertex.color[3] = color_code(c.a, false);
    }
    return vertex;
}

/* Most of Assimp's readers give each corner a vertex of its own. Distinct ones are numbered as they are first used. */
static size_t weld(const Instance *instance, const Channels *channels, const unsigned *indices, unsigned *numbers) {
    const struct aiMesh *mesh = instance->mesh;
    size_t count = 1, vector = sizeof(struct aiVector3D), color = sizeof(struct aiColor4D);
    struct meshopt_Stream streams[4] = {{mesh->mVertices, vector, vector}};
    if (channels->normals) streams[count++] = (struct meshopt_Stream){channels->normals, vector, vector};
    if (channels->uvs) streams[count++] = (struct meshopt_Stream){channels->uvs, vector, vector};
    if (channels->colors) streams[count++] = (struct meshopt_Stream){channels->colors, color, color};
    return meshopt_generateVertexRemapMulti(numbers, indices, 3 * instance->triangles, mesh->mNumVertices, streams,
                                            count);
}

static void list_corners(const struct aiMesh *mesh, bool mirrored, unsigned *indices) {
    for (unsigned f = 0; f < mesh->mNumFaces; f++) {
        if (mesh->mFaces[f].mNumIndices != 3) continue;
        *indices++ = mesh->mFaces[f].mIndices[0];
        *indices++ = mesh->mFaces[f].mIndices[mirrored ? 2 : 1];
        *indices++ = mesh->mFaces[f].mIndices[mirrored ? 1 : 2];
    }
}

static bool write_triangles(Writer *writer, const Instance *instance, const ModelMaterial *material, Error *error) {
    Channels channels = channels_of(writer->import, instance, material);
    writer->end.has_uvs |= channels.uvs != NULL;
    size_t corners = 3 * instance->triangles;
    unsigned *indices = allocate(corners + instance->mesh->mNumVertices, sizeof *indices, error);
    if (!indices) return false;
    unsigned *numbers = indices + corners;
    list_corners(instance->mesh, channels.mirrored, indices);
    ModelRecord record = {RECORD_TRIANGLES, .vertices = weld(instance, &channels, indices, numbers),
                          .triangles = instance->triangles};
    fwrite(&record, sizeof record, 1, writer->output);
    for (size_t i = 0, written = 0; i < corners; i++) {
        if (numbers[indices[i]] == written) {
            Vertex vertex = make_vertex(writer, instance, &channels, material, indices[i]);
            fwrite_unlocked(&vertex, sizeof vertex, 1, writer->output);
            written++;
        }
        indices[i] = numbers[indices[i]];
    }
    fwrite(indices, sizeof *indices, corners, writer->output);
    free(indices);
    return true;
}

static const char *last_name(const char *path) {
    for (const char *slash; (slash = strpbrk(path, "/\\"));) path = slash + 1;
    return path;
}

/* glTF names an embedded image "*0", and FBX by the file that it once was. Gives -1 if there is none. */
static long embedded_image(const struct aiScene *scene, const char *name) {
    long similar = -1;
    for (long i = 0; i < scene->mNumTextures; i++) {
        const char *candidate = scene->mTextures[i]->mFilename.data;
        if (name[0] == '*' ? strtol(name + 1, NULL, 10) == i : strcmp(candidate, name) == 0) return i;
        if (strcmp(last_name(candidate), last_name(name)) == 0) similar = i;
    }
    return similar;
}

static bool write_texture(Writer *writer, const ModelMaterial *material, const char *name, Error *error) {
    const Import *import = writer->import;
    ModelTexture texture = {0};
    const void *data = "";
    long index = name ? embedded_image(import->scene, name) : -1;
    if (index >= 0) {
        const struct aiTexture *image = import->scene->mTextures[index];
        if (image->mHeight != 0 || image->mWidth == 0)
            return FAIL(error, "%s: an embedded image is damaged", import->path);
        snprintf(texture.name.text, sizeof texture.name.text, "embedded image %ld", index + 1);
        texture.embedded = true;
        texture.size = writer->images_written[index] ? 0 : image->mWidth;
        writer->images_written[index] = true;
        data = image->pcData;
    } else if (name) {
        Path folders[] = {path_folder(material->library ? material->library : import->path), path_folder(import->path)};
        size_t count = strcmp(folders[0].text, folders[1].text) == 0 ? 1 : 2;
        if (!path_find_loosely(name, folders, count, &texture.name, error)) {
            error_prefix(error, "a texture is missing (`textures = false` loads the model without any)");
            if (material->library) error_prefix(error, "%s:%d", material->library, material->line);
            return FAIL_WITHIN(error, "%s", import->path);
        }
    }
    fwrite(&texture, sizeof texture, 1, writer->output);
    fwrite(data, 1, texture.size, writer->output);
    return true;
}

static bool write_part(Writer *writer, const Instance *first, size_t count, Error *error) {
    Import *import = writer->import;
    ModelMaterial material = import->format->material(import, first->mesh->mMaterialIndex);
    if (material.absent && first->mesh->mColors[0]) material.surface.color = VEC3(1, 1, 1);
    if (!import->textures) material.texture = material.mask = NULL;
    for (size_t i = 0; i < count; i++)
        if (!write_triangles(writer, &first[i], &material, error)) return FAIL_WITHIN(error, "%s", import->path);
    fwrite(&(ModelRecord){RECORD_PART, .surface = material.surface}, sizeof(ModelRecord), 1, writer->output);
    return write_texture(writer, &material, material.texture, error) &&
           write_texture(writer, &material, material.mask, error);
}

/* Instances with the same key share a part. */
static size_t part_key(const Instance *instance) {
    return 2 * (size_t)instance->mesh->mMaterialIndex + (instance->mesh->mColors[0] != NULL);
}

static int by_part(const void *left, const void *right) {
    const Instance *a = left, *b = right;
    if (part_key(a) != part_key(b)) return part_key(a) < part_key(b) ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static bool write_records(Writer *writer, Error *error) {
    Import *import = writer->import;
    Instance *instances = writer->instances.items;
    isolate_allow(writer->triangles * 16); /* instances make much of a small file */
    choose_origin(writer);
    qsort(instances, writer->instances.count, sizeof *instances, by_part);
    for (size_t first = 0, end = 0; first < writer->instances.count; first = end) {
        while (end < writer->instances.count && part_key(&instances[end]) == part_key(&instances[first])) end++;
        if (!write_part(writer, &instances[first], end - first, error)) return false;
    }
    if (import->undrawn.count) model_warn(import, "not drawn: %s", import->undrawn.items);
    writer->end.warnings_size = import->warnings.count;
    fwrite(&writer->end, sizeof writer->end, 1, writer->output);
    if (import->warnings.count) fwrite(import->warnings.items, 1, import->warnings.count, writer->output);
    return true;
}

bool model_write(Import *import, FILE *output, Error *error) {
    Writer writer = {import, output, .end.kind = RECORD_END};
    writer.images_written = allocate(import->scene->mNumTextures, sizeof(bool), error);
    bool ok = (writer.images_written && gather_scene(&writer, error)) || FAIL_WITHIN(error, "%s", import->path);
    ok = ok && write_records(&writer, error);
    free(writer.images_written);
    free(writer.instances.items);
    return ok;
}
