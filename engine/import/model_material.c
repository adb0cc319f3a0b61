/* Assimp's materials as surfaces. */
#include "import/model_import.h"

#include "base/limits.h"

#include <assimp/GltfMaterial.h>

typedef const struct aiMaterial *Source;

enum { NEAREST_FILTER = 9728 };

static float number_of(Source source, const char *key, unsigned type, unsigned index, float otherwise) {
    float value;
    unsigned count = 1;
    bool found = aiGetMaterialFloatArray(source, key, type, index, &value, &count) == aiReturn_SUCCESS;
    return found && isfinite(value) ? value : otherwise;
}

/* Assimp stores some flags as one byte and some as four. */
static int choice_of(Source source, const char *key, unsigned type, unsigned index) {
    const struct aiMaterialProperty *property;
    if (aiGetMaterialProperty(source, key, type, index, &property) != aiReturn_SUCCESS) return 0;
    int value = 0;
    memcpy(&value, property->mData, MIN(property->mDataLength, sizeof value));
    return value;
}

/* The material's own copy of a text, which follows its length; or NULL. */
static char *text_of(Source source, const char *key, unsigned type, unsigned index) {
    const struct aiMaterialProperty *property;
    if (aiGetMaterialProperty(source, key, type, index, &property) != aiReturn_SUCCESS) return NULL;
    bool given = property->mType == aiPTI_String && property->mDataLength > sizeof(uint32_t) + 1;
    return given ? property->mData + sizeof(uint32_t) : NULL;
}

static vec3s color_of(Source source, const char *key, unsigned type, unsigned index, vec3s otherwise) {
    struct aiColor4D color;
    if (aiGetMaterialColor(source, key, type, index, &color) != aiReturn_SUCCESS) return otherwise;
    vec3s value = VEC3(color.r, color.g, color.b);
    return glms_vec3_isvalid(value) ? glms_vec3_clamp(value, 0, LIMIT_COORDINATE) : otherwise;
}

static bool has_map(Source source, enum aiTextureType type) { return text_of(source, AI_MATKEY_TEXTURE(type, 0)); }

static Wrap wrap_of(int mode) {
    if (mode == aiTextureMapMode_Mirror) return WRAP_MIRROR;
    return mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal ? WRAP_CLAMP : WRAP_REPEAT;
}

static struct aiUVTransform transform_of(Source source) {
    float values[5] = {0, 0, 1, 1, 0};
    const struct aiMaterialProperty *property;
    if (aiGetMaterialProperty(source, AI_MATKEY_UVTRANSFORM_DIFFUSE(0), &property) == aiReturn_SUCCESS &&
        property->mDataLength == sizeof values)
        memcpy(values, property->mData, sizeof values);
    return (struct aiUVTransform){{values[0], values[1]}, {values[2], values[3]}, values[4]};
}

/* What all formats share. */
static ModelMaterial read_common(Import *import, Source source) {
    static const struct {
        enum aiTextureType type;
        const char *feature;
    } undrawn[] = {
        {aiTextureType_NORMALS, "normal maps"},
        {aiTextureType_HEIGHT, "normal maps"},
        {aiTextureType_DISPLACEMENT, "displacement maps"},
        {aiTextureType_SPECULAR, "specular maps"},
        {aiTextureType_SHININESS, "specular maps"},
        {aiTextureType_EMISSIVE, "emission maps"},
        {aiTextureType_LIGHTMAP, "occlusion maps"},
        {aiTextureType_REFLECTION, "reflection maps"},
        {aiTextureType_METALNESS, "metal and roughness maps"},
        {aiTextureType_DIFFUSE_ROUGHNESS, "metal and roughness maps"},
    };
    for (size_t i = 0; i < COUNT_OF(undrawn); i++)
        if (has_map(source, undrawn[i].type)) model_undrawn(import, undrawn[i].feature);
    ModelMaterial material = MODEL_MATERIAL_DEFAULT;
    Surface *surface = &material.surface;
    surface->color = color_of(source, AI_MATKEY_COLOR_DIFFUSE, surface->color);
    if (!has_map(source, aiTextureType_EMISSIVE))
        surface->emission = color_of(source, AI_MATKEY_COLOR_EMISSIVE, surface->emission);
    surface->wrap[0] = wrap_of(choice_of(source, AI_MATKEY_MAPPINGMODE_U_DIFFUSE(0)));
    surface->wrap[1] = wrap_of(choice_of(source, AI_MATKEY_MAPPINGMODE_V_DIFFUSE(0)));
    material.texture = text_of(source, AI_MATKEY_TEXTURE_DIFFUSE(0));
    material.uv_set = (unsigned)choice_of(source, AI_MATKEY_UVWSRC_DIFFUSE(0));
    return material;
}

ModelMaterial model_no_material(Import *import, unsigned index) {
    (void)import, (void)index;
    ModelMaterial material = MODEL_MATERIAL_DEFAULT;
    material.absent = true;
    return material;
}

/* Assimp recasts KHR_texture_transform as a turn about the image's centre, which is wrong under an uneven scale. So
 * the file's offset is recovered, and its own formula applied with v running upward. */
static void set_gltf_transform(ModelMaterial *material, struct aiUVTransform given) {
    float c = cosf(-given.mRotation), s = sinf(-given.mRotation), sx = given.mScaling.x, sy = given.mScaling.y;
    float x = given.mTranslation.x - sx / 2 * (s - c + 1), y = sy / 2 * (s + c - 1) + 1 - sy - given.mTranslation.y;
    float matrix[2][3] = {{c * sx, -s * sy, s * sy + x}, {s * sx, c * sy, 1 - c * sy - y}};
    memcpy(material->uv_transform, matrix, sizeof matrix);
}

static bool is_clear_pane(Source source) {
    return number_of(source, AI_MATKEY_TRANSMISSION_FACTOR, 0) > 0.5f && !has_map(source, aiTextureType_TRANSMISSION) &&
           number_of(source, AI_MATKEY_VOLUME_THICKNESS_FACTOR, 0) == 0;
}

/* A window looks more like a hole than like a wall. But a model that is all glass must still show. */
static bool is_window(const struct aiScene *scene, Source source) {
    for (unsigned i = 0; is_clear_pane(source) && i < scene->mNumMeshes; i++) {
        unsigned other = scene->mMeshes[i]->mMaterialIndex;
        if (other < scene->mNumMaterials && !is_clear_pane(scene->mMaterials[other])) return true;
    }
    return false;
}

ModelMaterial model_gltf_material(Import *import, unsigned index) {
    Source source = import->scene->mMaterials[index];
    const char *mode = text_of(source, AI_MATKEY_GLTF_ALPHAMODE);
    if (!mode) return model_classic_material(import, index); /* glTF 1 */
    if (index + 1 == import->scene->mNumMaterials) return model_no_material(import, index);
    ModelMaterial material = read_common(import, source);
    set_gltf_transform(&material, transform_of(source));
    Surface *surface = &material.surface;
    surface->one_sided = !choice_of(source, AI_MATKEY_TWOSIDED);
    surface->blocky = choice_of(source, AI_MATKEY_GLTF_MAPPINGFILTER_MAG(aiTextureType_DIFFUSE, 0)) == NEAREST_FILTER;
    if (is_window(import->scene, source)) {
        model_undrawn(import, "panes of glass (they are left open)");
        surface->alpha = 0;
        return material;
    }
    if (strcmp(mode, "BLEND") == 0) model_undrawn(import, "blended transparency (it is cut out at an alpha of 0.5)");
    else if (strcmp(mode, "MASK") == 0) surface->alpha_cutoff = number_of(source, AI_MATKEY_GLTF_ALPHACUTOFF, 0.5f);
    else surface->alpha_cutoff = 0;
    struct aiColor4D color = {.a = 1};
    aiGetMaterialColor(source, AI_MATKEY_COLOR_DIFFUSE, &color);
    if (surface->alpha_cutoff > 0) surface->alpha = glm_clamp_zo(color.a);
    return material;
}

ModelMaterial model_classic_material(Import *import, unsigned index) {
    Source source = import->scene->mMaterials[index];
    const char *name = text_of(source, AI_MATKEY_NAME);
    /* These are the names of the materials that Assimp makes up. */
    if ((!name || strcmp(name, AI_DEFAULT_MATERIAL_NAME) == 0 || strcmp(name, "%%%DEFAULT") == 0) &&
        !has_map(source, aiTextureType_DIFFUSE))
        return model_no_material(import, index);
    ModelMaterial material = read_common(import, source);
    Surface *surface = &material.surface;
    if (!material.texture) material.texture = text_of(source, AI_MATKEY_TEXTURE(aiTextureType_BASE_COLOR, 0));
    if (material.texture && import->textures) surface->color = VEC3(1, 1, 1); /* here a texture replaces the colour */
    material.mask = text_of(source, AI_MATKEY_TEXTURE_OPACITY(0));
    struct aiUVTransform transform = transform_of(source);
    float matrix[2][3] = {{transform.mScaling.x, 0, transform.mTranslation.x},
                          {0, transform.mScaling.y, transform.mTranslation.y}};
    memcpy(material.uv_transform, matrix, sizeof matrix);
    if (transform.mRotation != 0) model_undrawn(import, "the rotation of textures");
    if (number_of(source, AI_MATKEY_OPACITY, 1) < 1 && !material.mask) model_undrawn(import, "blended transparency");
    float shininess = number_of(source, AI_MATKEY_SHININESS, 0);
    if (shininess > 0) {
        surface->shininess = shininess;
        surface->specular = glms_vec3_scale(color_of(source, AI_MATKEY_COLOR_SPECULAR, VEC3(0, 0, 0)),
                                            glm_clamp_zo(number_of(source, AI_MATKEY_SHININESS_STRENGTH, 1)));
    }
    return material;
}
