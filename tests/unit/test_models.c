/* The other formats, and damaged files of all. */
#include "models.h"

#include "base/isolate.h"
#include "import/model_import.h"

#include <assimp/cexport.h>
#include <assimp/cimport.h>
#include <signal.h>

static const struct {
    const char *exporter, *name;
} formats[] = {{"ply", "text.ply"},    {"plyb", "binary.ply"}, {"stl", "text.stl"},
               {"stlb", "binary.stl"}, {"fbxa", "text.fbx"},   {"fbx", "binary.fbx"},
               {"3ds", "model.3ds"},   {"glb2", "model.glb"},  {"collada", "model.dae"}};

#define PYRAMID "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"

static bool export_pyramid(const void *format, FILE *output, Error *error) {
    (void)output;
    size_t f = *(const size_t *)format;
    const struct aiScene *scene = aiImportFileFromMemory(PYRAMID, sizeof PYRAMID - 1, 0, "obj");
    return aiExportScene(scene, formats[f].exporter, scratch_path(formats[f].name).text, 0) == aiReturn_SUCCESS ||
           FAIL(error, "cannot export %s", formats[f].name);
}

/* As Assimp writes it. It lasts as long as the program. */
static const Bytes *pyramid_in(size_t format) {
    static Bytes files[COUNT_OF(formats)];
    if (files[format].count) return &files[format];
    Path path = scratch_path(formats[format].name);
    Error error;
    FILE *stream = isolate(export_pyramid, &format, &error);
    assert_ok(stream && file_read(path.text, &files[format], &error), error);
    fclose(stream);
    return &files[format];
}

TEST(every_format_gives_the_same_solid) {
    for (size_t f = 0; f < COUNT_OF(formats); f++) {
        if (strcmp(formats[f].exporter, "fbx") == 0) continue; /* Assimp cannot read the binary FBX that it writes */
        const Mesh *mesh = load(scratch_write(formats[f].name, pyramid_in(f)->items, pyramid_in(f)->count));
        assert_int_equal(mesh_triangles(mesh), 4);
        assert_float_equal(area_of(mesh), 1 + 1.5 + 3 + 3.5, 1e-4);
        assert_int_equal(mesh->solids.count, 1);
        /* Some versions of Assimp list extensions in every glTF file that they write. */
        if (strcmp(formats[f].exporter, "glb2") != 0) assert_int_equal(mesh->warnings.count, 0);
    }
}

TEST(a_file_cut_off_anywhere_is_refused) {
    for (size_t f = 0; f < COUNT_OF(formats); f++)
        for (size_t ninths = 1; ninths < 9; ninths++)
            assert_refused(scratch_write(formats[f].name, pyramid_in(f)->items, pyramid_in(f)->count * ninths / 9), "");
}

TEST(a_damaged_file_gives_a_mesh_or_an_error_that_names_it) {
    ModelOptions options = default_options();
    for (uint64_t seed = 0; seed < 8 * COUNT_OF(formats); seed++) {
        size_t f = seed % COUNT_OF(formats);
        Bytes file = {0};
        Error error;
        assert_ok(bytes_append(&file, pyramid_in(f)->items, pyramid_in(f)->count, &error), error);
        damage(file.items, file.count, seed);
        Path path = scratch_write(formats[f].name, file.items, file.count);
        Mesh *mesh = assets_model(path.text, &options, &error);
        if (mesh) assert_true(mesh_triangles(mesh) > 0);
        else assert_contains(error.message, path.text);
        shared_release(mesh);
        free(file.items);
    }
}

/* In this process, so that the sanitizers see it. */
static void fuzz(const char *name, const char *data, size_t size) {
    Path path = scratch_path(name);
    for (uint64_t seed = 0; seed < 400; seed++) {
        Import import = {.path = path.text, .format = model_format(name), .textures = true};
        Error error;
        assert_ok(bytes_append(&import.contents, data, seed % 4 ? size : 1 + seed * 7 % size, &error), error);
        damage(import.contents.items, import.contents.count, seed);
        bool ok = path_has_extension(name, ".mtl")
                      ? model_read_mtl(&import, scratch_write(name, import.contents.items, import.contents.count).text,
                                       &error)
                      : (import.format->prepare ? import.format->prepare : model_read)(&import, &error);
        if (!ok) assert_contains(error.message, name);
        model_import_free(&import);
    }
}

TEST(our_own_readers_survive_damage) {
    static const char obj[] =
        "mtllib no.mtl b.mtl\nusemtl a\nv 1e7 0 0 1 0 0\nvn 0 0 1\n" TRIANGLE_OBJ "f -1//1 \\\n 2//1 3//1\n";
    static const char mtl[] =
        "newmtl a\nKd 1 0.5 0\nNs 9\nmap_Kd -s 1 2 3 -o 1 -clamp on -bm 2 a.png\nmap_d b.png\nd 0.5\n";
    static const char json[] =
        "{\"extensionsUsed\": [\"A\\\"\"], \"accessors\": [{\"type\": \"VEC2\"}], \"a\": {\"b\": [1]}}";
    fuzz("fuzz.obj", obj, sizeof obj - 1);
    fuzz("fuzz.mtl", mtl, sizeof mtl - 1);
    fuzz("fuzz.gltf", json, sizeof json - 1);
    for (size_t f = 0; f < COUNT_OF(formats); f++) fuzz(formats[f].name, pyramid_in(f)->items, pyramid_in(f)->count);
}

static bool crash(const void *input, FILE *output, Error *error) {
    (void)input, (void)output, (void)error;
    return raise(SIGSEGV) == 0;
}

TEST(a_reader_that_crashes_gives_an_error) {
    Error error;
    assert_null(isolate(crash, NULL, &error));
    assert_contains(error.message, "its reader stopped");
}

TEST(what_stands_in_place_of_a_model_is_named) {
    assert_refused(scratch_text("pointer.glb", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n"),
                   "Git LFS");
    assert_refused(scratch_text("empty.obj", ""), "empty");
    assert_refused(path_folder(scratch_text("folder.obj/file", "").text), "folder, not a file");
    assert_refused(scratch_path("absent.obj"), "No such file");
    assert_refused(scratch_text("scene.blend", "BLENDER"), ".obj, .gltf");
    assert_true(assets_is_model("A.GLB") && !assets_is_model("a.obj/scene.lua"));
}

#define PLY_VERTICES "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
#define PLY_FACES "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
#define PLY_COLORS(type) "property " type " red\nproperty " type " green\nproperty " type " blue\n"

TEST(ply_colours_are_srgb_as_bytes_and_linear_as_floats) {
    const Mesh *mesh =
        load(scratch_text("a.ply", "\xEF\xBB\xBFply\r\nformat ascii 1.0\r\n" PLY_VERTICES PLY_COLORS("uchar") PLY_FACES
                          "0 0 0 128 255 0\r\n\r\n 1 0 0 0 0 0\r\n0 1 0 0 0 0\r\n3 0 1 2"));
    assert_vector(vertex_color(vertex_at(mesh, 0, 0, 0)), 0.2158, 1, 0);
    assert_vector(first_surface(mesh)->color, 1, 1, 1);
    assert_float_equal(area_of(mesh), 0.5, 0);
    mesh = load(scratch_text("a.ply", "ply\nformat ascii 1.0\n" PLY_VERTICES PLY_COLORS("float") PLY_FACES
                             "0 0 0 0.5 1 0\n1 0 0 0 0 0\n0 1 0 0 0 0\n3 0 1 2\n"));
    assert_vector(vertex_color(vertex_at(mesh, 0, 0, 0)), 0.5, 1, 0);
}

/* One triangle, with more lines for the header after its vertices' and after its face's, and then its numbers. */
static Path ply(const char *of_vertices, const char *of_face, const char *vertex, const char *face) {
    char text[1024];
    snprintf(text, sizeof text,
             "ply\nformat ascii 1.0\n" PLY_VERTICES "%selement face 1\nproperty list uchar int vertex_indices\n%s"
             "end_header\n0 0 0 %s\n1 0 0 %s\n0 1 0 %s\n3 0 1 2 %s\n",
             of_vertices, of_face, vertex, vertex, vertex, face);
    return scratch_text("a.ply", text);
}

TEST(a_ply_colour_may_belong_to_a_vertex_corner_face_or_material) {
    static const char *const orange[][4] = {
        {"property uint rgba\n", "", "4294934528", ""},
        {"property float rgb\n", "", "2.34639693e-38", ""},
        {"property char r\nproperty char g\nproperty char b\n", "", "-1 -128 0", ""},
        {"", PLY_COLORS("uchar"), "", "255 128 0"},
        {PLY_COLORS("uchar"), PLY_COLORS("uchar"), "192 192 192", "255 128 0"},
        {"", "property list uchar float color\n", "", "9 0 0 0 1 0.2158 0 0 0 0"},
        {"", "property int material_index\nelement material 2\n" PLY_COLORS("uchar"), "", "1\n0 0 0\n255 128 0"},
        {"", "element material 1\n" PLY_COLORS("uchar"), "", "\n255 128 0"}};
    for (size_t i = 0; i < COUNT_OF(orange); i++) {
        const Mesh *mesh = load(ply(orange[i][0], orange[i][1], orange[i][2], orange[i][3]));
        assert_vector(glms_vec3_mul(vertex_color(vertex_at(mesh, 1, 0, 0)), first_surface(mesh)->color), 1, 0.2158, 0);
        assert_int_equal(mesh->warnings.count, 0);
    }
}

TEST(ply_opacity_has_its_own_range_and_none_at_all_is_opaque) {
    static const struct {
        const char *properties, *values;
        double alpha;
    } cases[] = {{PLY_COLORS("uchar") "property uchar alpha\n", "9 9 9 153", 0.6},
                 {PLY_COLORS("uchar") "property float opacity\n", "9 9 9 0.6", 0.6},
                 {PLY_COLORS("uchar") "property uchar alpha\n", "9 9 9 0", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Mesh *mesh = load(ply(cases[i].properties, "", cases[i].values, ""));
        assert_float_equal(mesh->vertices.items[0].color[3] / 65535.0, cases[i].alpha, 1e-4);
    }
}

TEST(a_ply_face_has_its_normal_and_what_is_dropped_is_named) {
    const Mesh *mesh = load(ply("", "property float nx\nproperty float ny\nproperty float nz\n", "", "0.6 0 0.8"));
    assert_vector(mesh->vertices.items[0].normal, 0.6, 0, 0.8);
    assert_warned(ply("", "property list uchar int pins\n", "", "1 5"), "'pins'");
    assert_warned(ply("", "element edge 1\nproperty int vertex1\nproperty int vertex2\n", "", "\n0 1"), "lines");
    assert_warned(ply("comment TextureFile a.png\n", "", "", ""), "a texture without UVs");
    assert_warned(ply("", "", "", "\n3 2 1 0"), "more than its header lists");
}

TEST(a_binary_stl_has_colours_in_either_convention) {
    static const struct {
        const char *title;
        uint16_t attribute;
        double color[3];
    } cases[] = {
        {"VisCAM", 0x801F, {0, 0, 1}}, {"COLOR=\1\xFF\1", 0x001F, {1, 0, 0}}, {"COLOR=\1\xFF\1", 0x8000, {0, 1, 0}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char file[134] = {[80] = 1};
        memcpy(file, cases[i].title, strlen(cases[i].title) + 1);
        memcpy(file + 96, (float[]){0, 0, 0, 1, 0, 0, 0, 1, 0}, sizeof(float[9]));
        memcpy(file + 132, &cases[i].attribute, sizeof(uint16_t));
        const Mesh *mesh = load(scratch_write("a.stl", file, sizeof file));
        assert_vector(vertex_color(mesh->vertices.items), cases[i].color[0], cases[i].color[1], cases[i].color[2]);
    }
}

TEST(a_binary_ply_may_start_like_a_line_end_and_hold_other_elements) {
    static const char file[] = "ply\nformat binary_little_endian 1.0\n" PLY_VERTICES
                               "element camera 1\nproperty short lens\n" PLY_FACES "\n\0\x80\x3F\0\0\0\0\0\0\0\0"
                               "\0\0\0\0\0\0\x80\x3F\0\0\0\0"
                               "\0\0\0\0\0\0\0\0\0\0\0\0"
                               "50"
                               "\3\0\0\0\0\1\0\0\0\2\0\0\0";
    assert_float_equal(area_of(load(scratch_write("a.ply", file, sizeof file - 1))), 0.5, 1e-5);
}

TEST(a_ply_error_names_its_line) {
    assert_refused(
        scratch_text("a.ply", "ply\nformat ascii 1.0\n" PLY_VERTICES PLY_FACES "0 0 0\n1 0 0\n0 1 0\n3 0 1 7\n"),
        "a.ply:13: face 1 of 1: a face names vertex 7");
    assert_refused(scratch_text("a.ply", "ply\nformat ascii 1.0\nelement face 99999999999\nend_header\n"), "limit");
}

TEST(an_stl_is_flat_until_smooth_is_given) {
    Path path = scratch_write("a.stl", pyramid_in(3)->items, pyramid_in(3)->count);
    ModelOptions options = default_options();
    options.smooth = 180;
    assert_int_equal(load_with(path, options)->vertices.count, 12);
    options.thing.given = field_bit(&model_options_type, &model_options_type.fields[0]);
    assert_int_equal(load_with(path, options)->vertices.count, 4);
}

SUITE(cmocka_unit_test(a_ply_colour_may_belong_to_a_vertex_corner_face_or_material),
      cmocka_unit_test(ply_opacity_has_its_own_range_and_none_at_all_is_opaque),
      cmocka_unit_test(a_ply_face_has_its_normal_and_what_is_dropped_is_named),
      cmocka_unit_test(a_binary_stl_has_colours_in_either_convention),
      cmocka_unit_test(every_format_gives_the_same_solid), cmocka_unit_test(a_file_cut_off_anywhere_is_refused),
      cmocka_unit_test(a_damaged_file_gives_a_mesh_or_an_error_that_names_it),
      cmocka_unit_test(our_own_readers_survive_damage), cmocka_unit_test(a_reader_that_crashes_gives_an_error),
      cmocka_unit_test(what_stands_in_place_of_a_model_is_named),
      cmocka_unit_test(ply_colours_are_srgb_as_bytes_and_linear_as_floats),
      cmocka_unit_test(a_binary_ply_may_start_like_a_line_end_and_hold_other_elements),
      cmocka_unit_test(a_ply_error_names_its_line), cmocka_unit_test(an_stl_is_flat_until_smooth_is_given))
