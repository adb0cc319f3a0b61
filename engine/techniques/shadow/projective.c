/* The projected texture of Kim and Kim, "Shadow Techniques in Real-time Hatching Rendering". It is kept as a depth map
 * of the casters alone, in which any texel that is not empty is "set". */
#include "scene/casters.h"
#include "techniques/shadow/ground.h"
#include "techniques/shadow/region.h"
#include "techniques/shadow/survey.h"

typedef struct {
    Shadow shadow;
    const List *casters;
} Projective;

static bool is_caster(const void *context, const Instance *instance, const Part *part) {
    (void)part;
    const ShadowMap *map = context;
    return casters_include(&(Casters){((const Projective *)map->shadow)->casters, map->ground_instance}, instance);
}

static Region region_for(const Snapshot *scene, const ShadowMap *map, const Face *face) {
    Region casters = region_of_casters(scene, map, face), region = casters;
    if (casters.polygon.count < 3) return region;
    if (map->shadow->fit) region = region_in_view(scene, map, face, &casters, NULL, 0);
    /* A caster past the greatest depth would leave its texels empty, and some filters need the receiver's depth. */
    region.depths.y = MAX(region.depths.y, casters.depths.y);
    if (!map->shadow->fit && (map->filter.has_penumbra || map->filter.store_glsl))
        region.depths.y = box_range(scene->bounds, face->depth).y;
    return region;
}

static void aim(const Snapshot *scene, ShadowMap *map) {
    Face faces[MOST_TILES];
    Region regions[MOST_TILES];
    int count = 0;
    for (int i = 0, all = faces_of(map->lamp, faces); i < all; i++) {
        faces[count] = faces[i];
        regions[count] = region_for(scene, map, &faces[i]);
        count += regions[count].polygon.count >= 3;
    }
    tiles_lay_out(map, count);
    for (int i = 0; i < count; i++) {
        mat3s warp = map->shadow->fit ? polygon_upright(&regions[i].polygon) : glms_mat3_identity();
        tile_aim(&map->tiles[i], &faces[i], &regions[i], &warp);
    }
}

/* The widest object that lies under all the others, or NULL. */
static const Instance *find_ground(const Snapshot *scene, const Lamp *lamp) {
    const Instance *ground = NULL;
    float widest = -1;
    for (size_t i = 0; i < scene->instances.count; i++) {
        float width = casters_width(lamp, &scene->instances.items[i]);
        if (width <= widest || !ground_is_under_all(scene, lamp, &scene->instances.items[i])) continue;
        widest = width;
        ground = &scene->instances.items[i];
    }
    return ground;
}

static bool camera_is_in_a_caster(const Snapshot *scene, const Casters *casters) {
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (box_distance(instance->bounds, scene->view.position) > 0 || !casters_include(casters, instance)) continue;
        for (size_t s = 0; s < instance->mesh->solids.count; s++) {
            Box solid = box_transform(&instance->world_from_mesh, instance->mesh->solids.items[s]);
            if (box_distance(solid, scene->view.position) == 0) return true;
        }
    }
    return false;
}

/* Casters receive nothing. Where the script has not chosen them, a warning says when that leaves much of the view lit.
 */
static bool check_lost_shadows(Frame *frame, const Lamp *lamp, const Casters *casters, Error *error) {
    enum { TOLERATED_PERCENT = 2 };
    Survey *survey = frame_keep(frame, "projective survey", sizeof *survey, NULL, error);
    if (!survey || !survey_take(frame, lamp, survey, error)) return false;
    int lost = 0;
    for (int i = 0; i < survey->count; i++)
        lost += survey->points[i].shadowed && casters_include(casters, survey->points[i].instance);
    if (100 * lost > TOLERATED_PERCENT * survey->count)
        frame_warn(frame, "ms.shadow.projective shadows only the ground, but other objects in view lie in shadow too; "
                          "list the objects that cast in 'casters', or use ms.shadow.map");
    return true;
}

static void separate_casters(Frame *frame, ShadowMap *map, Casters casters) {
    const Snapshot *scene = frame->scene;
    size_t count = 0;
    for (size_t i = 0; i < scene->instances.count; i++) {
        if (!casters_include(&casters, &scene->instances.items[i])) continue;
        frame->unshadowed.items[i] |= 1U << (unsigned)(map->lamp - scene->lamps);
        count++;
    }
    if (count == 0 && scene->instances.count > 0)
        frame_warn(frame, "ms.shadow.projective has no caster in the scene, so there is no shadow");
    map->wanted = is_caster;
    map->ground_instance = casters.ground;
    map->ground = NULL;
    map->ground_shadows_nothing = false;
}

static bool plan(Frame *frame, ShadowMap *map, Error *error) {
    const Snapshot *scene = frame->scene;
    Casters casters = {.listed = ((const Projective *)map->shadow)->casters};
    if (!casters.listed) casters.ground = find_ground(scene, map->lamp);
    map->steady = false;
    frame->casters[map->lamp - scene->lamps] = casters.listed;
    if (!casters.listed && scene->instances.count > 0 && (!casters.ground || camera_is_in_a_caster(scene, &casters))) {
        frame_warn(frame, "ms.shadow.projective needs a ground under all other objects, and a camera outside them, so "
                          "this light gets a plain map; list the objects that cast in 'casters'");
        shadow_plan_plain(frame, map);
        return true;
    }
    if (casters.ground && !check_lost_shadows(frame, map->lamp, &casters, error)) return false;
    separate_casters(frame, map, casters);
    aim(scene, map);
    /* A black-and-white texture has no depth: every receiver is taken as lying behind all casters. */
    if (map->shadow->variant == VARIANT_PUBLISHED) {
        vec3s from = map->lamp->kind == LIGHT_DIRECTIONAL ? box_center(scene->bounds) : map->lamp->position;
        map->bias = (Bias){.along_light = -4 * box_radius(box_with(scene->bounds, from))};
    }
    return true;
}

/* The paper's texture: white on the casters, and black elsewhere. */
static Image *picture(const ShadowMap *map, Error *error) {
    Image *image = texture_read(&map->depth, IMAGE_DATA, error);
    for (size_t i = 0; image && i < image_area(image); i++)
        image->floats[i] = glms_vec4(glms_vec3_broadcast(image->floats[i].x < 1), 1);
    return image;
}

static void settle(Thing *thing) {
    Shadow *shadow = (Shadow *)thing;
    bool published = shadow->variant == VARIANT_PUBLISHED;
    if (!thing_given(thing, &shadow->kernel)) shadow->kernel = published ? 1 : 3;
    if (!thing_given(thing, &shadow->fit)) shadow->fit = !published;
}

static bool check(const Thing *thing, Error *error) {
    const Shadow *shadow = (const Shadow *)thing;
    if (shadow->variant != VARIANT_PUBLISHED) return true;
    if (!isnan(shadow->bias)) return FAIL(error, "the published texture holds no depths, so it takes no 'bias'");
    return filter_row(shadow)->takes_silhouettes ||
           FAIL(error, "the published texture holds no depths, so 'filter' must be \"hard\" or \"pcf\"");
}

const Type projective_type = {
    .name = "shadow.projective",
    .family = "shadow",
    .size = sizeof(Projective),
    .settle = settle,
    .check = check,
    .hooks = &(const ShadowHooks){.plan = plan, .picture = picture},
    .help = "A picture of the casters, projected onto all else. It cannot shadow the casters themselves. As published "
            "it also falls on what lies before them, and `kernel` is 1 and `fit` is false unless given.",
    .fields = FIELDS(VARIANT_FIELD(Shadow), SHADOW_FIELDS,
                     FIELD(LIST, Projective, casters, .family = "object", .none = "nil",
                           .help = "the objects that cast the shadow, with their children; no shadow falls on them. By "
                                   "default they are all objects but the ground"), ),
};
