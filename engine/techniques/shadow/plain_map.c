/* ms.shadow.map: Williams's shadow map, cropped to what matters. */
#include "techniques/shadow/plain_map.h"

#include "techniques/shadow/region.h"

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

static bool plan(Frame *frame, ShadowMap *map, Error *error) {
    (void)error;
    const PlainMap *settings = (const PlainMap *)map->shadow;
    /* Where the static scene is worth caching, a map that the script has not asked to fit holds still. */
    if (frame->requests.keeps_static && !thing_given(&settings->shadow.thing, &settings->shadow.fit))
        map->steady = true;
    map->hugs_casters = map->steady && settings->shadow.fit;
    if (settings->shadow.variant == VARIANT_PUBLISHED) lesson_plan(frame, settings, map);
    else shadow_plan_plain(frame, map);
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
                                   "It is 0 if `bias` is given"),
                     FIELD(BOOLEAN, PlainMap, interpolates_depth,
                           .help = "for the \"published\" variant: stores the depth as interpolated from the vertices, "
                                   "as the lesson does. Large triangles then shadow themselves"), ),
};
