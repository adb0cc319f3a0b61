/* "geometric": each texel also names its triangle, and a table holds each triangle's outline and plane, in texels. */
#include "render/draw.h"
#include "scene/topology.h"
#include "techniques/shadow/shadow.h"

/* An empty texel holds the number 0. */
enum { NO_OUTLINE = UNNUMBERED, FIRST_OUTLINE = 2, MOST_OUTLINES = 1000000 };

/* See shaders/techniques/filter/geometric.glsl. */
typedef struct {
    vec4s edges[3];
} TriangleOutline;

typedef struct {
    Texture numbers;
    ARRAY(TriangleOutline) outlines;
    int most_outlines;
    bool overflowed, all_outlined;
    Buffer buffer;
} TriangleTable;

static void release(void *state) {
    TriangleTable *table = state;
    texture_free(&table->numbers);
    buffer_free(&table->buffer);
    free(table->outlines.items);
}

static bool start_drawing(ShadowMap *map, Error *error) {
    TriangleTable *table = map->filter_state;
    if (!texture_resize(&table->numbers, map->depth.width, map->depth.height, GL_R32UI, error) ||
        !target_bind(COLORS(&table->numbers), &map->depth, error))
        return false;
    glClearBufferuiv(GL_COLOR, 0, (const GLuint[4]){0});
    table->outlines.count = 0;
    table->most_outlines = MIN(MOST_OUTLINES, gpu_limit(GL_MAX_TEXTURE_BUFFER_SIZE) / 3);
    table->overflowed = false;
    table->all_outlined = true;
    return true;
}

static const uint32_t *twins_of(Mesh *mesh) {
    Error ignored;
    if (!mesh->shared.attached[ATTACHED_TWINS].data)
        shared_attach(&mesh->shared, ATTACHED_TWINS, topology_twins(mesh, &ignored), free);
    return mesh->shared.attached[ATTACHED_TWINS].data;
}

/* x and y in texels and depth from 0 to 1, all before the division by w. */
static mat4s texels_from_mesh(const Tile *tile, const Instance *instance) {
    const int *r = tile->rectangle;
    vec3s half = VEC3(r[2] / 2.0, r[3] / 2.0, 0.5);
    mat4s texels_from_clip = glms_scale(glms_translate_make(glms_vec3_add(half, VEC3(r[0], r[1], 0))), half);
    return glms_mat4_mul(texels_from_clip, glms_mat4_mul(tile->clip_from_world, instance->world_from_mesh));
}

static inline vec4s corner_at(const mat4s *m, const Mesh *mesh, uint32_t corner) {
    return glms_mat4_mulv(*m, glms_vec4(mesh->vertices.items[mesh->indices.items[corner]].position, 1));
}

/* Edge lines by cross products of (x, y, w), which also hold for a triangle that reaches behind the projection. */
static void outline_triangle(const mat4s *m, const Mesh *mesh, const uint32_t *twins, uint32_t triangle, int culled,
                             TriangleOutline *out) {
    vec4s v[3];
    double lines[3][3], plane[3] = {0};
    for (uint32_t c = 0; c < 3; c++) v[c] = corner_at(m, mesh, 3 * triangle + c);
    for (int c = 0; c < 3; c++) {
        vec4s a = v[c], b = v[(c + 1) % 3];
        lines[c][0] = (double)a.y * b.w - (double)a.w * b.y;
        lines[c][1] = (double)a.w * b.x - (double)a.x * b.w;
        lines[c][2] = (double)a.x * b.y - (double)a.y * b.x;
    }
    double det = lines[0][0] * v[2].x + lines[0][1] * v[2].y + lines[0][2] * v[2].w;
    if (det * culled > 0 || det == 0) { /* no texel names it, unless rounding turns it over; then it covers nothing */
        *out = (TriangleOutline){{VEC4(0, 0, -1, 0)}};
        return;
    }
    double inverse = 1 / det;
    for (uint32_t c = 0; c < 3; c++) {
        const double *line = lines[c];
        double scale = (det < 0 ? -1 : 1) / MAX(sqrt(line[0] * line[0] + line[1] * line[1]), DBL_MIN);
        for (int i = 0; i < 3; i++) plane[i] += v[(c + 2) % 3].z * line[i] * inverse;
        /* The surface goes on across an edge if the next triangle lies on its other side. Such a line is doubled. */
        uint32_t twin = twins[3 * triangle + c];
        vec4s beyond = twin == NO_TWIN ? v[(c + 2) % 3] : corner_at(m, mesh, next_corner(next_corner(twin)));
        if ((line[0] * beyond.x + line[1] * beyond.y + line[2] * beyond.w) * scale < 0) scale *= 2;
        out->edges[c] = VEC4(line[0] * scale, line[1] * scale, line[2] * scale, 0);
    }

    for (int c = 0; c < 3; c++) out->edges[c].w = (float)plane[c];
}

/* Whether the part's triangles are, on average and where they are largest, too small for their outlines to help. */
static bool is_finer_than_texels(const mat4s *m, const Mesh *mesh, const Part *part) {
    vec2s low = VEC2(FLT_MAX, FLT_MAX), high = VEC2(-FLT_MAX, -FLT_MAX);
    for (int i = 0; i < 8; i++) {
        vec4s p = glms_mat4_mulv(*m, glms_vec4(box_corner(mesh->nodes.items[part->root].bounds, i), 1));
        if (p.w <= 0) return false;
        low = glms_vec2_minv(low, VEC2(p.x / p.w, p.y / p.w));
        high = glms_vec2_maxv(high, VEC2(p.x / p.w, p.y / p.w));
    }
    return (high.x - low.x) * (high.y - low.y) < (float)part->count;
}

static uint32_t no_outline(TriangleTable *table) {
    table->all_outlined = false;
    return NO_OUTLINE;
}

static uint32_t add_outlines(void *context, const Instance *instance, const Part *part, uint32_t first, uint32_t count,
                             int culled) {
    const ShadowMap *map = context;
    TriangleTable *table = map->filter_state;
    mat4s m = texels_from_mesh(map->drawing, instance);
    Surface surface = instance_surface(instance, part);
    if (surface_is_cut(&surface, instance->mesh) || is_finer_than_texels(&m, instance->mesh, part))
        return no_outline(table);
    size_t start = table->outlines.count;
    Error ignored;
    const uint32_t *twins =
        start + count <= (size_t)table->most_outlines && ARRAY_RESERVE(table->outlines, start + count, &ignored)
            ? twins_of(instance->mesh)
            : NULL;
    table->overflowed |= !twins;
    if (!twins) return no_outline(table);
    for (uint32_t i = 0; i < count; i++)
        outline_triangle(&m, instance->mesh, twins, first + i, culled, &table->outlines.items[start + i]);
    table->outlines.count += count;
    return (uint32_t)start + FIRST_OUTLINE;
}

static bool finish(Frame *frame, ShadowMap *map, bool redrawn, Error *error) {
    TriangleTable *table = map->filter_state;
    if (table->all_outlined) map->filter.macro = "outlines"; /* a faster form */
    if (!redrawn) return true;
    if (table->overflowed)
        frame_warn(frame, "the \"geometric\" filter keeps at most %d triangles a map; the rest get \"hard\" edges",
                   table->most_outlines);
    return buffer_as_texture(&table->buffer, GL_RGBA32F, table->outlines.items, 3 * table->outlines.count,
                             sizeof(vec4s), error);
}

static bool add_inputs(const ShadowMap *map, Inputs *inputs, Error *error) {
    (void)error;
    const TriangleTable *table = map->filter_state;
    filter_add_texture(map, inputs, "shadow_numbers_", table->numbers.id, SAMPLE_NEAREST);
    filter_add_texture(map, inputs, "shadow_outlines_", table->buffer.texture, SAMPLE_NEAREST);
    return true;
}

const Filter geometric_filter = {
    .glsl = "techniques/filter/geometric.glsl",
    .macro = "geometric",
    .samplers = 3,
    .sampling = SAMPLE_COMPARE_LINEAR,
    .reach = 1.5f,
    .caster_slope = 0.5f,
    .two_valued = true,
    .start_drawing = start_drawing,
    .number = add_outlines,
    .finish = finish,
    .add_inputs = add_inputs,
    .state_size = sizeof(TriangleTable),
    .release = release,
};
