/* glTF's materials as surfaces. */
#include "import/gltf.h"

enum { NEAREST_FILTER = 9728, CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648, NAME_SIZE = 16 };

static vec3s read_color(Gltf *gltf, Json object, const char *key, double otherwise) {
    double color[3] = {otherwise, otherwise, otherwise};
    gltf_numbers(gltf, object, key, color, 3);
    return glms_vec3_clamp(vec3_from(color), 0, LIMIT_COORDINATE);
}

static Wrap read_wrap(Gltf *gltf, Json sampler, const char *key) {
    size_t mode = gltf_size(gltf, sampler, key);
    return mode == CLAMP_TO_EDGE ? WRAP_CLAMP : mode == MIRRORED_REPEAT ? WRAP_MIRROR : WRAP_REPEAT;
}

/* A file's name, or that of an embedded image. */
static char *image_name(Gltf *gltf, GltfItem *image) {
    char *uri = json_text(image->json, "uri");
    if (uri && strncmp(uri, "data:", 5) != 0) return uri;
    Document *document = gltf->document;
    if (image->made == NO_ITEM) {
        Span bytes = uri ? gltf_data_uri(gltf, uri)
                         : gltf_view(gltf, gltf_required(gltf, GLTF_VIEWS, image->json, "bufferView"));
        image->made = (int)document->images.count;
        if (!gltf->failed)
            gltf_check(gltf, ARRAY_PUSH(document->images, ((EmbeddedImage){"", bytes.data, bytes.size}), gltf->error));
    }
    char *name = gltf_allocate(gltf, NAME_SIZE, 1);
    if (name) snprintf(name, NAME_SIZE, "*%d", image->made);
    return name;
}

/* Sets how a texture is laid on the mesh. KHR_texture_transform's formula is recast for a v that runs upward. */
static void read_mapping(Gltf *gltf, Json info, Json texture, ModelMaterial *material) {
    Json transform = json_extension(info, "KHR_texture_transform");
    double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = gltf_number(gltf, transform, "rotation", 0);
    gltf_numbers(gltf, transform, "offset", offset, 2);
    gltf_numbers(gltf, transform, "scale", scale, 2);
    double c = cos(angle), s = sin(angle);
    const double matrix[2][3] = {{c * scale[0], -s * scale[1], s * scale[1] + offset[0]},
                                 {s * scale[0], c * scale[1], 1 - c * scale[1] - offset[1]}};
    for (int i = 0; i < 6; i++) material->uv_transform[i / 3][i % 3] = (float)matrix[i / 3][i % 3];
    material->uv_set = (unsigned)gltf_size(gltf, json_member(transform, "texCoord") ? transform : info, "texCoord");
    const GltfItem *item = gltf_item(gltf, GLTF_SAMPLERS, json_member(texture, "sampler"));
    Json sampler = item ? item->json : NULL;
    material->surface.wrap[0] = read_wrap(gltf, sampler, "wrapS");
    material->surface.wrap[1] = read_wrap(gltf, sampler, "wrapT");
    material->surface.blocky = gltf_size(gltf, sampler, "magFilter") == NEAREST_FILTER;
}

static void read_maps(Gltf *gltf, const Json infos[MAP_COUNT], ModelMaterial *material) {
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        const GltfItem *texture = infos[slot] ? gltf_required(gltf, GLTF_TEXTURES, infos[slot], "index") : NULL;
        if (!texture) continue;
        Json webp = json_member(json_extension(texture->json, "EXT_texture_webp"), "source");
        GltfItem *image = gltf_item(gltf, GLTF_IMAGES, webp ? webp : json_member(texture->json, "source"));
        if (!image) continue;
        ModelMaterial own = *material;
        read_mapping(gltf, infos[slot], texture->json, &own);
        if (model_accept_map(gltf->import, material, slot, &own)) material->images[slot] = image_name(gltf, image);
    }
}

static bool is_clear_pane(Gltf *gltf, Json material) {
    Json transmission = json_extension(material, "KHR_materials_transmission");
    return gltf_number(gltf, transmission, "transmissionFactor", 0) > 0.5 &&
           !json_member(transmission, "transmissionTexture") &&
           gltf_number(gltf, json_extension(material, "KHR_materials_volume"), "thicknessFactor", 0) == 0;
}

/* A window looks more like a hole than like a wall. But a model that is all glass must still show. */
static bool is_window(Gltf *gltf, Json material) {
    for (int i = 0; is_clear_pane(gltf, material) && i < gltf->lists[GLTF_MESHES].count; i++) {
        Json primitives = json_member(gltf->lists[GLTF_MESHES].items[i].json, "primitives");
        JSON_EACH(primitive, primitives) {
            const GltfItem *other = gltf_item(gltf, GLTF_MATERIALS, json_member(primitive, "material"));
            if (!other || !is_clear_pane(gltf, other->json)) return true;
        }
    }
    return false;
}

static void read_alpha(Gltf *gltf, Json json, double alpha, Surface *surface) {
    if (is_window(gltf, json)) {
        model_undrawn(gltf->import, "panes of glass (they are left open)");
        surface->alpha = 0;
        return;
    }
    if (json_text_is(json, "alphaMode", "BLEND"))
        model_undrawn(gltf->import, "blended transparency (it is cut out at an alpha of 0.5)");
    else if (json_text_is(json, "alphaMode", "MASK"))
        surface->alpha_cutoff = (float)gltf_number(gltf, json, "alphaCutoff", 0.5);
    else surface->alpha_cutoff = 0;
    if (surface->alpha_cutoff > 0) surface->alpha = glm_clamp_zo((float)alpha);
}

static ModelMaterial read_material(Gltf *gltf, Json json) {
    ModelMaterial material = MODEL_MATERIAL_DEFAULT;
    Surface *surface = &material.surface;
    Json glossy = json_extension(json, "KHR_materials_pbrSpecularGlossiness");
    Json base = glossy ? glossy : json_member(json, "pbrMetallicRoughness");
    double color[4] = {1, 1, 1, 1};
    gltf_numbers(gltf, base, glossy ? "diffuseFactor" : "baseColorFactor", color, 4);
    surface->color = glms_vec3_clamp(vec3_from(color), 0, LIMIT_COORDINATE);
    surface->one_sided = !cJSON_IsTrue(json_member(json, "doubleSided"));
    surface->unlit = json_extension(json, "KHR_materials_unlit") != NULL;
    read_alpha(gltf, json, color[3], surface);
    Json infos[MAP_COUNT] = {[MAP_COLOR] = json_member(base, glossy ? "diffuseTexture" : "baseColorTexture")};
    if (!surface->unlit) {
        infos[MAP_NORMAL] = json_member(json, "normalTexture");
        infos[MAP_EMISSION] = json_member(json, "emissiveTexture");
        infos[MAP_ROUGHNESS] = json_member(base, "metallicRoughnessTexture");
        infos[MAP_OCCLUSION] = json_member(json, "occlusionTexture");
        double strength =
            gltf_number(gltf, json_extension(json, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
        surface->emission = glms_vec3_clamp(
            glms_vec3_scale(read_color(gltf, json, "emissiveFactor", 0), (float)strength), 0, LIMIT_COORDINATE);
        surface->normal_scale = (float)gltf_number(gltf, infos[MAP_NORMAL], "scale", 1);
        surface->occlusion_strength = glm_clamp_zo((float)gltf_number(gltf, infos[MAP_OCCLUSION], "strength", 1));
        surface->microfacet = !glossy;
    }
    if (surface->microfacet) {
        surface->roughness = glm_clamp_zo((float)gltf_number(gltf, base, "roughnessFactor", 1));
        surface->metallic = glm_clamp_zo((float)gltf_number(gltf, base, "metallicFactor", 1));
    }
    if (json_member(glossy, "specularGlossinessTexture")) model_undrawn(gltf->import, "specular maps");
    read_maps(gltf, infos, &material);
    return material;
}

int gltf_material(Gltf *gltf, GltfItem *material) {
    if (!material) return NO_ITEM;
    if (material->made != NO_ITEM) return material->made;
    gltf_at(gltf, GLTF_MATERIALS, gltf_index(gltf, GLTF_MATERIALS, material));
    ModelMaterial read = read_material(gltf, material->json);
    if (gltf->failed || !gltf_check(gltf, ARRAY_PUSH(gltf->document->materials, read, gltf->error))) return NO_ITEM;
    return material->made = (int)gltf->document->materials.count - 1;
}
