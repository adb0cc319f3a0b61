#include "techniques/shadow/lights.h"

#include "techniques/shadow/shadow.h"

#include <stdio.h>

/* These two mirror the block in shaders/render/light_data.glsl. */
typedef struct {
    mat4s map_from_world;
    vec4s plane_rows[3], rectangle, choice;
} TileData;

typedef struct {
    vec4s position, direction, power, bias, texel;
    TileData tiles[MOST_TILES];
} LightData;

_Static_assert(sizeof(LightData) == (5 + 9 * MOST_TILES) * sizeof(float[4]), "std140 has no padding here");
_Static_assert(LIMIT_LIGHTS * sizeof(LightData) <= 16384, "OpenGL 3.3 promises no larger uniform block");

static TileData tile_data(const Tile *tile, float size) {
    const int *r = tile->rectangle;
    vec3s half = VEC3((float)r[2] / size / 2, (float)r[3] / size / 2, 0.5);
    mat4s map_from_clip =
        glms_scale(glms_translate_make(glms_vec3_add(half, VEC3((float)r[0] / size, (float)r[1] / size, 0))), half);
    TileData data = {.map_from_world = glms_mat4_mul(map_from_clip, tile->clip_from_world),
                     .choice = VEC4(tile->texel_area, tile->fade.x, tile->fade.y, 0)};
    mat4s world_from_map = glms_mat4_inv(data.map_from_world);
    memcpy(data.plane_rows, world_from_map.col, sizeof data.plane_rows);
    data.rectangle = glms_vec4_divs(
        VEC4(r[0] + tile->margin, r[1] + tile->margin, r[0] + r[2] - tile->margin, r[1] + r[3] - tile->margin), size);
    return data;
}

/* A lamp's depth is the small difference of two rows that grow with the lamp's distance from the origin, divided by w.
 * Receivers are moved nearer by the rounding of that difference. */
static void allow_for_rounding(const Lamp *lamp, TileData *tile) {
    vec3s row = glms_vec3(matrix_row(&tile->map_from_world, 2));
    tile->map_from_world.raw[3][2] -=
        4 * FLT_EPSILON * glms_vec3_dot(glms_vec3_abs(row), glms_vec3_abs(lamp->position));
}

static void light_data(const Lamp *lamp, const ShadowMap *map, LightData *data) {
    data->position = glms_vec4(lamp->position, lamp->radius);
    data->direction = glms_vec4(lamp->direction, lamp->cos_outer);
    data->power = glms_vec4(lamp->power, 1 / MAX(lamp->cos_inner - lamp->cos_outer, 1e-12f));
    if (!map) return;
    float size = (float)map->depth.width;
    data->bias = VEC4(map->bias.along_light, map->bias.depth, map->bias.follows_slope, map->bias.caster_slope);
    data->texel = VEC4(size, 1 / size, 0, 0);
    for (int i = 0; i < map->tile_count; i++) {
        data->tiles[i] = tile_data(&map->tiles[i], size);
        if (map->bias.follows_slope == 1) allow_for_rounding(lamp, &data->tiles[i]);
    }
}

static void release_buffer(void *buffer) { buffer_free(buffer); }

/* See shaders/techniques/shadow/sun.glsl and shaders/techniques/shading/two_tones.glsl. */
static void define_sun(const Frame *frame, Inputs *inputs, bool alone, const ShadowMap *map) {
    const Scene *scene = frame->scene->scene;
    input_define(inputs, "SUN_FIRST");
    if (!map || map->tile_count > 1) return;
    input_define(inputs, "SUN_MAPPED");
    if (alone && map->filter.two_valued && !scene->environment && !scene->indirect && !frame->requests.screen_terms)
        input_define(inputs, "ONLY_HARD_SUN");
}

bool lights_add_inputs(Frame *frame, int count, Inputs *inputs, Error *error) {
    unsigned self_shadowing = 0;
    char each[16 * LIMIT_LIGHTS] = "", setup[64 * LIMIT_LIGHTS] = "";
    for (int i = 0; i < count; i++) {
        const Lamp *lamp = &frame->scene->lamps[i];
        const ShadowMap *map = shadow_map_of(frame, i);
        int tiles = map ? map->tile_count : 0;
        if (map && map->bias.follows_slope == 1 && !map->wanted) self_shadowing |= 1U << (unsigned)i;
        snprintf(strchr(each, 0), 16, " X(%d)", i);
        snprintf(strchr(setup, 0), 64, " X(%d, %d, %d, %s, %s, %d)", i, lamp->kind, tiles,
                 tiles && map->by_depth ? "true" : "false", tiles ? map->filter.macro : "none",
                 tiles ? map->filter.kernel : 1);
        if (i == 0 && lamp->kind == LIGHT_DIRECTIONAL) define_sun(frame, inputs, count == 1, tiles ? map : NULL);
        if (map && map->shadows_ambient) input_define(inputs, "SHADOWED_AMBIENT");
        if (!tiles) continue;
        input_include(inputs, "SLOT_FILTERS", map->filter.glsl);
        filter_add_texture(map, inputs, "shadow_map_", map->depth.id, map->filter.sampling);
        if (map->filter.add_inputs && !map->filter.add_inputs(map, inputs, error)) return false;
    }
    input_define(inputs, "LIGHT_COUNT %d", count);
    input_define(inputs, "SELF_SHADOWING_LIGHTS %uu", self_shadowing);
    input_define(inputs, "EACH_LIGHT(X)%s", each);
    input_define(inputs, "LIGHT_SETUP(X)%s", setup);
    return true;
}

int lights_samplers(const Lamp *lamp) { return lamp->shadow ? filter_of((const Shadow *)lamp->shadow).samplers : 0; }

bool lights_upload(Frame *frame, int count, Error *error) {
    static LightData data[LIMIT_LIGHTS];
    for (int i = 0; i < count; i++) light_data(&frame->scene->lamps[i], shadow_map_of(frame, i), &data[i]);
    Buffer *buffer = frame_keep(frame, "lights", sizeof *buffer, release_buffer, error);
    if (!buffer) return false;
    buffer_upload(buffer, GL_UNIFORM_BUFFER, data, (size_t)MAX(count, 1) * sizeof *data, GL_STREAM_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer->id);
    return true;
}
