#include "models.h"

#include <stdio.h>

/* A triangle facing +z. Its accessors: positions, normals, two sets of UVs, colours as floats and as bytes, and
 * indices that are out of range. */
static Path gltf(const char *primitive, const char *rest) {
    static const struct {
        float positions[9], normals[9], uvs[2][6], colors[9];
        uint8_t color_bytes[12];
        uint16_t indices[6];
    } data = {{0, 0, 0, 1, 0, 0, 0, 1, 0},
              {0, 0, 1, 0, 0, 1, 0, 0, 1},
              {{0, 0, 0, 0, 0, 0}, {0, 0, 1, 0, 0, 1}},
              {0.5f, 0, 0, 0, 1, 0, 0, 0, 1},
              {51, 0, 0, 0, 0, 255, 0, 255, 0, 0, 255, 255},
              {0, 1, 2, 0, 1, 3}};
    scratch_write("gltf/the data.bin", &data, sizeof data);
    scratch_png("gltf/red one.png", 1, 1, red_pixel);
    char text[4096];
    snprintf(
        text, sizeof text,
        "{'asset': {'version': '2.0'}, 'buffers': [{'uri': 'The%%20Data.bin', 'byteLength': 180}],"
        "'bufferViews': [{'buffer': 0, 'byteLength': 180}], 'accessors': ["
        "{'bufferView': 0, 'byteOffset': 0, 'count': 3, 'type': 'VEC3', 'componentType': 5126},"
        "{'bufferView': 0, 'byteOffset': 36, 'count': 3, 'type': 'VEC3', 'componentType': 5126},"
        "{'bufferView': 0, 'byteOffset': 72, 'count': 3, 'type': 'VEC2', 'componentType': 5126},"
        "{'bufferView': 0, 'byteOffset': 96, 'count': 3, 'type': 'VEC2', 'componentType': 5126},"
        "{'bufferView': 0, 'byteOffset': 120, 'count': 3, 'type': 'VEC3', 'componentType': 5126},"
        "{'bufferView': 0, 'byteOffset': 156, 'count': 3, 'type': 'VEC4', 'componentType': 5121, 'normalized': true},"
        "{'bufferView': 0, 'byteOffset': 168, 'count': 6, 'type': 'SCALAR', 'componentType': 5123}],"
        "'images': [{'uri': 'red%%20one.png'}], 'samplers': [{'wrapS': 33071, 'wrapT': 33648}],"
        "'textures': [{'source': 0, 'sampler': 0}], 'scenes': [{'nodes': [0]}],"
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'NORMAL': 1%s}]}], %s}",
        primitive, rest);
    for (char *quote; (quote = strchr(text, '\''));) *quote = '"';
    return scratch_text("gltf/model.gltf", text);
}

#define ONE_NODE "'nodes': [{'mesh': 0}]"
#define WITH_MATERIAL(text)                                                                                            \
    gltf(", 'TEXCOORD_0': 2, 'TEXCOORD_1': 3}, 'material': 0", ONE_NODE ", 'materials': [{" text "}]")
#define FAINT "'pbrMetallicRoughness': {'baseColorFactor': [0.1, 0.2, 0.3, 0.4]}"

TEST(nodes_are_baked_and_a_mirrored_one_still_faces_outward) {
    const Mesh *mesh = load(gltf("}", "'nodes': [{'mesh': 0, 'scale': [2, 2, 2], 'children': [1]},"
                                      "{'mesh': 0, 'scale': [-1, 1, 1], 'translation': [0, 0, 3]}]"));
    assert_int_equal(mesh_triangles(mesh), 2);
    assert_vector(vertex_at(mesh, -2, 0, 6)->normal, 0, 0, 1);
    for (size_t t = 0; t < 2; t++) assert_vector(mesh_cross(mesh, t), 0, 0, 4);
    assert_vector(first_surface(mesh)->color, 0.8, 0.8, 0.8);
}

TEST(a_far_node_moves_the_origin) {
    const Mesh *mesh = load(gltf("}", "'nodes': [{'mesh': 0, 'translation': [8000000, 0, 0], 'scale': [0.25, 1, 1]}]"));
    assert_true(mesh->origin[0] == 8000000.125);
    assert_float_equal(area_of(mesh), 0.125, 1e-6);
}

TEST(alpha_modes_and_sides_are_kept) {
    const Mesh *mesh = load(WITH_MATERIAL(FAINT ", 'emissiveFactor': [1, 0.5, 0]"));
    assert_vector(first_surface(mesh)->color, 0.1, 0.2, 0.3);
    assert_vector(first_surface(mesh)->emission, 1, 0.5, 0);
    assert_vector(first_surface(mesh)->specular, 0, 0, 0);
    assert_true(first_surface(mesh)->alpha_cutoff == 0 && first_surface(mesh)->one_sided);
    mesh = load(WITH_MATERIAL(FAINT ", 'alphaMode': 'MASK', 'alphaCutoff': 0.25, 'doubleSided': true"));
    assert_true(first_surface(mesh)->alpha_cutoff == 0.25f && first_surface(mesh)->alpha == 0.4f);
    assert_false(first_surface(mesh)->one_sided);
    assert_int_equal(mesh->warnings.count, 0);
    mesh = load(WITH_MATERIAL("'alphaMode': 'BLEND', 'emissiveFactor': [1, 1, 1], 'emissiveTexture': {'index': 0}"));
    assert_true(first_surface(mesh)->alpha_cutoff == 0.5f);
    assert_vector(first_surface(mesh)->emission, 1, 1, 1);
    assert_non_null(first_surface(mesh)->emission_map);
    assert_contains(mesh->warnings.items, "blended transparency");
}

TEST(a_texture_has_its_uv_set_wrapping_and_transform) {
    const Mesh *mesh = load(WITH_MATERIAL("'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'texCoord': 1, "
                                          "'extensions': {'KHR_texture_transform': {'offset': [0.1, 0.2], "
                                          "'rotation': 0.5, 'scale': [2, 3]}}}}}], "
                                          "'extensionsUsed': ['KHR_texture_transform'], 'extras': [{"));
    assert_memory_equal(first_surface(mesh)->texture->bytes, red_pixel, 4);
    assert_true(first_surface(mesh)->wrap[0] == WRAP_CLAMP && first_surface(mesh)->wrap[1] == WRAP_MIRROR);
    for (int corner = 0; corner < 3; corner++) {
        const Vertex *vertex = mesh_corner(mesh, 0, corner);
        double u = 2 * vertex->position.x, v = 3 * vertex->position.y;
        assert_vector(VEC3(vertex->uv.x, 1 - vertex->uv.y, 0), 0.1 + cos(0.5) * u + sin(0.5) * v,
                      0.2 - sin(0.5) * u + cos(0.5) * v, 0);
    }
}

TEST(vertex_colours_are_linear_and_opaque_unless_they_have_alpha) {
    const Mesh *mesh = load(gltf(", 'COLOR_0': 4}", ONE_NODE));
    assert_vector(vertex_color(vertex_at(mesh, 0, 0, 0)), 0.5, 0, 0);
    assert_false(mesh->has_alpha);
    mesh = load(gltf(", 'COLOR_0': 5}", ONE_NODE));
    assert_vector(vertex_color(vertex_at(mesh, 0, 0, 0)), 0.2, 0, 0);
    assert_int_equal(vertex_at(mesh, 0, 0, 0)->color[3], 0);
}

TEST(an_extension_is_named_in_a_warning_or_if_required_in_an_error) {
    assert_contains(load(gltf("}", ONE_NODE ", 'extensionsUsed': ['ACME_fur']"))->warnings.items,
                    "model.gltf: not drawn: ACME_fur\n");
    assert_refused(gltf("}", ONE_NODE ", 'extensionsUsed': ['ACME_fur'], 'extensionsRequired': ['ACME_fur']"),
                   "ACME_fur");
    assert_int_equal(load(gltf("}", ONE_NODE ", 'extras': {'extensionsRequired': ['\\'}']}"))->warnings.count, 0);
}

TEST(bad_indices_and_a_short_or_missing_buffer_are_errors) {
    assert_refused(gltf("}, 'indices': 6", ONE_NODE), "a vertex that does not exist");
    Path model = gltf("}", ONE_NODE);
    Path buffer = scratch_text("gltf/the data.bin", "short");
    assert_refused(model, "cut off");
    remove(buffer.text);
    assert_refused(model, "cannot find 'The%20Data.bin'");
}

TEST(the_sample_models_have_their_triangles_and_textures) {
    static const struct {
        const char *name;
        size_t triangles;
        bool textured;
    } samples[] = {
        {"gltf/Box/glTF-Binary/Box.glb", 12, false},
        {"gltf/Box/glTF-Draco/Box.gltf", 12, false},
        {"gltf/Box With Spaces/glTF/Box With Spaces.gltf", 12, true},
        {"gltf/BoxTextured/glTF-Binary/BoxTextured.glb", 12, true},
        {"gltf/BoxTextured/glTF-Embedded/BoxTextured.gltf", 12, true},
        {"gltf/TriangleWithoutIndices/glTF/TriangleWithoutIndices.gltf", 1, false},
        {"models/bunny/stanford-bunny.obj", 69451, false},
        {"models/teapot/teapot.obj", 6320, false},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        const Mesh *mesh = load(public_data(samples[i].name));
        assert_int_equal(mesh_triangles(mesh), samples[i].triangles);
        assert_int_equal(first_surface(mesh)->texture != NULL, samples[i].textured);
    }
}

TEST(normals_agree_with_winding_in_the_negative_scale_sample) {
    const Mesh *mesh = load(public_data("gltf/NegativeScaleTest/glTF-Binary/NegativeScaleTest.glb"));
    for (size_t t = 0; t < mesh_triangles(mesh); t++)
        assert_true(glms_vec3_dot(mesh_cross(mesh, t), mesh_corner(mesh, t, 0)->normal) > 0);
}

SUITE(cmocka_unit_test(nodes_are_baked_and_a_mirrored_one_still_faces_outward),
      cmocka_unit_test(a_far_node_moves_the_origin), cmocka_unit_test(alpha_modes_and_sides_are_kept),
      cmocka_unit_test(a_texture_has_its_uv_set_wrapping_and_transform),
      cmocka_unit_test(vertex_colours_are_linear_and_opaque_unless_they_have_alpha),
      cmocka_unit_test(an_extension_is_named_in_a_warning_or_if_required_in_an_error),
      cmocka_unit_test(bad_indices_and_a_short_or_missing_buffer_are_errors),
      cmocka_unit_test(the_sample_models_have_their_triangles_and_textures),
      cmocka_unit_test(normals_agree_with_winding_in_the_negative_scale_sample))
