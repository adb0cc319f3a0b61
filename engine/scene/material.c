/* A material's fields, and how they override those of a mesh's file; declared in scene.h. */
#include "base/hash.h"
#include "scene/scene.h"

/* One row for each field that a material and a Surface share. The script's field, its hash and the override all come
 * from here. */
#define EACH_MATERIAL_FIELD(X)                                                                                         \
    X(COLOR, color, .initials = {0.8, 0.8, 0.8},                                                                       \
      .help = "the base colour; it multiplies the texture, and its default is white if there is one")                  \
    X(IMAGE, texture, .none = "false",                                                                                 \
      .help = "an image of its colour and alpha; false removes the texture that the model's file gave it")             \
    X(COLOR, specular, .help = "colour of Phong's highlight")                                                          \
    X(NUMBER, shininess, .initial = 32, .min = 0, .max = 100000, .help = "exponent of Phong's highlight")              \
    X(NUMBER, alpha_cutoff, .initial = 0.5, .min = 0, .max = 1,                                                        \
      .help = "the surface is cut away wherever its alpha is below this")                                              \
    X(COLOR, emission,                                                                                                 \
      .help = "the radiance that it gives off; this lights other things under `ms.probes`, and in `ms.vpl` or a "      \
              "trace with `bounces`")                                                                                  \
    X(NUMBER, roughness, .initial = 0.5, .min = 0, .max = 1,                                                           \
      .help = "0 is a mirror and 1 is matte. Giving this or `metallic` selects glTF's BRDF in place of Phong's")       \
    X(NUMBER, metallic, .min = 0, .max = 1,                                                                            \
      .help = "1 is a metal, which reflects in its base colour and has no matte part")                                 \
    X(IMAGE, normal_map, .none = "false", .holds_data = true,                                                          \
      .help = "normals in tangent space, with green toward the image's top")                                           \
    X(IMAGE, emission_map, .none = "false",                                                                            \
      .help = "an image that multiplies `emission`, whose default then becomes white")                                 \
    X(IMAGE, roughness_map, .none = "false", .holds_data = true,                                                       \
      .help = "an image whose green multiplies `roughness` and whose blue multiplies `metallic`; both defaults then "  \
              "become 1")

#define AS_FIELD(kind, member, ...) FIELD(kind, Material, member, __VA_ARGS__),
#define AS_ROW(kind, member, ...) ROW_##member,
enum { EACH_MATERIAL_FIELD(AS_ROW) };
#define GIVEN(member) (material->thing.given >> ROW_##member & 1U)

const Type material_type = {
    .name = "material",
    .family = "material",
    .size = sizeof(Material),
    .help = "How an object looks. The fields that are given override those of the mesh's file.",
    .fields = FIELDS(EACH_MATERIAL_FIELD(AS_FIELD)),
};

#define FROM_COLOR(value) vec3_from(value)
#define FROM_NUMBER(value) (float)(value)
#define FROM_IMAGE(value) (value)
#define OVERRIDE(kind, member, ...)                                                                                    \
    if (GIVEN(member)) surface.member = FROM_##kind(material->member);

Surface material_apply(const Material *material, Surface surface) {
    if (!material || !material->thing.given) return surface;
    if (material->texture && glms_vec3_eqv(surface.color, SURFACE_DEFAULT.color)) surface.color = VEC3(1, 1, 1);
    if (material->emission_map && glms_vec3_eq(surface.emission, 0)) surface.emission = VEC3(1, 1, 1);
    bool microfacet = GIVEN(roughness) || GIVEN(metallic) || material->roughness_map;
    if (microfacet && !surface.microfacet) {
        surface.roughness = material->roughness_map ? 1 : (float)material->roughness;
        surface.metallic = material->roughness_map ? 1 : (float)material->metallic;
    }
    /* The script's choice of a model comes before the file's. */
    if (microfacet || GIVEN(specular) || GIVEN(shininess)) {
        surface.microfacet = microfacet;
        surface.unlit = false;
    }
    EACH_MATERIAL_FIELD(OVERRIDE)
    return surface;
}

#define HASH_COLOR(value) HASH(hash, value)
#define HASH_NUMBER(value) HASH(hash, value)
#define HASH_IMAGE(value) hash_word(hash, (value) ? (value)->shared.id : 0)
#define ADD_TO_HASH(kind, member, ...)                                                                                 \
    if (GIVEN(member)) hash = HASH_##kind(material->member);

uint64_t material_hash(uint64_t hash, const Material *material) {
    if (!material || !material->thing.given) return hash;
    hash = hash_word(hash, material->thing.given);
    EACH_MATERIAL_FIELD(ADD_TO_HASH)
    return hash;
}
