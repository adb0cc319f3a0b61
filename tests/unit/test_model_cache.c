#include "models.h"

#include "base/depend.h"

#include <stdio.h>

static Path textured_model(void) {
    scratch_png("cache/a.png", 1, 1, red_pixel);
    scratch_text("cache/a.mtl", "newmtl a\nmap_Kd a.png\nnewmtl b\nmap_Kd A.PNG\nKd 0.5\n");
    return scratch_text("cache/a.obj", "mtllib a.mtl\nusemtl a\n" TRIANGLE_OBJ "v 0 0 1\nusemtl b\nf 1/1 2/2 4/3\n");
}

static bool noted_since(uint64_t mark, const char *name) {
    size_t cursor = 0;
    for (const Dependency *file; (file = depend_next(mark, &cursor));)
        if (strcmp(file->path, scratch_path(name).text) == 0) return true;
    return false;
}

TEST(an_unchanged_model_is_not_read_again_but_its_files_are_noted) {
    Path path = textured_model();
    uint64_t id = load(path)->shared.id, mark = depend_mark();
    assert_int_equal(load(path)->shared.id, id);
    assert_true(noted_since(mark, "cache/a.obj") && noted_since(mark, "cache/a.mtl") &&
                noted_since(mark, "cache/a.png"));
    ModelOptions options = default_options();
    options.smooth = 10;
    assert_int_not_equal(load_with(path, options)->shared.id, id);
}

TEST(parts_and_scripts_share_one_image) {
    const Mesh *mesh = load(textured_model());
    Error error;
    Image *image = assets_image(scratch_path("cache/a.png").text, true, &error);
    assert_ptr_equal(mesh->parts.items[0].surface.texture, image);
    assert_ptr_equal(mesh->parts.items[1].surface.texture, image);
    shared_release(image);
    image = assets_image(scratch_path("cache/a.png").text, false, &error);
    assert_ok(image, error);
    assert_int_equal(image->kind, IMAGE_DATA);
    shared_release(image);
}

TEST(a_change_to_a_texture_or_material_is_seen) {
    Path path = textured_model();
    load(path);
    scratch_png("cache/a.png", 1, 1, (uint8_t[]){7, 0, 0, 255});
    assert_int_equal(first_surface(load(path))->texture->bytes[0], 7);
    scratch_text("cache/a.mtl", "newmtl a\nKd 0 1 0\nnewmtl b\n");
    assert_vector(first_surface(load(path))->color, 0, 1, 0);
}

TEST(a_missing_mtl_file_is_a_warning_until_it_is_made_in_any_case) {
    Path path = scratch_text("cache/late.obj", "mtllib Parts/late.mtl\nusemtl a\n" TRIANGLE_OBJ);
    assert_contains(load(path)->warnings.items, "cannot find 'Parts/late.mtl'");
    scratch_text("cache/parts/LATE.mtl", "newmtl a\nKd 0 0 1\n");
    assert_vector(first_surface(load(path))->color, 0, 0, 1);
    assert_int_equal(load(path)->warnings.count, 0);
}

static Image *numbered_image(int number) {
    char name[32];
    snprintf(name, sizeof name, "cache/%d.pfm", number);
    Path path = scratch_path(name);
    if (!file_stamp(path.text)) scratch_text(name, "Pf 1 1 1 AAAA");
    Error error;
    Image *image = assets_image(path.text, false, &error);
    assert_ok(image, error);
    return image;
}

static uint64_t id_of_image(int number) {
    Image *image = numbered_image(number);
    uint64_t id = image->shared.id;
    shared_release(image);
    return id;
}

TEST(the_cache_drops_only_what_is_neither_held_nor_lately_used) {
    Image *held = numbered_image(0);
    uint64_t forgotten = id_of_image(1), favourite = id_of_image(2);
    for (int number = 3; number < 300; number++) {
        id_of_image(number);
        assert_int_equal(id_of_image(2), favourite);
    }
    assert_int_equal(id_of_image(0), held->shared.id);
    assert_int_not_equal(id_of_image(1), forgotten);
    assets_forget();
    assert_int_equal(held->shared.references, 1);
    shared_release(held);
}

SUITE(cmocka_unit_test(an_unchanged_model_is_not_read_again_but_its_files_are_noted),
      cmocka_unit_test(parts_and_scripts_share_one_image), cmocka_unit_test(a_change_to_a_texture_or_material_is_seen),
      cmocka_unit_test(a_missing_mtl_file_is_a_warning_until_it_is_made_in_any_case),
      cmocka_unit_test(the_cache_drops_only_what_is_neither_held_nor_lately_used))
