/* A random mesh, written in each variant of a format, reads back the same. */
#include "models.h"

#include "base/random.h"

#include <meshoptimizer.h>

/* A terrain of random heights in ROWS strips of triangles. Every number is small and whole, so any type can hold it. */
enum { ROWS = 3, STRIP = 8, VERTICES = (ROWS + 1) * STRIP / 2, TRIANGLES = ROWS * (STRIP - 2) };

typedef struct {
    uint64_t seed;
    int positions[VERTICES][3], colors[VERTICES][3], strips[ROWS][STRIP];
    unsigned triangles[TRIANGLES][3];
    Bytes file;
    enum { TEXT, LITTLE, BIG } encoding;
} Terrain;

static int pick(Terrain *terrain, size_t count) { return (int)(random_next(&terrain->seed) * (float)count); }
#define ONE_OF(terrain, ...)                                                                                           \
    ((const char *[]){__VA_ARGS__})[pick(terrain, sizeof(const char *[]){__VA_ARGS__} / sizeof(char *))]
#define PRINT(terrain, ...) assert_true(bytes_print(&(terrain)->file, &(Error){""}, __VA_ARGS__))

static Terrain random_terrain(uint64_t seed) {
    Terrain terrain = {.seed = seed};
    for (int v = 0; v < VERTICES; v++) {
        memcpy(terrain.positions[v], (int[]){v % (STRIP / 2), v / (STRIP / 2), pick(&terrain, 9) - 4}, sizeof(int[3]));
        for (int c = 0; c < 3; c++) terrain.colors[v][c] = pick(&terrain, 256);
    }
    for (int row = 0; row < ROWS; row++) {
        int *strip = terrain.strips[row];
        for (int i = 0; i < STRIP; i++) strip[i] = (row + 1 - i % 2) * (STRIP / 2) + i / 2;
        for (int i = 0; i < STRIP - 2; i++)
            memcpy(terrain.triangles[row * (STRIP - 2) + i],
                   (int[]){strip[i + i % 2], strip[i + 1 - i % 2], strip[i + 2]}, sizeof(int[3]));
    }
    return terrain;
}

static vec3s position_of(const Terrain *terrain, unsigned v) {
    return VEC3(terrain->positions[v][0], terrain->positions[v][1], terrain->positions[v][2]);
}

static bool has_triangle(const Mesh *mesh, const Terrain *terrain, const unsigned corners[3]) {
    for (size_t start = 0; start < mesh->indices.count; start++) {
        bool same = true;
        for (size_t c = 0; c < 3; c++) {
            uint32_t v = mesh->indices.items[start - start % 3 + (start + c) % 3];
            same &= glms_vec3_eqv(mesh->vertices.items[v].position, position_of(terrain, corners[c]));
        }
        if (same) return true;
    }
    return false;
}

/* Colours are sRGB bytes, and the UVs are a quarter of x and y. */
static void assert_read_back(Terrain *terrain, const char *name, bool colors, bool uvs) {
    const Mesh *mesh = load(scratch_write(name, terrain->file.items, terrain->file.count));
    free(terrain->file.items);
    assert_int_equal(mesh_triangles(mesh), TRIANGLES);
    if (mesh->warnings.count) fail_msg("%s", mesh->warnings.items);
    for (int t = 0; t < TRIANGLES; t++) assert_true(has_triangle(mesh, terrain, terrain->triangles[t]));
    for (size_t v = 0; v < mesh->vertices.count; v++) {
        const Vertex *vertex = &mesh->vertices.items[v];
        const int *color = terrain->colors[(int)vertex->position.y * (STRIP / 2) + (int)vertex->position.x];
        for (int c = 0; c < 3; c++)
            assert_float_equal(vertex_color(vertex).raw[c], colors ? linear_from_srgb(color[c] / 255.0f) : 1, 1e-4);
        for (int c = 0; c < 2; c++) assert_float_equal(vertex->uv.raw[c], uvs ? vertex->position.raw[c] / 4 : 0, 1e-6);
    }
}

/* Adds a number of one of PLY's types. */
static void put(Terrain *terrain, const char *type, double value) {
    if (terrain->encoding == TEXT) {
        PRINT(terrain, "%.9g ", value);
        return;
    }
    size_t size = strstr(type, "char") || strchr(type, '8')     ? 1
                  : strstr(type, "short") || strstr(type, "16") ? 2
                  : type[0] == 'd' || strstr(type, "64")        ? 8
                                                                : 4;
    uint64_t bits = (uint64_t)(int64_t)value;
    if (type[0] == 'f' || type[0] == 'd') memcpy(&bits, size == 8 ? (void *)&value : &(float){(float)value}, size);
    for (size_t i = 0; i < size; i++)
        PRINT(terrain, "%c", (int)(bits >> 8 * (terrain->encoding == BIG ? size - 1 - i : i) & 255U));
}

typedef struct {
    const char *position, *color, *count, *index, *line_end;
    int color_scale;
    bool strips, corner_uvs;
} PlyForm;

static void declare_vertices(Terrain *terrain, const PlyForm *form) {
    const char *prefix = ONE_OF(terrain, "", "diffuse_"), *uv = ONE_OF(terrain, "uv", "st");
    PRINT(terrain, "element vertex %d\nproperty short quality\n", VERTICES);
    for (int axis = 2; axis >= 0; axis--) PRINT(terrain, "property %s %c\n", form->position, "xyz"[axis]);
    for (int c = 0; c < 3; c++)
        PRINT(terrain, "property %s %s%s\n", form->color, prefix, (const char *[]){"red", "green", "blue"}[c]);
    if (!form->corner_uvs) PRINT(terrain, "property float %c\nproperty double %c\n", uv[0], uv[1]);
}

static void put_vertices(Terrain *terrain, const PlyForm *form) {
    for (int v = 0; v < VERTICES; v++) {
        put(terrain, "short", 10);
        for (int axis = 2; axis >= 0; axis--) put(terrain, form->position, terrain->positions[v][axis]);
        for (int c = 0; c < 3; c++) put(terrain, form->color, terrain->colors[v][c] * form->color_scale);
        for (int c = 0; c < 2 && !form->corner_uvs; c++)
            put(terrain, c ? "double" : "float", terrain->positions[v][c] / 4.0);
        PRINT(terrain, "%s", form->line_end);
    }
}

static void declare_faces(Terrain *terrain, const PlyForm *form) {
    PRINT(terrain, "element %s %d\nproperty uchar flags\n", form->strips ? "tristrips" : "face",
          form->strips ? 1 : TRIANGLES);
    PRINT(terrain, "property list %s %s %s\n", form->count, form->index,
          ONE_OF(terrain, "vertex_indices", "vertex_index"));
    if (form->corner_uvs) PRINT(terrain, "property list uchar float texcoord\n");
}

static void put_faces(Terrain *terrain, const PlyForm *form) {
    for (int t = 0; t < (form->strips ? 1 : TRIANGLES); t++) {
        int count = form->strips ? ROWS * (STRIP + 1) : 3;
        put(terrain, "uchar", 13);
        put(terrain, form->count, count);
        for (int i = 0; i < count; i++) {
            int place = i % (STRIP + 1), listed = place < STRIP ? terrain->strips[i / (STRIP + 1)][place] : -1;
            put(terrain, form->index, form->strips ? listed : (int)terrain->triangles[t][i]);
        }
        if (form->corner_uvs) put(terrain, "uchar", 6);
        for (int c = 0; c < 3 && form->corner_uvs; c++)
            for (int i = 0; i < 2; i++) put(terrain, "float", terrain->positions[terrain->triangles[t][c]][i] / 4.0);
        PRINT(terrain, "%s", form->line_end);
    }
}

TEST(ply_in_any_encoding_types_and_order) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        Terrain terrain = random_terrain(seed);
        terrain.encoding = seed % 3;
        PlyForm form = {.strips = seed % 4 == 0, .corner_uvs = seed % 4 == 1};
        form.position = ONE_OF(&terrain, "float", "double", "float32", "float64", "char", "int16", "int");
        form.color = ONE_OF(&terrain, "uchar", "uint8", "ushort", "int", "float", "double");
        form.color_scale = strcmp(form.color, "ushort") == 0 && pick(&terrain, 2) ? 257 : 1;
        form.count = ONE_OF(&terrain, "uchar", "int", "uint16");
        form.index = ONE_OF(&terrain, "int", "uint", "short", "uchar", "int64", "float");
        form.line_end = terrain.encoding == TEXT ? ONE_OF(&terrain, "\n", "\r\n", "\n\n", " ") : "";
        bool faces_first = pick(&terrain, 3) == 0;
        PRINT(&terrain, "ply\nformat %s 1.0\ncomment end_header\nobj_info a\n",
              (const char *[]){"ascii", "binary_little_endian", "binary_big_endian"}[terrain.encoding]);
        (faces_first ? declare_faces : declare_vertices)(&terrain, &form);
        (faces_first ? declare_vertices : declare_faces)(&terrain, &form);
        PRINT(&terrain, "end_header\n");
        (faces_first ? put_faces : put_vertices)(&terrain, &form);
        (faces_first ? put_vertices : put_faces)(&terrain, &form);
        assert_read_back(&terrain, "terrain.ply", true, true);
    }
}

TEST(obj_with_any_indices_and_range_of_colours) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        Terrain terrain = random_terrain(seed);
        int first = seed % 2 ? 1 : -VERTICES;
        double unit = seed / 2 % 2 ? 1 : 255;
        for (int v = 0; v < VERTICES; v++) {
            const int *p = terrain.positions[v], *color = terrain.colors[v];
            PRINT(&terrain, "v %d %e %d.0 %g %g %g\nvt %g %g\n", p[0], (double)p[1], p[2], color[0] / unit,
                  color[1] / unit, color[2] / unit, p[0] / 4.0, p[1] / 4.0);
        }
        for (int t = 0; t < TRIANGLES; t++) {
            PRINT(&terrain, "%s\nf", ONE_OF(&terrain, "", "g a b", "o c", "s 1", "s off", "# f 1 2 3"));
            for (int c = 0; c < 3; c++) {
                int index = first + (int)terrain.triangles[t][c];
                PRINT(&terrain, "%s%d/%d", ONE_OF(&terrain, " ", "\t", " \\\n"), index, index);
            }
            PRINT(&terrain, "%s", ONE_OF(&terrain, "\n", "\r\n"));
        }
        assert_read_back(&terrain, "terrain.obj", true, true);
    }
}

TEST(stl_as_text_or_binary_whatever_its_title) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        Terrain terrain = random_terrain(seed);
        bool text = (terrain.encoding = seed % 2) == TEXT;
        PRINT(&terrain, "%-79s\n", text ? "solid vertex" : ONE_OF(&terrain, "solid part", ""));
        if (!text) put(&terrain, "int", seed == 1 ? 0 : TRIANGLES);
        for (int t = 0; t < TRIANGLES; t++) {
            if (text) PRINT(&terrain, "%sFACET normal ", t == 5 ? "endsolid a\nsolid b\n" : "");
            for (int i = 0; i < 12; i++) {
                if (text && i && i % 3 == 0) PRINT(&terrain, "%s\n vertex ", i == 3 ? "\nouter loop" : "");
                put(&terrain, "float", i < 3 ? 0 : terrain.positions[terrain.triangles[t][i / 3 - 1]][i % 3]);
            }
            if (text) PRINT(&terrain, "\nendloop\nendfacet\n%s", t == TRIANGLES - 1 ? "endsolid" : "");
            else put(&terrain, "short", 0);
        }
        assert_read_back(&terrain, "terrain.stl", false, false);
    }
}

TEST(dae_with_any_kind_of_list) {
    static const char *const kinds[] = {"triangles", "polylist", "polygons", "trifans", "tristrips"};
    for (uint64_t seed = 0; seed < COUNT_OF(kinds); seed++) {
        Terrain terrain = random_terrain(seed);
        bool strips = seed == 4, one_list = seed < 2;
        PRINT(&terrain,
              "<COLLADA version='1.4.1'><library_geometries><geometry id='g'><mesh><source id='p'>"
              "<float_array id='a' count='%d'>\n",
              3 * VERTICES);
        for (int v = 0; v < VERTICES; v++)
            for (int i = 0; i < 3; i++) put(&terrain, "", terrain.positions[v][i]);
        PRINT(&terrain,
              "</float_array><technique_common><accessor source='#a' count='%d' stride='3'><param name='X'/>"
              "<param name='Y'/><param name='Z'/></accessor></technique_common></source><vertices id='v'>"
              "<input semantic='POSITION' source='#p'/></vertices><!-- <trifans> --><%s count='%d'>"
              "<input semantic='VERTEX' source='#v' offset='0'/>%s",
              VERTICES, kinds[seed], strips ? ROWS : TRIANGLES, seed == 1 ? "<vcount>" : "");
        for (int t = 0; seed == 1 && t < TRIANGLES; t++) PRINT(&terrain, "3%s", t + 1 < TRIANGLES ? " " : "</vcount>");
        for (int i = 0, length = strips ? STRIP : 3; i < (strips ? ROWS : TRIANGLES) * length; i++)
            PRINT(&terrain, "%s %d",
                  i == 0                   ? "<p>"
                  : i % length || one_list ? ""
                                           : "</p><p>",
                  strips ? terrain.strips[i / STRIP][i % STRIP] : (int)terrain.triangles[i / 3][i % 3]);
        PRINT(&terrain,
              "</p></%s></mesh></geometry></library_geometries><library_visual_scenes><visual_scene id='s'><node>"
              "<instance_geometry url='#g'/></node></visual_scene></library_visual_scenes>"
              "<scene><instance_visual_scene url='#s'/></scene></COLLADA>",
              kinds[seed]);
        assert_read_back(&terrain, "terrain.dae", false, false);
    }
}

/* A GLB file whose positions are shorts or filtered floats, and whose indices are a list of triangles or a sequence. */
static void put_meshopt(Terrain *terrain, bool filtered, bool sequence) {
    enum { ROOM = 512 };
    unsigned char data[2][ROOM] = {0};
    int16_t shorts[VERTICES][4] = {0};
    uint32_t halves[VERTICES][3]; /* a mantissa of 24 bits, under an exponent of -1 */
    for (int i = 0; i < 3 * VERTICES; i++) {
        shorts[i / 3][i % 3] = (int16_t)terrain->positions[i / 3][i % 3];
        halves[i / 3][i % 3] = 0xFF000000 | (uint32_t)(2 * terrain->positions[i / 3][i % 3]);
    }
    size_t stride = filtered ? sizeof *halves : sizeof *shorts, corners = 3 * (size_t)TRIANGLES;
    meshopt_encodeVertexVersion(0);
    size_t sizes[] = {meshopt_encodeVertexBuffer(data[0], ROOM, filtered ? (void *)halves : shorts, VERTICES, stride),
                      (sequence ? meshopt_encodeIndexSequence
                                : meshopt_encodeIndexBuffer)(data[1], ROOM, (unsigned *)terrain->triangles, corners)};
    char json[1200];
    memset(json, ' ', sizeof json);
    int length =
        snprintf(json, sizeof json,
                 "{'asset':{'version':'2.0'},'extensionsRequired':['EXT_meshopt_compression','KHR_mesh_quantization'],"
                 "'buffers':[{'byteLength':1024},{'byteLength':999}],'nodes':[{'mesh':0}],"
                 "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}],"
                 "'accessors':[{'bufferView':0,'type':'VEC3','count':%d,'componentType':%d},"
                 "{'bufferView':1,'type':'SCALAR','count':%zu,'componentType':5123}],"
                 "'bufferViews':[{'buffer':1,'byteStride':%zu,'extensions':{'EXT_meshopt_compression':{'buffer':0,"
                 "'byteLength':%zu,'byteStride':%zu,'count':%d,'mode':'ATTRIBUTES','filter':'%s'}}},"
                 "{'buffer':1,'extensions':{'EXT_meshopt_compression':{'buffer':0,'byteOffset':512,"
                 "'byteLength':%zu,'byteStride':2,'count':%zu,'mode':'%s'}}}]}",
                 VERTICES, filtered ? 5126 : 5122, corners, stride, sizes[0], stride, VERTICES,
                 filtered ? "EXPONENTIAL" : "NONE", sizes[1], corners, sequence ? "INDICES" : "TRIANGLES");
    for (char *quote; (quote = strchr(json, '\''));) *quote = '"';
    json[length] = ' ';
    const uint32_t header[] = {0x46546C67, 2, 28 + sizeof json + sizeof data, sizeof json, 0x4E4F534A};
    const uint32_t chunk[] = {sizeof data, 0x004E4942};
    Error error;
    assert_ok(bytes_append(&terrain->file, header, sizeof header, &error) &&
                  bytes_append(&terrain->file, json, sizeof json, &error) &&
                  bytes_append(&terrain->file, chunk, sizeof chunk, &error) &&
                  bytes_append(&terrain->file, data, sizeof data, &error),
              error);
}

TEST(glb_with_meshopt_compression) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        Terrain terrain = random_terrain(seed);
        put_meshopt(&terrain, seed % 2, seed / 2);
        assert_read_back(&terrain, "terrain.glb", false, false);
    }
}

SUITE(cmocka_unit_test(ply_in_any_encoding_types_and_order),
      cmocka_unit_test(obj_with_any_indices_and_range_of_colours),
      cmocka_unit_test(stl_as_text_or_binary_whatever_its_title), cmocka_unit_test(dae_with_any_kind_of_list),
      cmocka_unit_test(glb_with_meshopt_compression))
