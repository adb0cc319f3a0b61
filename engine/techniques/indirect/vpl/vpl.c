#include "techniques/indirect/vpl/vpl.h"

#include "base/hash.h"
#include "techniques/indirect/vpl/gather.h"
#include "techniques/indirect/vpl/photons.h"
#include "techniques/indirect/vpl/reflective.h"
#include "techniques/indirect/vpl/seen.h"
#include "techniques/indirect/vpl/vpl_maps.h"
#include "techniques/indirect/vpl/vpl_methods.h"
#include "techniques/techniques.h"

enum { MOST_VPLS = 16384, MOST_MAP_TEXELS = 1 << 27 };

enum { PATHS_A_VPL = 96, FEWEST_PATHS = 16384, MOST_PATHS = 1 << 19, MOVING_PATHS = 1024 };

/* The moving objects' light is followed past its first bounce if it is more than about this share of all. */
#define NOTABLE_SHARE 0.1f

static void free_set(VplSet *set) {
    reflective_free(set);
    maps_drop(set, 0);
    free(set->pages.items);
    free(set->vpls.items);
}

static void release(void *data) {
    free_set(&((Bounce *)data)->fixed);
    free_set(&((Bounce *)data)->moving);
    rays_free(((Bounce *)data)->rays.rays);
}

static bool trace_static(Frame *frame, const VplSettings *settings, const Rays *rays, Bounce *bounce, Error *error) {
    seen_find(&bounce->seen, frame->scene, rays);
    if (bounce->seen.count) bounce->fixed.seen = &bounce->seen;
    bounce->judged_pose = bounce->last_pose;
    if (settings->bounces == 0) return true;
    if (!photons_emit(frame->scene, false, &bounce->fixed, error)) return false;
    bounce->first_flux = texels_brightness(&bounce->fixed);
    PhotonPaths paths = {&bounce->seen, clamp_int(PATHS_A_VPL * settings->count, FEWEST_PATHS, MOST_PATHS),
                         settings->bounces - 1, 1};
    return photons_follow(frame, &paths, &bounce->fixed, error);
}

/* `rays` is NULL without `bounces`. */
static bool make_static(Frame *frame, const VplSettings *settings, const Rays *rays, Bounce *bounce, Error *error) {
    VplSet *set = &bounce->fixed;
    frame_pass(frame, "static VPLs");
    set->seen = NULL;
    if (!reflective_draw(frame, settings, NULL, set, error) ||
        (rays && !trace_static(frame, settings, rays, bounce, error)) ||
        !settings->method->cluster(frame->scene, settings, false, set, error))
        return false;
    if (set->seen) bounce->coarseness = seen_coarseness(set->seen, set);
    if (!settings->visibility) {
        maps_drop(set, 0);
        return true;
    }
    frame_pass(frame, "VPL maps");
    return maps_draw_static(frame, settings, rays, set, error);
}

/* Photons from a moving object land in other places in each frame, and take VPLs from the object itself. So they are
 * followed only where they matter, as when the object glows or stands in the only beam. Their VPLs then need maps. */
static bool make_moving(Frame *frame, const VplSettings *settings, const Rays *rays, Bounce *bounce, Error *error) {
    VplSet *set = &bounce->moving;
    frame_pass(frame, "moving VPLs");
    PhotonPaths paths = {&bounce->seen, MOVING_PATHS, settings->bounces - 1, 0};
    if (!reflective_draw(frame, settings, &bounce->fixed, set, error)) return false;
    if (rays && settings->bounces > 0) {
        if (!photons_emit(frame->scene, true, set, error)) return false;
        double flux = texels_brightness(set);
        if (flux > 0)
            paths.share =
                glm_smoothstep(NOTABLE_SHARE / 2, NOTABLE_SHARE * 1.5f, (float)(flux / (flux + bounce->first_flux)));
        if (!photons_follow(frame, &paths, set, error)) return false;
    }
    if (!settings->method->cluster(frame->scene, settings, true, set, error)) return false;
    if (!settings->visibility || !(settings->moving_visibility || paths.share > 0)) {
        maps_drop(set, 0);
        return true;
    }
    frame_pass(frame, "VPL maps");
    return maps_draw_static(frame, settings, rays, set, error);
}

/* Dims the static VPLs that lie in the shadows of moving objects. */
static void dim_occluded(Bounce *bounce, const VplMethod *method) {
    const VplSet *set = &bounce->fixed;
    for (size_t i = 0; i < set->vpls.count; i++) {
        Vpl *vpl = &set->vpls.items[i];
        vpl->lit = method->lit_share(bounce, vpl, &set->texels.items[vpl->first], vpl->count);
    }
}

static bool update(Frame *frame, const VplSettings *settings, Bounce *bounce, Error *error) {
    const Snapshot *scene = frame->scene;
    uint64_t fixed_key = thing_hash(scene->static_hash, &settings->thing);
    for (int i = 0; i < scene->lamp_count; i++) fixed_key = hash_word(fixed_key, scene->lamps[i].hash);
    uint64_t moving_key = hash_word(fixed_key, scene->moving_hash);
    const Rays *rays = NULL;
    bool other_view = false;
    if (vpl_uses_rays(settings)) {
        frame_pass(frame, "static VPLs");
        if (!(rays = bounce->seen.rays = rays_of_static(&bounce->rays, scene, error))) return false;
        other_view = seen_needs_other_vpls(bounce, scene, rays);
    }
    if (bounce->fixed_key != fixed_key || frame->requests.redraws || other_view) {
        if (bounce->fixed_key && !frame->requests.redraws && !other_view)
            frame_note_rebuild(frame, "the cache of VPLs");
        bounce->fixed_key = bounce->moving_key = 0;
        if (!make_static(frame, settings, rays, bounce, error)) return false;
        bounce->fixed_key = fixed_key;
    } else frame_note_cached(frame, "static VPLs");
    if (bounce->moving_key == moving_key) {
        if (bounce->moving.vpls.count) frame_note_cached(frame, "moving VPLs");
        if (settings->visibility) frame_note_cached(frame, "VPL maps");
        return true;
    }
    bounce->moving_key = 0;
    if (!make_moving(frame, settings, rays, bounce, error)) return false;
    dim_occluded(bounce, settings->method);
    frame_pass(frame, "VPL maps");
    if (!maps_draw_moving(frame, settings, &bounce->fixed, error) ||
        !maps_draw_moving(frame, settings, &bounce->moving, error))
        return false;
    bounce->moving_key = moving_key;
    return true;
}

static void report_quadtree(Frame *frame, const VplSettings *settings, const VplSet *set) {
    if (settings->variant != VARIANT_PUBLISHED || set->vpls.count == 0) return;
    frame_note_choice(frame, "ms.vpl split its quadtree at a variance of %.3g, down to %d x %d texels", set->threshold,
                      set->leaf_side, set->leaf_side);
    if (settings->threshold > 0 && (set->threshold > settings->threshold || set->leaf_side > 1))
        frame_warn(frame, "ms.vpl: this 'threshold' gives more than 'count' VPLs, so a coarser quadtree is used");
}

static bool prepare(Frame *frame, const Pass *pass, Error *error) {
    const VplSettings *settings = (const VplSettings *)pass->settings;
    Bounce *bounce = frame_keep(frame, "bounce", sizeof *bounce, release, error);
    if (!bounce || !update(frame, settings, bounce, error)) return FAIL_WITHIN(error, "ms.vpl");
    report_quadtree(frame, settings, &bounce->fixed);
    int64_t occluded = 0;
    for (size_t i = 0; i < bounce->fixed.vpls.count; i++) occluded += vpl_is_occluded(&bounce->fixed.vpls.items[i]);
    frame_set_counter(frame, "static VPLs", (int64_t)bounce->fixed.vpls.count);
    frame_set_counter(frame, "moving VPLs", (int64_t)bounce->moving.vpls.count);
    frame_set_counter(frame, "occluded VPLs", occluded);
    frame_set_counter(frame, "VPL map bytes", (int64_t)(maps_bytes(&bounce->fixed) + maps_bytes(&bounce->moving)));
    return !bounce_of(frame) || gather_bounce(frame, settings, bounce, error);
}

const Bounce *bounce_of(const Frame *frame) {
    return frame && stats_counter(&frame->stats, "static VPLs") + stats_counter(&frame->stats, "moving VPLs") > 0
               ? frame_kept(frame, "bounce")
               : NULL;
}

static void declare(Frame *frame, PassList *list, const Thing *indirect) {
    pass_list_add(list, (Pass){"ms.vpl", .writes = NAMES(BOUNCE_LIGHT), .settings = indirect, .samplers_a_read = 1,
                               .prepare = prepare});
    frame->requests.keeps_static = true;
    frame->requests.redraws = !((const VplSettings *)indirect)->cache;
}

static void settle(Thing *thing) {
    VplSettings *settings = (VplSettings *)thing;
    settings->method = settings->variant == VARIANT_PUBLISHED ? &vpl_published : &vpl_improved;
    if (!thing_given(thing, &settings->stand_ins)) settings->stand_ins = settings->method->stand_ins && settings->cache;
}

static bool check(const Thing *thing, Error *error) {
    const VplSettings *settings = (const VplSettings *)thing;
    if (vpl_uses_rays(settings) && settings->variant == VARIANT_PUBLISHED)
        return FAIL(error, "the published method has one bounce and no emission; leave out 'bounces' or 'variant'");
    bool moving_maps = settings->moving_visibility || vpl_uses_rays(settings);
    int maps = settings->visibility ? settings->count + settings->moving_count * moving_maps : 0;
    return (int64_t)maps * settings->map_size * settings->map_size <= MOST_MAP_TEXELS ||
           FAIL(error, "%d VPL maps of %d texels a side are past the limit of %d texels; lower 'count' or 'map_size'",
                maps, settings->map_size, MOST_MAP_TEXELS);
}

const Type vpl_type = {
    .name = "vpl",
    .family = "indirect",
    .size = sizeof(VplSettings),
    .settle = settle,
    .check = check,
    .hooks = &(const IndirectHooks){declare},
    .help = "Bounce light from virtual point lights (VPLs) whose shadow maps are cached.",
    .fields = FIELDS(
        VARIANT_FIELD(VplSettings),
        FIELD(INTEGER, VplSettings, count, .initial = 256, .min = 1, .max = MOST_VPLS,
              .help = "the most VPLs on static objects, for all lights together; more are smoother and slower"),
        FIELD(NUMBER, VplSettings, bounces, OPTIONAL, BOUNCE_COUNT,
              .help = "how many bounces the VPLs carry, of the lights and of emissive surfaces; without it, they carry "
                      "one bounce of the lights"),
        FIELD(INTEGER, VplSettings, moving_count, .initial = 32, .min = 0, .max = MOST_VPLS,
              .help = "the most VPLs on moving objects"),
        FIELD(NUMBER, VplSettings, threshold, .min = 0, .max = 2,
              .help = "a patch is not split if its variance of normal and of depth, over the scene's radius, is less"),
        FIELD(BOOLEAN, VplSettings, visibility, .initial = true,
              .help = "gives each VPL a shadow map; with false, bounce light passes through walls, as in a plain "
                      "reflective shadow map"),
        FIELD(BOOLEAN, VplSettings, moving_visibility,
              .help = "gives the VPLs on moving objects shadow maps too, which draws the static scene in each frame"),
        FIELD(BOOLEAN, VplSettings, cache, .initial = true,
              .help = "keeps the VPLs of static objects and their shadow maps from frame to frame; false redraws them "
                      "all in each frame"),
        FIELD(BOOLEAN, VplSettings, stand_ins, .initial = true,
              .help = "saves time by drawing simplified meshes into the VPLs' shadow maps. Its default is false in the "
                      "\"published\" variant and with `cache = false`"),
        FIELD(INTEGER, VplSettings, size, .initial = 256, .min = 16, .max = 1024,
              .help = "side of each light's reflective shadow map; the six faces of a point light have half of it"),
        FIELD(INTEGER, VplSettings, map_size, .initial = 64, .min = 8, .max = 256,
              .help = "side of each VPL's shadow map"),
        FIELD(NUMBER, VplSettings, spacing, .initial = NAN, .none = "auto", .min = 1, .max = 16,
              .help = "bounce light is computed at every so many pixels, and interpolated between. \"auto\" is 1 to 4 "
                      "by the picture's size, and 1 in the \"published\" variant"), ),
};
