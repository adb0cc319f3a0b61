#include "scene/shapes.h"

static void round_positions(Vertex *vertices, size_t count) {
    float largest = FLT_MIN;
    for (size_t i = 0; i < count; i++) largest = MAX(largest, glms_vec3_max(glms_vec3_abs(vertices[i].position)));
    double step = exp2(ceil(log2(largest)) - 24);
    for (size_t i = 0; i < 3 * count; i++)
        vertices[i / 3].position.raw[i % 3] = (float)(round(vertices[i / 3].position.raw[i % 3] / step) * step);
}

static bool check_quads(size_t quads, Error *error) {
    return 2 * quads <= LIMIT_TRIANGLES ||
           FAIL(error, "%zu triangles are more than the limit of %d", 2 * quads, LIMIT_TRIANGLES);
}

bool shape_grid(Mesh *draft, int columns, int rows, GridPoint *point, const void *context, Error *error) {
    size_t quads = (size_t)columns * (size_t)rows, first = draft->vertices.count;
    uint32_t stride = (uint32_t)columns + 1;
    if (!check_quads(quads, error) || !ARRAY_RESERVE(draft->vertices, first + stride * ((size_t)rows + 1), error) ||
        !ARRAY_RESERVE(draft->indices, draft->indices.count + 6 * quads, error))
        return false;
    for (int row = 0; row <= rows; row++) {
        for (int column = 0; column <= columns; column++) {
            Vertex at = point(context, column, row);
            uint32_t i = (uint32_t)draft->vertices.count++;
            draft->vertices.items[i] =
                (Vertex){at.position, at.normal, VEC2((double)column / columns, (double)row / rows), VERTEX_WHITE};
            if (row == rows || column == columns) continue;
            const uint32_t quad[] = {i, i + 1, i + stride + 1, i, i + stride + 1, i + stride};
            memcpy(draft->indices.items + draft->indices.count, quad, sizeof quad);
            draft->indices.count += COUNT_OF(quad);
        }
    }
    round_positions(draft->vertices.items + first, draft->vertices.count - first);
    draft->has_uvs = true;
    return true;
}

typedef struct {
    Thing thing;
    double size[3], radius, height, thickness;
    int segments;
} Shape;

typedef struct {
    vec3s center, across, up; /* the last two reach from edge to edge */
    int segments;
} Rectangle;

static Vertex rectangle_point(const void *context, int column, int row) {
    const Rectangle *r = context;
    float u = (float)column / (float)r->segments - 0.5f, v = (float)row / (float)r->segments - 0.5f;
    return (Vertex){.position = along(along(r->center, r->across, u), r->up, v),
                    .normal = unit(glms_vec3_cross(unit(r->across), unit(r->up)))};
}

static bool draft_plane(const Thing *options, Mesh *draft, Error *error) {
    const Shape *shape = (const Shape *)options;
    Rectangle floor = {VEC3(0, 0, 0), VEC3(shape->size[0], 0, 0), VEC3(0, 0, -shape->size[0]), shape->segments};
    return shape_grid(draft, shape->segments, shape->segments, rectangle_point, &floor, error);
}

static bool draft_box(const Thing *options, Mesh *draft, Error *error) {
    const Shape *shape = (const Shape *)options;
    static const vec3s outward[] = {{{1, 0, 0}}, {{-1, 0, 0}}, {{0, 1, 0}}, {{0, -1, 0}}, {{0, 0, 1}}, {{0, 0, -1}}};
    vec3s size = vec3_from(shape->size);
    if (glms_vec3_min(size) <= 0) return FAIL(error, "'size' must be above 0 along each axis");
    if (!check_quads(COUNT_OF(outward) * (size_t)shape->segments * (size_t)shape->segments, error)) return false;
    for (size_t i = 0; i < COUNT_OF(outward); i++) {
        vec3s across, up;
        basis_around(outward[i], &across, &up);
        Rectangle face = {glms_vec3_scale(glms_vec3_mul(outward[i], size), 0.5f), glms_vec3_mul(across, size),
                          glms_vec3_mul(up, size), shape->segments};
        if (!shape_grid(draft, shape->segments, shape->segments, rectangle_point, &face, error)) return false;
    }
    return true;
}

/* A point and normal of a profile, turned about the y axis. The seam is at the back. */
static Vertex turned(int column, int segments, vec2s at, vec2s normal) {
    double angle = 2 * GLM_PI * (column % segments) / segments, x = -sin(angle), z = -cos(angle);
    return (Vertex){.position = VEC3(at.x * x, at.y, at.x * z), .normal = VEC3(normal.x * x, normal.y, normal.x * z)};
}

static int half_of(int segments) { return (segments + 1) / 2; }

static Vertex sphere_point(const void *context, int column, int row) {
    const Shape *shape = context;
    int rows = half_of(shape->segments);
    vec2s normal = VEC2(row % rows ? sin(GLM_PI * row / rows) : 0, -cos(GLM_PI * row / rows));
    return turned(column, shape->segments, glms_vec2_scale(normal, (float)shape->radius), normal);
}

static bool draft_sphere(const Thing *options, Mesh *draft, Error *error) {
    int segments = ((const Shape *)options)->segments;
    return shape_grid(draft, segments, half_of(segments), sphere_point, options, error);
}

static Vertex torus_point(const void *context, int column, int row) {
    const Shape *shape = context;
    int rows = half_of(shape->segments) + 1;
    double angle = 2 * GLM_PI * (row % rows) / rows;
    vec2s normal = VEC2(-cos(angle), -sin(angle));
    return turned(column, shape->segments,
                  VEC2(shape->radius + normal.x * shape->thickness / 2, normal.y * shape->thickness / 2), normal);
}

static bool draft_torus(const Thing *options, Mesh *draft, Error *error) {
    int segments = ((const Shape *)options)->segments;
    return shape_grid(draft, segments, half_of(segments) + 1, torus_point, options, error);
}

typedef struct {
    const vec2s *profile;
    int segments;
} Lathe;

static Vertex lathe_point(const void *context, int column, int row) {
    const Lathe *lathe = context;
    return turned(column, lathe->segments, lathe->profile[row], VEC2(0, 0));
}

bool shape_lathe(Mesh *draft, const vec2s *profile, int count, int segments, Error *error) {
    return shape_grid(draft, segments, count - 1, lathe_point, &(Lathe){profile, segments}, error);
}

static bool draft_cylinder(const Thing *options, Mesh *draft, Error *error) {
    const Shape *shape = (const Shape *)options;
    double r = shape->radius, y = shape->height / 2;
    const vec2s profile[] = {VEC2(0, -y), VEC2(r, -y), VEC2(r, y), VEC2(0, y)};
    for (int i = 0; i < 3; i++)
        if (!shape_lathe(draft, profile + i, 2, shape->segments, error)) return false;
    return true;
}

#define SHAPE(shape, text, ...)                                                                                        \
    const Type shape##_type = {.name = "mesh." #shape,                                                                 \
                               .family = "shape",                                                                      \
                               .help = text,                                                                           \
                               .size = sizeof(Shape),                                                                  \
                               .hooks = &(const ShapeHooks){draft_##shape},                                            \
                               .fields = FIELDS(__VA_ARGS__)}
#define RADIUS(value, text) FIELD(NUMBER, Shape, radius, .initial = (value), POSITIVE, .help = (text))
#define SEGMENTS(value, least, text)                                                                                   \
    FIELD(INTEGER, Shape, segments, .initial = (value), .min = (least), .max = MOST_SEGMENTS, .help = (text))

SHAPE(plane, "A square on y = 0.", FIELD(NUMBER, Shape, size, .initial = 10, POSITIVE, .help = "its side"),
      SEGMENTS(1, 1, "the number of quads along each side"), );
SHAPE(box, "A box around the origin.", FIELD(SCALE, Shape, size, .initials = {1, 1, 1}, .help = "its sides"),
      SEGMENTS(1, 1, "the number of quads along each edge"), );
SHAPE(sphere, "A sphere around the origin.", RADIUS(1, "its radius"), SEGMENTS(32, 3, "quads around the equator"), );
SHAPE(cylinder, "A closed cylinder around the origin, along y.", RADIUS(0.5, "its radius"),
      FIELD(NUMBER, Shape, height, .initial = 1, POSITIVE, .help = "its length"), SEGMENTS(32, 3, "quads around it"), );
SHAPE(torus, "A ring around the y axis.", RADIUS(1, "the distance from its centre to the middle of its tube"),
      FIELD(NUMBER, Shape, thickness, .initial = 0.5, POSITIVE, .help = "diameter of its tube"),
      SEGMENTS(48, 3, "quads around it"), );
