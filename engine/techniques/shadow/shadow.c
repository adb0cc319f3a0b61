#include "techniques/shadow/shadow.h"

#include "base/hash.h"
#include "scene/contact.h"
#include "techniques/shadow/ground.h"

#include <stdio.h>

typedef struct {
    ShadowMap maps[LIMIT_LIGHTS];
    bool in_use[LIMIT_LIGHTS];
} Shadows;

static void free_filter_state(ShadowMap *map) {
    if (map->filter_state) map->filter_row->release(map->filter_state);
    free(map->filter_state);
    map->filter_state = NULL;
}

static bool take_filter(ShadowMap *map, const Shadow *shadow, Error *error) {
    const Filter *row = filter_row(shadow);
    if (row != map->filter_row) free_filter_state(map);
    map->filter_row = row;
    map->filter = filter_of(shadow);
    if (map->filter_state || row->state_size == 0) return true;
    map->drawn = 0;
    map->filter_state = allocate(1, row->state_size, error);
    return map->filter_state != NULL;
}

static void free_map(ShadowMap *map) {
    texture_free(&map->depth);
    texture_free(&map->static_depth);
    free_filter_state(map);
    *map = (ShadowMap){0};
}

static void release(void *data) {
    for (int i = 0; i < LIMIT_LIGHTS; i++) free_map(&((Shadows *)data)->maps[i]);
}

/* A tap lies some way from its point. The receiver's slope accounts for that on its own plane, and the caster's on a
 * neighbour across a crease, both in texels and so at any scale; the rest covers rounding. */
static Bias bias_for(const Snapshot *scene, const ShadowMap *map) {
    if (!isnan(map->shadow->bias)) return (Bias){.along_light = (float)map->shadow->bias};
    float farthest = glms_vec3_max(glms_vec3_maxv(glms_vec3_abs(scene->bounds.low), glms_vec3_abs(scene->bounds.high)));
    return (Bias){
        .along_light = farthest * 2e-6f, .depth = 1e-6f, .follows_slope = 1, .caster_slope = map->filter.caster_slope};
}

static void start_plan(const Frame *frame, const Lamp *lamp, ShadowMap *map) {
    const Shadow *shadow = map->shadow = (const Shadow *)lamp->shadow;
    map->lamp = lamp;
    map->light = (int)(lamp - frame->scene->lamps);
    map->bias = bias_for(frame->scene, map);
    map->steady = !shadow->fit;
    map->hugs_casters = map->draws_all = map->interpolates_depth = map->shadows_ambient = false;
    map->wanted = NULL;
    map->by_depth = false;
    ground_find(frame, map);
    /* With a bias of the user's, the ground is where its faults show. */
    if (!isnan(shadow->bias)) map->ground = NULL;
}

typedef struct {
    ShadowMap *map;
    bool fixed, moving;
} Layer;

static bool in_layer(const void *context, const Instance *instance, const Part *part) {
    const Layer *layer = context;
    const ShadowMap *map = layer->map;
    /* A blurred map needs the receivers' depths too. */
    bool skips_ground = map->ground_shadows_nothing && !map->filter.store_glsl;
    if (skips_ground && part == map->ground && instance == map->ground_instance) return false;
    return (instance->moving ? layer->moving : layer->fixed) && (!map->wanted || map->wanted(map, instance, part));
}

/* A surface that the lamp lies on is edge-on to it and casts nothing, but rounding may put the lamp just behind it.
 * shaders/techniques/shadow/caster.vert drops the triangles in such planes. Gives their number. */
static int add_contacts(const Snapshot *scene, const Lamp *lamp, Inputs *inputs) {
    if (lamp->kind == LIGHT_DIRECTIONAL) return 0;
    Contacts contacts = contacts_find(scene, lamp->position);
    vec4s planes[MOST_CONTACTS];
    for (int i = 0; i < contacts.count; i++)
        planes[i] = glms_vec4(unit(contacts.steps[i]), glms_vec3_norm(contacts.steps[i]));
    if (contacts.count == 0) return 0;
    input_define(inputs, "LAMP_CONTACTS %d", contacts.count);
    input_floats(inputs, "lamp_contacts", planes[0].raw, 4 * contacts.count);
    input_vec3(inputs, "lamp_position", lamp->position);
    return contacts.count;
}

static bool draw_layer(Frame *frame, Layer layer, Error *error) {
    ShadowMap *map = layer.map;
    Inputs inputs = {0};
    if (map->filter.number) input_define(&inputs, "NUMBERS_TRIANGLES");
    if (map->bias.back_faces != 0) input_define(&inputs, "BACK_FACES_NEARER");
    if (map->interpolates_depth) input_define(&inputs, "INTERPOLATES_DEPTH");
    input_float(&inputs, "back_face_offset", map->bias.back_faces);
    DrawPass pass = {.vertex = "techniques/shadow/caster.vert",
                     .fragment = "techniques/shadow/caster.frag",
                     .inputs = &inputs,
                     .wanted = in_layer,
                     .context = &layer,
                     .number = map->filter.number,
                     .number_context = map,
                     .from_light = true,
                     .shape_only = true,
                     .unculled = map->draws_all && map->tile_count == 1,
                     .keep_backs = map->bias.back_faces != 0,
                     .eye = BOX_EMPTY};
    if (map->lamp->kind != LIGHT_DIRECTIONAL) pass.eye = box_with(pass.eye, map->lamp->position);
    /* Casters nearer than the nearest receiver are flattened onto it, not cut off. */
    glEnable(GL_DEPTH_CLAMP);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(map->bias.caster_slope, 0);
    int contacts = add_contacts(frame->scene, map->lamp, &inputs);
    for (int i = 0; i < contacts; i++) glEnable(GL_CLIP_DISTANCE0 + (GLenum)i);
    bool ok = true;
    for (int i = 0; ok && i < map->tile_count; i++) {
        const int *r = map->tiles[i].rectangle;
        map->drawing = &map->tiles[i];
        glViewport(r[0], r[1], r[2], r[3]);
        pass.clip_from_world = map->tiles[i].clip_from_world;
        char name[48];
        snprintf(name, sizeof name, "hidden from light %d, tile %d, layer %d", map->light, i, layer.fixed);
        /* The published methods draw what their papers do, and a back face that is moved nearer is not where it is
         * tested. */
        bool plain = map->shadow->variant != VARIANT_PUBLISHED && map->bias.back_faces == 0 && !pass.number;
        pass.view_name = plain ? name : NULL;
        ok = draw_scene(frame, &pass, error);
    }
    for (int i = 0; i < contacts; i++) glDisable(GL_CLIP_DISTANCE0 + (GLenum)i);
    return ok;
}

/* 16 bits halve the memory that is cleared and read. They serve if a step of depth is under the finest texel. */
static void choose_format(ShadowMap *map) {
    bool short_serves = map->bias.follows_slope == 1 && map->filter.takes_short_depths;
    for (int i = 0; i < map->tile_count; i++)
        short_serves &= map->tiles[i].depth_in_texels > 0 && map->tiles[i].depth_in_texels < UINT16_MAX;
    map->format = short_serves ? GL_DEPTH_COMPONENT16 : GL_DEPTH_COMPONENT32F;
    if (short_serves) map->bias.depth += 1.0f / UINT16_MAX;
}

static bool start_drawing(const ShadowMap *map, Texture *depth, Error *error) {
    int size = map->shadow->size;
    if (!texture_resize(depth, size, size, map->format, error) || !target_bind(NULL, depth, error)) return false;
    glClear(GL_DEPTH_BUFFER_BIT);
    return true;
}

static bool draw_in_layers(Frame *frame, ShadowMap *map, uint64_t static_key, Error *error) {
    int size = map->shadow->size;
    if (map->static_drawn != static_key) {
        frame_note_rebuild(frame, "a shadow map");
        map->static_drawn = 0;
        if (!start_drawing(map, &map->static_depth, error) || !draw_layer(frame, (Layer){map, .fixed = true}, error))
            return false;
        map->static_drawn = static_key;
    } else frame_note_cached(frame, "static casters");
    if (!start_drawing(map, &map->depth, error)) return false;
    target_copy(&map->static_depth, (const int[]){0, 0, size, size});
    return draw_layer(frame, (Layer){map, .moving = true}, error);
}

static bool draw_whole(Frame *frame, ShadowMap *map, Error *error) {
    return start_drawing(map, &map->depth, error) &&
           (!map->filter.start_drawing || map->filter.start_drawing(map, error)) &&
           draw_layer(frame, (Layer){map, true, true}, error);
}

static bool update_map(Frame *frame, const Lamp *lamp, ShadowMap *map, Error *error) {
    const Snapshot *scene = frame->scene;
    uint64_t fixed = thing_hash(hash_word(lamp->hash, scene->static_hash), lamp->shadow),
             content = hash_word(fixed, scene->moving_hash);
    if (content != map->content) map->tile_count = 0;
    map->content = content;
    map->hooks = lamp->shadow->type->hooks;
    if (!take_filter(map, (const Shadow *)lamp->shadow, error)) return false;
    start_plan(frame, lamp, map);
    if (!map->hooks->plan(frame, map, error)) return false;
    choose_format(map);
    uint64_t static_key = hash_bytes(fixed, map->tiles, (size_t)map->tile_count * sizeof(Tile)),
             key = hash_word(hash_word(static_key, scene->moving_hash), map->ground_shadows_nothing);
    bool redraws = map->drawn != key || frame->requests.redraws;
    bool layered = map->steady && scene->moving_hash != 0 && !frame->requests.redraws && !map->filter.start_drawing;
    map->drawn = 0;
    if (!redraws) frame_note_cached(frame, "shadow");
    else if (layered ? !draw_in_layers(frame, map, static_key, error) : !draw_whole(frame, map, error)) return false;
    if (map->filter.finish && !map->filter.finish(frame, map, redraws, error)) return false;
    map->drawn = key;
    frame->stats.shadow_maps_drawn += redraws;
    return true;
}

bool shadows_check(Frame *frame, Error *error) {
    for (int i = 0; i < frame->scene->lamp_count; i++) {
        const Shadow *shadow = (const Shadow *)frame->scene->lamps[i].shadow;
        const Filter *filter = shadow ? filter_row(shadow) : NULL;
        if (filter && filter->check && !filter->check(frame, shadow, i, error)) return false;
    }
    return true;
}

bool shadows_draw(Frame *frame, int count, Error *error) {
    if (!shadows_check(frame, error)) return false;
    Shadows *shadows = frame_keep(frame, "shadows", sizeof *shadows, release, error);
    if (!shadows) return false;
    for (int i = 0; i < LIMIT_LIGHTS; i++) {
        const Lamp *lamp = &frame->scene->lamps[i];
        bool has_shadow = i < frame->scene->lamp_count && lamp->shadow;
        shadows->in_use[i] = false;
        if (!has_shadow && shadows->maps[i].filter_row) free_map(&shadows->maps[i]);
        if (!has_shadow || i >= count) continue;
        frame_pass(frame, "shadow");
        if (!update_map(frame, lamp, &shadows->maps[i], error))
            return FAIL_WITHIN(error, "ms.%s", lamp->shadow->type->name);
        shadows->in_use[i] = true;
    }
    return true;
}

const ShadowMap *shadow_map_of(const Frame *frame, int lamp) {
    const Shadows *shadows = frame_kept(frame, "shadows");
    return shadows && shadows->in_use[lamp] ? &shadows->maps[lamp] : NULL;
}

Image *shadow_picture(const ShadowMap *map, Error *error) {
    if (map->hooks->picture) return map->hooks->picture(map, error);
    Image *image = texture_read(&map->depth, IMAGE_DATA, error);
    float low = 1, high = 0;
    for (size_t i = 0; image && i < image_area(image); i++) {
        float depth = image->floats[i].x;
        low = MIN(low, depth);
        if (depth < 1) high = MAX(high, depth);
    }
    for (size_t i = 0; image && i < image_area(image); i++)
        if (image->floats[i].x < 1)
            image->floats[i] =
                glms_vec4(glms_vec3_broadcast(0.9f * (image->floats[i].x - low) / MAX(high - low, FLT_MIN)), 1);
    return image;
}
