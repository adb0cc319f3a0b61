#include "models.h"

#include "base/memory.h"

#include <stdio.h>

static const Mesh *load_obj(const char *text) { return load(scratch_text("obj/model.obj", text)); }

static Path with_material(const char *lines) {
    char text[512];
    snprintf(text, sizeof text, "newmtl Material #1\n%s", lines);
    kept_as_seed(scratch_text("obj/model.mtl", text));
    return scratch_text("obj/model.obj", "mtllib model.mtl\nusemtl Material #1\n" TRIANGLE_OBJ);
}

TEST(polygons_negative_indices_lines_and_some_uvs_load) {
    const Mesh *mesh = load_obj("o concave\nv 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\n"
                                "f -4 -3 -2 -1 -6 -5\nl 1 2\np 3\n"
                                "o mapped\nv 0 0 1\nv 1 0 1\nv 0 1 1\nvt 0.25 0.75\nf -3/1 -2/1 -1/1");
    assert_int_equal(mesh_triangles(mesh), 5);
    assert_float_equal(area_of(mesh), 3.5, 1e-5);
    assert_float_equal(vertex_at(mesh, 1, 0, 1)->uv.y, 0.75, 0);
    assert_vector(vertex_at(mesh, 2, 0, 0)->normal, 0, 0, 1);
    assert_vector(first_surface(mesh)->color, 0.8, 0.8, 0.8);
    assert_contains(mesh->warnings.items, "model.obj: not drawn: lines and points\n");
}

TEST(odd_spellings_give_the_same_triangle) {
    const Mesh *mesh = load_obj("# ends in a backslash \\\n  v .5 -.0 0. # comment\n\tv +1.5e0 0 0 1\nv 0,5 \\\n 1 0\n"
                                "vn nan -1.#IND nan\nf 1/1/1 2/2/1 3/3/1 # no vt at all\n");
    assert_vector(mesh->bounds.low, 0.5, 0, 0);
    assert_vector(mesh->bounds.high, 1.5, 1, 0);
    assert_vector(mesh->vertices.items[0].normal, 0, 0, 1);
    assert_false(mesh->has_uvs);
}

/* In UTF-8 with a mark, in UTF-16 either way round, or as it is. */
static Path save_as(const char *name, const char *text, int encoding) {
    static const char *const marks[] = {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", ""};
    char data[1024] = "";
    size_t size = (size_t)sprintf(data, "%s", marks[encoding]), width = encoding == 1 || encoding == 2 ? 2 : 1;
    for (; *text; size += width) data[size + (encoding == 2)] = *text++;
    return scratch_write(name, data, size);
}

TEST(marks_line_ends_and_encodings_change_nothing) {
    for (int encoding = 0; encoding < 4; encoding++) {
        save_as("saved/a.mtl", "newmtl red\r\n# \xC7\xD1\xB1\xDB caf\xE9\r\nKd 1 0 0.5", encoding);
        const Mesh *mesh = load(save_as(
            "saved/a.obj", "v 0 0 0\r\n# \xC7\xD1\xE9\r\nmtllib a.mtl\r\nv 2 0 0\rv 0 1 0\r\nusemtl red\r\nf 1 2 3",
            encoding));
        assert_float_equal(area_of(mesh), 1, 0);
        assert_vector(first_surface(mesh)->color, 1, 0, 0.5);
    }
}

TEST(errors_name_the_line) {
    static const char *const cases[][2] = {
        {"v 0 0 0\nv 1 x 0\n", "bad.obj:2: 'x' is not a number"},
        {"v 0 0 0\nv 1 nan 0\n", "bad.obj:2: 'nan' is not a number"},
        {"v 0 0 0\nv 1 0", "bad.obj:2: the file may be cut off"},
        {TRIANGLE_OBJ "f 1 2 4\n", "bad.obj:8: a face names vertex 4, but the file has 3"},
        {TRIANGLE_OBJ "f 0 1 2\n", "counted from 1"},
        {TRIANGLE_OBJ "f 1/1 2/2 3/9\n", "texture coordinate 9"},
        {TRIANGLE_OBJ "f 1 2", "bad.obj:8: the file may be cut off"},
        {TRIANGLE_OBJ "f 1/1 2/2 3", "bad.obj:8: the file may be cut off"},
        {"v 0 0 0\nv 1 0 0\n", "has no faces"},
        {"<html>Not found</html>\n", "is not an OBJ model"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) assert_refused(scratch_text("bad.obj", cases[i][0]), cases[i][1]);
    assert_refused(scratch_write("bad.obj", TRIANGLE_OBJ "\0\0\0", sizeof TRIANGLE_OBJ + 2), "half written");
    assert_refused(with_material("Kd 1 0\n"), "model.mtl:2: Kd needs a number");
}

TEST(faces_before_any_material_keep_the_default) {
    scratch_text("obj/a b.mtl", "newmtl red\nKd 1 0 0\n");
    scratch_text("obj/c.mtl", "newmtl grey\nKd 0.25\n");
    const Mesh *mesh = load_obj("mtllib a b.mtl c.mtl\n" TRIANGLE_OBJ "v 0 0 1\nv 0 0 2\nusemtl red\nf 1 2 4\n"
                                "usemtl grey\nf 1 2 5\ng again\nusemtl red\nf 1 3 4\n");
    assert_int_equal(mesh->parts.count, 3);
    assert_vector(mesh->parts.items[0].surface.color, 0.8, 0.8, 0.8);
    assert_vector(mesh->parts.items[1].surface.color, 1, 0, 0);
    assert_int_equal(mesh->parts.items[1].count, 2);
    assert_vector(mesh->parts.items[2].surface.color, 0.25, 0.25, 0.25);
}

TEST(a_material_gives_highlights_and_emission) {
    const Mesh *mesh = load(with_material("Ks 0.5 0.5 0.5\nNs 80\nKe 17 12 4\nunknown_key 3\n"));
    assert_vector(first_surface(mesh)->color, 0.8, 0.8, 0.8);
    assert_vector(first_surface(mesh)->specular, 0.5, 0.5, 0.5);
    assert_float_equal(first_surface(mesh)->shininess, 80, 0);
    assert_vector(first_surface(mesh)->emission, 17, 12, 4);
    assert_int_equal(mesh->warnings.count, 0);
    mesh = load(with_material("Ks 1 1 1\nNs 0\nKe 1 1 1\nmap_Ke absent.png\nbump absent.png\nd 0.3\n"));
    assert_vector(first_surface(mesh)->specular, 0, 0, 0);
    assert_vector(first_surface(mesh)->emission, 0, 0, 0);
    assert_contains(mesh->warnings.items, "bump maps, blended transparency\n");
    assert_contains(mesh->warnings.items, "'absent.png' is left out");
}

TEST(a_texture_shows_without_a_colour_and_takes_options) {
    scratch_png("obj/2 red.png", 1, 1, red_pixel);
    assert_vector(first_surface(load(with_material("map_Kd 2 red.png\nKd 0 0 0\n")))->color, 1, 1, 1);
    const Mesh *mesh = load(with_material("map_Kd -bm 1 -s 2 3 1 -o 0.5 0.25 0 -clamp on 2 red.png\n"));
    assert_vector(first_surface(mesh)->color, 1, 1, 1);
    assert_memory_equal(first_surface(mesh)->texture->bytes, red_pixel, 4);
    assert_int_equal(first_surface(mesh)->wrap[1], WRAP_CLAMP);
    assert_float_equal(vertex_at(mesh, 1, 0, 0)->uv.x, 2.5, 0);
    assert_float_equal(vertex_at(mesh, 0, 1, 0)->uv.y, 3.25, 0);
}

TEST(a_mask_becomes_the_alpha_of_the_texture) {
    scratch_png("obj/red.png", 1, 1, red_pixel);
    scratch_png("obj/mask.png", 2, 1, (uint8_t[]){10, 10, 10, 255, 200, 200, 200, 255});
    const Image *texture = first_surface(load(with_material("map_Kd red.png\nmap_d mask.png\n")))->texture;
    assert_true(texture->transparent);
    assert_memory_equal(texture->bytes, ((uint8_t[]){255, 0, 0, 10, 255, 0, 0, 200}), 8);
    assert_false(first_surface(load(with_material("map_Kd red.png\nmap_d red.png\n")))->texture->transparent);
}

TEST(files_are_found_however_they_are_named) {
    static const char *const cases[][2] = {
        {"Tex\\My Wood.PNG", "loose/tex/my wood.png"},
        {"C:\\Users\\kim\\maps\\oak.png", "loose/maps/oak.png"},
        {"/home/nobody-here/elm.png", "loose/mats/elm.png"},
        {"ash%20tree.png", "loose/ash tree.png"},
        {"\xC7\xD1.png", "loose/\uD55C.png"},
        {"\uAE00.png", "loose/\u1100\u1173\u11AF.png"},
        {"CAF\xC9.png", "loose/caf\u00E9.png"},
    };
    Path model = scratch_text("loose/\uB098\uBB34.OBJ", "mtllib Mats\\A B.mtl\nusemtl wood\n" TRIANGLE_OBJ);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[128];
        snprintf(text, sizeof text, "newmtl wood\nmap_Kd %s\n", cases[i][0]);
        scratch_text("loose/mats/a b.mtl", text);
        scratch_png(cases[i][1], 1, 1, (uint8_t[]){(uint8_t)i, 0, 0, 255});
        assert_int_equal(first_surface(load(model))->texture->bytes[0], i);
    }
}

TEST(a_missing_texture_lists_what_was_tried) {
    Path model = with_material("map_Kd maps/absent.png\n");
    assert_refused(model, "model.mtl:2");
    assert_refused(model, scratch_path("obj/maps/absent.png").text);
    assert_refused(model, scratch_path("obj/absent.png").text);
    assert_refused(model, "textures = false");
    ModelOptions options = default_options();
    options.textures = false;
    assert_null(first_surface(load_with(model, options))->texture);
}

TEST(vertex_colours_are_srgb) {
    const Mesh *mesh = load_obj("v 0 0 0\nv 1 0 0 1 0.5 0\nv 0 1 0 0 0 1\nf 1 2 3\n");
    assert_vector(vertex_color(vertex_at(mesh, 0, 0, 0)), 1, 1, 1);
    assert_vector(vertex_color(vertex_at(mesh, 1, 0, 0)), 1, 0.214, 0);
    assert_vector(first_surface(mesh)->color, 1, 1, 1);
    assert_false(mesh->has_alpha);
}

TEST(a_model_in_map_coordinates_keeps_its_millimetres) {
    const Mesh *mesh = load_obj("v 4000000.001 0 0\nv 4000000.003 0 0\nv 4000000.001 0.002 0\nf 1 2 3\n");
    assert_true(fabs(mesh->origin[0] + mesh->bounds.low.x - 4000000.001) < 1e-7);
    assert_float_equal(box_size(mesh->bounds).x, 0.002, 1e-7);
}

#define ROOF "v 0 0 0\nv 0 0 1\nv 2 -1 0\nv -2 -1 0\nvn 1 0 0\n"

TEST(smooth_makes_normals_but_leaves_those_of_the_file) {
    ModelOptions flat = default_options();
    flat.smooth = 0;
    Path bare = scratch_text("roof.obj", ROOF "f 1 2 3\nf 2 1 4\n");
    assert_vector(vertex_at(load(bare), 0, 0, 0)->normal, 0, 1, 0);
    assert_int_equal(load_with(bare, flat)->vertices.count, 6);
    Path given = scratch_text("roof.obj", ROOF "f 1//1 2//1 3//1\nf 2//1 1//1 4//1\n");
    assert_vector(vertex_at(load_with(given, flat), 0, 0, 0)->normal, 1, 0, 0);
}

TEST(a_gain_scales_a_map_and_what_is_dropped_is_named) {
    scratch_png("obj/red.png", 1, 1, red_pixel);
    const Mesh *mesh = load(with_material("Kd 0.5 1 1\nmap_Kd -mm 0 0.5 red.png\nmap_Ke -mm 0 3 red.png"));
    assert_vector(first_surface(mesh)->color, 0.25, 0.5, 0.5);
    assert_vector(first_surface(mesh)->emission, 3, 3, 3);
    assert_int_equal(mesh->warnings.count, 0);
    static const char *const cases[][2] = {{"map_Kd -mm 0.2 1 red.png", "(-mm)"},
                                           {"map_Tr red.png", "map_Tr"},
                                           {"map_Ka red.png", "map_Ka"},
                                           {"map_Kd -t 1 1 red.png", "turbulence"},
                                           {"map_d -imfchan g red.png", "-imfchan"},
                                           {"map_Kd red.png\nmap_d -s 2 2 red.png", "scale or offset of map_d"},
                                           {"decal red.png", "decals"},
                                           {"Pc 0.5", "clear coats"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) assert_warned(with_material(cases[i][0]), cases[i][1]);
}

TEST(a_smoothing_group_is_smooth_at_any_angle_and_sharp_against_another) {
    static const struct {
        const char *first, *second;
        size_t vertices;
    } cases[] = {{"s 1", "", 4}, {"s on", "", 4}, {"s 1", "s 2", 6}, {"s 1", "s 0", 6}, {"s off", "", 6}, {"", "", 6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[128];
        snprintf(text, sizeof text, "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n%s\nf 1 2 3\n%s\nf 1 3 4\n", cases[i].first,
                 cases[i].second);
        const Mesh *mesh = load_obj(text);
        assert_int_equal(mesh->vertices.count, cases[i].vertices);
        if (cases[i].vertices == 4) assert_vector(vertex_at(mesh, 0, 0, 0)->normal, GLM_SQRT1_2, 0, GLM_SQRT1_2);
    }
}

TEST(colours_in_comments_and_faces_that_cross_themselves) {
    assert_vector(vertex_color(vertex_at(load_obj(TRIANGLE_OBJ "#MRGB ff000000ff80ff00ff000000\n"), 1, 0, 0)), 0.2158,
                  1, 0);
    assert_warned(scratch_text("obj/model.obj", "v 0 0 0\nv 4 0 0\nv 4 3 0\nv 2 -1 0\nv 0 3 0\nf 1 2 3 4 5\n"),
                  "cross themselves");
}

SUITE(cmocka_unit_test(a_gain_scales_a_map_and_what_is_dropped_is_named),
      cmocka_unit_test(a_smoothing_group_is_smooth_at_any_angle_and_sharp_against_another),
      cmocka_unit_test(colours_in_comments_and_faces_that_cross_themselves),
      cmocka_unit_test(polygons_negative_indices_lines_and_some_uvs_load),
      cmocka_unit_test(odd_spellings_give_the_same_triangle),
      cmocka_unit_test(marks_line_ends_and_encodings_change_nothing), cmocka_unit_test(errors_name_the_line),
      cmocka_unit_test(faces_before_any_material_keep_the_default),
      cmocka_unit_test(a_material_gives_highlights_and_emission),
      cmocka_unit_test(a_texture_shows_without_a_colour_and_takes_options),
      cmocka_unit_test(a_mask_becomes_the_alpha_of_the_texture),
      cmocka_unit_test(files_are_found_however_they_are_named),
      cmocka_unit_test(a_missing_texture_lists_what_was_tried), cmocka_unit_test(vertex_colours_are_srgb),
      cmocka_unit_test(a_model_in_map_coordinates_keeps_its_millimetres),
      cmocka_unit_test(smooth_makes_normals_but_leaves_those_of_the_file))
