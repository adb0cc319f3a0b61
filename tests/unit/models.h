/* What the tests of models share. */
#pragma once

#include "../fuzz/fuzz.h"
#include "base/file.h"
#include "import/assets.h"
#include "scratch.h"
#include "unit.h"

#define TRIANGLE_OBJ "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"

static const uint8_t red_pixel[] = {255, 0, 0, 255};

static inline ModelOptions default_options(void) {
    ModelOptions options = {0};
    thing_start(&options.thing, &model_options_type);
    return options;
}

/* Hands a file to `./dev fuzz`, and gives its path back. */
static inline Path kept_as_seed(Path path) {
    Bytes file = {0}, seed = {0};
    Error error;
    if (getenv("MOONSHADOW_SEEDS") && file_read(path.text, &file, &error) &&
        bytes_print(&seed, &error, "%s\n", strrchr(path.text, '.')) &&
        bytes_append(&seed, file.items, file.count, &error))
        fuzz_keep_seed("models", seed.items, seed.count);
    free(file.items);
    free(seed.items);
    return path;
}

/* The mesh lasts until the next call. */
static inline const Mesh *load_with(Path path, ModelOptions options) {
    static Mesh *last;
    Error error;
    Mesh *mesh = assets_model(kept_as_seed(path).text, &options, &error);
    assert_ok(mesh, error);
    shared_release(last);
    return last = mesh;
}

static inline const Mesh *load(Path path) { return load_with(path, default_options()); }

/* The error must name the file, and hold these words. */
static inline void assert_refused(Path path, const char *words) {
    ModelOptions options = default_options();
    Error error;
    if (assets_model(path.text, &options, &error)) fail_msg("%s was loaded", path.text);
    assert_contains(error.message, path.text);
    assert_contains(error.message, words);
}

static inline void assert_warned(Path path, const char *words) { assert_contains(load(path)->warnings.items, words); }

static inline void assert_vector(vec3s value, double x, double y, double z) {
    if (!(glms_vec3_distance(value, VEC3(x, y, z)) < 1e-3f))
        fail_msg("(%g, %g, %g) is not (%g, %g, %g)", value.x, value.y, value.z, x, y, z);
}

static inline const Surface *first_surface(const Mesh *mesh) { return &mesh->parts.items[0].surface; }

static inline float area_of(const Mesh *mesh) {
    float area = 0;
    for (size_t t = 0; t < mesh_triangles(mesh); t++) area += glms_vec3_norm(mesh_cross(mesh, t)) / 2;
    return area;
}

static inline const Vertex *vertex_at(const Mesh *mesh, double x, double y, double z) {
    for (size_t v = 0; v < mesh->vertices.count; v++)
        if (glms_vec3_distance(mesh->vertices.items[v].position, VEC3(x, y, z)) < 1e-4f)
            return &mesh->vertices.items[v];
    fail_msg("no vertex is at (%g, %g, %g)", x, y, z);
    __builtin_trap();
}

static inline vec3s vertex_color(const Vertex *vertex) {
    return glms_vec3_divs(VEC3(vertex->color[0], vertex->color[1], vertex->color[2]), UINT16_MAX);
}
