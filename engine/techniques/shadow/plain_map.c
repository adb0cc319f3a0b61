/* ms.shadow.map: Williams's shadow map, cropped to what matters; or as the WebGPU lesson on spot lights has it. */
#include "techniques/shadow/region.h"

typedef struct {
    Shadow shadow;
    double near, far, depth_bias, back_face_offset;
} PlainMap;

void shadow_plan_plain(const Frame *frame, ShadowMap *map) {
    const Snapshot *scene = frame->scene;
    Face faces[MOST_TILES];
    Region regions[MOST_TILES];
    int count = 0;
    for (int i = 0, all = faces_of(map->lamp, faces); i < all; i++) {
        faces[count] = faces[i];
        regions[count] = map->steady ? region_steady(scene, map, &faces[i]) : region_of_casters(scene, map, &faces[i]);
        if (!map->steady && regions[count].polygon.count >= 3)
            regions[count] = region_in_view(scene, map, &faces[i], &regions[count], NULL, 0);
        count += regions[count].polygon.count >= 3;
    }
    tiles_lay_out(map, count);
    for (int i = 0; i < count; i++) {
        bool turn = map->shadow->variant == VARIANT_IMPROVED && !(map->steady && faces[i].extent > 0);
        mat3s warp = turn ? polygon_upright(&regions[i].polygon) : glms_mat3_identity();
        tile_aim(&map->tiles[i], &faces[i], &regions[i], &warp);
    }
}

/* The lesson's frustum is exactly the cone's, between fixed depths. */
static void aim_as_published(const PlainMap *settings, ShadowMap *map) {
    Face faces[MOST_TILES];
    bool whole = faces_of(map->lamp, faces) == 1 && !settings->shadow.fit;
    float near = (float)settings->near, far = (float)settings->far;
    for (int i = 0; i < map->tile_count; i++) {
        mat4s *m = &map->tiles[i].clip_from_world;
        vec4s w = matrix_row(m, 3),
              z = glms_vec4_muladds(w, (far + near) / (far - near), VEC4(0, 0, 0, -2 * far * near / (far - near)));
        vec4s x = whole ? glms_vec4_divs(faces[0].x, faces[0].extent) : matrix_row(m, 0),
              y = whole ? glms_vec4_divs(faces[0].y, faces[0].extent) : matrix_row(m, 1);
        *m = matrix_of_rows(x, y, z, w);
        if (whole) map->tiles[i].margin = 0;
    }
}

static bool plan(Frame *frame, ShadowMap *map, Error *error) {
    (void)error;
    const PlainMap *settings = (const PlainMap *)map->shadow;
    /* Where the static scene is worth caching, a map that the script has not asked to fit holds still. */
    if (frame->requests.keeps_static && !thing_given(&settings->shadow.thing, &settings->shadow.fit))
        map->steady = true;
    map->hugs_casters = map->steady && settings->shadow.fit;
    if (settings->shadow.variant == VARIANT_PUBLISHED) map->ground = NULL; /* the lesson draws everything */
    shadow_plan_plain(frame, map);
    if (settings->shadow.variant != VARIANT_PUBLISHED) return true;
    if (map->lamp->kind != LIGHT_DIRECTIONAL) aim_as_published(settings, map);
    if (map->filter.as_published) map->filter.as_published(&map->filter);
    /* The lesson has only a spot light with one frustum. Any other keeps the automatic bias, unless offsets are given.
     */
    const Thing *thing = &settings->shadow.thing;
    if ((map->lamp->kind != LIGHT_SPOT || faces_of(map->lamp, (Face[MOST_TILES]){0}) > 1) &&
        !thing_given(thing, &settings->depth_bias) && !thing_given(thing, &settings->back_face_offset))
        return true;
    /* Its offsets are in a depth of -1..1, twice the span of the buffer's. */
    map->bias = (Bias){.along_light = isnan(settings->shadow.bias) ? 0 : (float)settings->shadow.bias,
                       .depth = (float)settings->depth_bias / 2,
                       .back_faces = (float)settings->back_face_offset / 2};
    return true;
}

static void settle(Thing *thing) {
    PlainMap *map = (PlainMap *)thing;
    bool published = map->shadow.variant == VARIANT_PUBLISHED;
    if (!thing_given(thing, &map->shadow.kernel)) map->shadow.kernel = published ? 5 : 3;
    if (!thing_given(thing, &map->shadow.fit)) map->shadow.fit = !published;
    if (!thing_given(thing, &map->depth_bias)) map->depth_bias = isnan(map->shadow.bias) ? 0.0003 : 0;
    if (!thing_given(thing, &map->back_face_offset)) map->back_face_offset = isnan(map->shadow.bias) ? 0.001 : 0;
}

static bool check(const Thing *thing, Error *error) {
    const PlainMap *map = (const PlainMap *)thing;
    return map->near < map->far || FAIL(error, "'far' (%g) must be beyond 'near' (%g)", map->far, map->near);
}

const Type shadow_map_type = {
    .name = "shadow.map",
    .family = "shadow",
    .size = sizeof(PlainMap),
    .settle = settle,
    .check = check,
    .hooks = &(const ShadowHooks){.plan = plan},
    .help = "The standard shadow map, for every kind of light. In the \"published\" variant the defaults are `kernel = "
            "5` and `fit = false`.",
    .fields = FIELDS(VARIANT_FIELD(Shadow), SHADOW_FIELDS,
                     FIELD(NUMBER, PlainMap, near, .initial = 1, POSITIVE,
                           .help = "for the \"published\" variant: the near plane of a spot or point light"),
                     FIELD(NUMBER, PlainMap, far, .initial = 100, POSITIVE,
                           .help = "for the \"published\" variant: the far plane of a spot or point light"),
                     FIELD(NUMBER, PlainMap, depth_bias, .initial = 0.0003, .min = 0, .max = 1,
                           .help = "for the \"published\" variant: this is subtracted from a point's depth, which "
                                   "spans -1 to 1, before the test. It is 0 if `bias` is given"),
                     FIELD(NUMBER, PlainMap, back_face_offset, .initial = 0.001, .min = 0, .max = 1,
                           .help = "for the \"published\" variant: back faces are drawn this much nearer to the light. "
                                   "It is 0 if `bias` is given"), ),
};
