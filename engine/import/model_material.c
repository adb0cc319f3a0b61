/* Assimp's materials as surfaces. */
#include "import/model_import.h"

#include "base/limits.h"

typedef const struct aiMaterial *Source;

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

static void read_mapping(Import *import, Source source, enum aiTextureType type, ModelMaterial *material) {
    struct aiUVTransform given = {{0, 0}, {1, 1}, 0};
    const struct aiMaterialProperty *property;
    if (aiGetMaterialProperty(source, AI_MATKEY_UVTRANSFORM(type, 0), &property) == aiReturn_SUCCESS &&
        property->mDataLength == sizeof given)
        memcpy(&given, property->mData, sizeof given);
    float matrix[2][3] = {{given.mScaling.x, 0, given.mTranslation.x}, {0, given.mScaling.y, given.mTranslation.y}};
    memcpy(material->uv_transform, matrix, sizeof matrix);
    if (given.mRotation != 0) model_undrawn(import, "the rotation of textures");
    material->surface.wrap[0] = wrap_of(choice_of(source, AI_MATKEY_MAPPINGMODE_U(type, 0)));
    material->surface.wrap[1] = wrap_of(choice_of(source, AI_MATKEY_MAPPINGMODE_V(type, 0)));
    material->uv_set = (unsigned)choice_of(source, AI_MATKEY_UVWSRC(type, 0));
}

static void read_maps(Import *import, Source source, ModelMaterial *material) {
    static const struct {
        enum aiTextureType type;
        int slot;            /* or NO_ITEM, and then */
        const char *feature; /* what is not drawn */
    } maps[] = {
        {aiTextureType_DIFFUSE, MAP_COLOR, NULL},
        {aiTextureType_BASE_COLOR, MAP_COLOR, NULL},
        {aiTextureType_NORMALS, MAP_NORMAL, NULL},
        {aiTextureType_NORMAL_CAMERA, MAP_NORMAL, NULL},
        {aiTextureType_EMISSIVE, MAP_EMISSION, NULL},
        {aiTextureType_EMISSION_COLOR, MAP_EMISSION, NULL},
        {aiTextureType_AMBIENT_OCCLUSION, MAP_OCCLUSION, NULL},
        {aiTextureType_DIFFUSE_ROUGHNESS, SLOT_GREY_ROUGHNESS, NULL},
        {aiTextureType_METALNESS, SLOT_GREY_METALLIC, NULL},
        {aiTextureType_HEIGHT, NO_ITEM, "bump maps"},
        {aiTextureType_DISPLACEMENT, NO_ITEM, "displacement maps"},
        {aiTextureType_SPECULAR, NO_ITEM, "specular maps"},
        {aiTextureType_SHININESS, NO_ITEM, "specular maps"},
        {aiTextureType_LIGHTMAP, NO_ITEM, "light maps"},
        {aiTextureType_REFLECTION, NO_ITEM, "reflection maps"},
    };
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        if (!has_map(source, maps[i].type)) continue;
        /* Assimp takes DAE's <bump> for a normal map, but it may as well hold heights. */
        bool bump = maps[i].slot == MAP_NORMAL && strcmp(import->format->extension, ".dae") == 0;
        if (bump || maps[i].slot == NO_ITEM) {
            model_undrawn(import, bump ? "bump maps" : maps[i].feature);
            continue;
        }
        if (material->images[maps[i].slot]) continue;
        ModelMaterial own = *material;
        read_mapping(import, source, maps[i].type, &own);
        if (maps[i].slot == MAP_EMISSION) material->surface.emission = VEC3(1, 1, 1); /* it replaces the colour */
        if (maps[i].slot == SLOT_GREY_METALLIC) material->surface.metallic = 1;
        if (model_accept_map(import, material, maps[i].slot, &own))
            material->images[maps[i].slot] = text_of(source, AI_MATKEY_TEXTURE(maps[i].type, 0));
    }
    material->images[SLOT_MASK] = text_of(source, AI_MATKEY_TEXTURE_OPACITY(0));
}

/* Assimp makes up a roughness for any material with a shininess, so that alone does not count. */
static void read_finish(Source source, ModelMaterial *material) {
    Surface *surface = &material->surface;
    float roughness = number_of(source, AI_MATKEY_ROUGHNESS_FACTOR, -1),
          metallic = number_of(source, AI_MATKEY_METALLIC_FACTOR, -1);
    surface->microfacet =
        metallic >= 0 || material->images[SLOT_GREY_ROUGHNESS] || material->images[SLOT_GREY_METALLIC];
    if (!surface->microfacet) return;
    if (roughness >= 0 && !material->images[SLOT_GREY_ROUGHNESS]) surface->roughness = MIN(roughness, 1);
    if (metallic >= 0 && !material->images[SLOT_GREY_METALLIC]) surface->metallic = MIN(metallic, 1);
}

ModelMaterial model_no_material(void) {
    ModelMaterial material = MODEL_MATERIAL_DEFAULT;
    material.absent = true;
    return material;
}

ModelMaterial model_classic_material(Import *import, unsigned index) {
    Source source = import->scene->mMaterials[index];
    const char *name = text_of(source, AI_MATKEY_NAME);
    /* These are the names of the materials that Assimp makes up. */
    if ((!name || strcmp(name, AI_DEFAULT_MATERIAL_NAME) == 0 || strcmp(name, "%%%DEFAULT") == 0) &&
        !has_map(source, aiTextureType_DIFFUSE))
        return model_no_material();
    ModelMaterial material = MODEL_MATERIAL_DEFAULT;
    Surface *surface = &material.surface;
    surface->color = color_of(source, AI_MATKEY_COLOR_DIFFUSE, surface->color);
    surface->emission = color_of(source, AI_MATKEY_COLOR_EMISSIVE, surface->emission);
    read_maps(import, source, &material);
    read_finish(source, &material);
    if (material.images[MAP_COLOR] && import->textures)
        surface->color = VEC3(1, 1, 1); /* here a texture replaces the colour */
    if (number_of(source, AI_MATKEY_OPACITY, 1) < 1 && !material.images[SLOT_MASK])
        model_undrawn(import, "blended transparency");
    float shininess = number_of(source, AI_MATKEY_SHININESS, 0);
    if (shininess > 0) {
        surface->shininess = shininess;
        surface->specular = glms_vec3_scale(color_of(source, AI_MATKEY_COLOR_SPECULAR, VEC3(0, 0, 0)),
                                            glm_clamp_zo(number_of(source, AI_MATKEY_SHININESS_STRENGTH, 1)));
    }
    return material;
}
