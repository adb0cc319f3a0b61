#include "techniques/indirect/probes/probes.h"

#include "scene/digest.h"
#include "scene/indirect.h"
#include "techniques/indirect/probes/probe_fill.h"
#include "techniques/indirect/probes/probe_screen.h"
#include "techniques/indirect/probes/probe_visibility.h"
#include "techniques/techniques.h"

enum { LEAST_PROBES = 8, MOST_PROBES = 131072, MOST_RAYS = 1 << 27 };

/* Under a budget, drafts come first. Each has an eighth of the probes of the next. */
enum { DRAFTS = 2, DRAFT_SHIFT = 3, LEAST_DRAFT = 64 };

typedef struct {
    Thing thing;
    int count, rays;
    double bounces, budget;
    bool moving;
} ProbeSettings;

/* What a volume was filled from, and how coarse it is: 0 is the one that was asked for. */
typedef struct {
    uint64_t key;
    int draft;
    bool sky;
} Version;

typedef struct {
    Snapshot scene; /* the part of the frame's that the probes see; its list of instances is its own */
    ProbeFill fill;
    ProbeVolume volume; /* that is shown, without its light */
    ProbeTextures textures;
    ProbeScreen screen;
    Version filling, shown; /* a key of 0 is none */
    bool gave_up;
} Probes;

static void release(void *data) {
    Probes *probes = data;
    free(probes->scene.instances.items);
    fill_free(&probes->fill);
    free(probes->volume.probes);
    probe_textures_free(&probes->textures);
    probe_screen_free(&probes->screen);
}

static bool take_scene(Snapshot *own, const Snapshot *scene, bool with_moving, Error *error) {
    Snapshot copy = *scene;
    copy.instances = own->instances;
    copy.instances.count = 0;
    if (!with_moving) copy.bounds = scene->static_bounds, copy.moving_hash = 0;
    *own = copy;
    for (size_t i = 0; i < scene->instances.count; i++)
        if ((with_moving || !scene->instances.items[i].moving) &&
            !ARRAY_PUSH(own->instances, scene->instances.items[i], error))
            return false;
    return true;
}

static uint64_t key_of(const Snapshot *scene, const ProbeSettings *settings, bool with_sky) {
    const double numbers[] = {settings->count, settings->rays, settings->bounces};
    uint64_t key = HASH(hash_word(scene->static_hash, scene->moving_hash), numbers);
    for (int i = 0; !scene->headlight && i < scene->lamp_count; i++) key = hash_word(key, scene->lamps[i].hash);
    if (!with_sky) return key | 1U;
    Sky sky = sky_of(scene->scene);
    key = HASH(HASH(hash_word(key, image_digest(sky.image)), sky.tint), sky.world_from_sky);
    return hash_bytes(key, sky.discs, (size_t)sky.disc_count * sizeof *sky.discs) | 1U;
}

static void abandon(Probes *probes) {
    fill_free(&probes->fill);
    probes->filling.key = 0;
}

static void forget_shown(Probes *probes) {
    probes->shown.key = probes->screen.key = 0;
    free(probes->volume.probes);
    probes->volume.probes = NULL;
    probe_textures_free(&probes->textures);
}

static bool start(Probes *probes, const ProbeSettings *settings, Version version, Error *error) {
    int count = (int)((unsigned)settings->count >> (unsigned)(DRAFT_SHIFT * version.draft));
    count = MAX(count, MIN(settings->count, LEAST_DRAFT));
    probes->filling = version;
    return fill_start(&probes->fill, &probes->scene,
                      (FillRequest){count, settings->rays, settings->bounces, version.sky}, error);
}

static bool publish(Probes *probes, Error *error) {
    forget_shown(probes);
    fill_free_scratch(&probes->fill);
    if (!probe_textures_upload(&probes->textures, &probes->fill.volume, probes->filling.sky, error)) return false;
    probes->shown = probes->filling;
    probes->gave_up = probes->fill.gave_up;
    probes->volume = (ProbeVolume){probes->fill.volume.grid, .probes = probes->fill.volume.probes};
    probes->fill.volume.probes = NULL;
    abandon(probes);
    return true;
}

static bool is_current(const Probes *probes, uint64_t key) {
    return probes->shown.key == key && probes->shown.draft == 0;
}

/* The coarsest draft is finished even if the scene changes meanwhile, or one that never rests would get no light. */
static bool catch_up(Probes *probes, const ProbeSettings *settings, Version wanted, double *spent, Error *error) {
    bool budgeted = !isnan(settings->budget);
    double budget = budgeted ? settings->budget : INFINITY;
    const Version *filling = &probes->filling;
    if (!budgeted || filling->sky != wanted.sky || (filling->key != wanted.key && filling->draft < DRAFTS))
        abandon(probes);
    if (!budgeted) forget_shown(probes);
    while (!is_current(probes, wanted.key) && *spent < budget) {
        wanted.draft = !budgeted ? 0 : probes->shown.key == wanted.key ? probes->shown.draft - 1 : DRAFTS;
        if (!filling->key && !start(probes, settings, wanted, error)) return false;
        double before = probes->fill.rays;
        if (!fill_continue(&probes->fill, &probes->scene, budget - *spent, error)) return false;
        *spent += probes->fill.rays - before;
        if (probes->fill.stage != STAGE_DONE) break;
        if (!publish(probes, error)) return false;
    }
    return true;
}

static void report(Frame *frame, const Probes *probes, uint64_t key, double spent) {
    const ProbeGrid *grid = &probes->textures.grid;
    frame_set_counter(frame, "probes", (int64_t)grid_count(grid));
    frame_set_counter(frame, "probe bytes", (int64_t)(probes->textures.bytes + grid_count(grid) * sizeof(Probe)));
    frame_set_counter(frame, "probe rays", (int64_t)spent);
    frame_set_counter(frame, "probes behind", !is_current(probes, key));
    if (!is_current(probes, key))
        frame_warn(frame, "ms.probes has not caught up with the scene under its 'budget', so its light is coarse, old "
                          "or missing");
    if (!probes->shown.key) return;
    frame_note_choice(frame, "ms.probes: %d x %d x %d probes, %.3g apart where the scene has detail", grid->size[0],
                      grid->size[1], grid->size[2], grid->spacing);
    if (probes->gave_up)
        frame_warn(frame,
                   "ms.probes cut off light that was still bouncing, so it is too dark; is a closed room white?");
}

static bool check_coverage(Frame *frame, const Probes *probes, Error *error) {
    const Rays *rays = fill_rays(&probes->scene, error);
    if (rays && probes_miss_view(&probes->volume, rays, &frame->scene->view))
        frame_warn(frame, "ms.probes has no probe that sees much of what the camera does, so the light there is wrong; "
                          "raise 'count'");
    return rays != NULL;
}

/* Other shadings than Phong's may ask about other points than those that the camera sees, so they look up their own. */
static bool add_inputs(Frame *frame, Probes *probes, bool with_sky, Error *error) {
    const Thing *shading = frame->scene->scene->shading;
    bool bounce = frame->output != OUTPUT_ENVIRONMENT;
    bool sky = frame->output != OUTPUT_INDIRECT && with_sky && probes->shown.sky;
    if (bounce) {
        input_define(&frame->inputs, "BOUNCE");
        input_define(&frame->inputs, "PROBE_BOUNCE");
        input_include(&frame->inputs, "SLOT_BOUNCE", "techniques/indirect/probes/bounce.glsl");
    }
    if (sky) {
        input_define(&frame->inputs, "SKY_OCCLUDED");
        input_include(&frame->inputs, "SLOT_SKY", "techniques/indirect/probes/sky.glsl");
    }
    if (shading && shading->type != &phong_type) {
        probe_textures_add_inputs(&probes->textures, &frame->inputs);
        return true;
    }
    probes->screen.wanted[TERM_BOUNCE] = bounce;
    probes->screen.wanted[TERM_SKY] = sky;
    return probe_screen_prepare(&probes->screen, frame, error);
}

static bool prepare(Frame *frame, const Pass *pass, Error *error) {
    const ProbeSettings *settings = (const ProbeSettings *)pass->settings;
    Version wanted = {.sky = indirect_carries_sky(frame->scene->scene) && !frame->requests.unshadowed_sky &&
                             !frame->requests.suns_in_sky};
    Probes *probes = frame_keep(frame, "probes", sizeof *probes, release, error);
    frame_pass(frame, "probes");
    if (!probes || !take_scene(&probes->scene, frame->scene, settings->moving, error)) return false;
    memset(probes->screen.wanted, 0, sizeof probes->screen.wanted);
    if (!settings->moving && frame->scene->moving_hash)
        frame_note_choice(frame, "ms.probes: moving objects take light, but neither block nor bounce it");
    if (probes->scene.instances.count == 0 || box_is_empty(probes->scene.bounds)) return true;
    if (frame->output == OUTPUT_ENVIRONMENT && !wanted.sky) return true;
    wanted.key = key_of(&probes->scene, settings, wanted.sky);
    double spent = 0;
    if (is_current(probes, wanted.key)) {
        abandon(probes);
        frame_note_cached(frame, "probes");
    } else if (!catch_up(probes, settings, wanted, &spent, error)) {
        abandon(probes);
        return FAIL_WITHIN(error, "ms.probes");
    }
    report(frame, probes, wanted.key, spent);
    return (!is_current(probes, wanted.key) || check_coverage(frame, probes, error)) &&
           (!probes->shown.key || add_inputs(frame, probes, wanted.sky, error));
}

static bool draw(Frame *frame, const Pass *pass, Error *error) {
    Probes *probes = frame_kept(frame, "probes");
    const bool *wanted = probes->screen.wanted;
    (void)pass;
    return !(wanted[TERM_BOUNCE] || wanted[TERM_SKY]) ||
           probe_screen_draw(&probes->screen, frame, &probes->textures, error);
}

static void declare(Frame *frame, PassList *list, const Thing *indirect) {
    (void)frame;
    pass_list_add(list, (Pass){"ms.probes", .writes = NAMES(SKY_OCCLUSION, BOUNCE_LIGHT), .settings = indirect,
                               .samplers_a_read = PROBE_SAMPLERS, .prepare = prepare, .draw = draw});
}

static bool check(const Thing *thing, Error *error) {
    const ProbeSettings *settings = (const ProbeSettings *)thing;
    return (int64_t)settings->count * settings->rays <= MOST_RAYS ||
           FAIL(error, "%d probes of %d rays are past the limit of %d rays in all; lower 'count' or 'rays'",
                settings->count, settings->rays, MOST_RAYS);
}

const Type probes_type = {
    .name = "probes",
    .family = "indirect",
    .size = sizeof(ProbeSettings),
    .check = check,
    .carries_sky = true,
    .hooks = &(const IndirectHooks){declare},
    .help =
        "Bounce light from irradiance probes with visibility. Without a transfer, they also shadow and bounce the sky.",
    .fields = FIELDS(
        FIELD(INTEGER, ProbeSettings, count, .initial = 12288, .min = LEAST_PROBES, .max = MOST_PROBES,
              .help = "the most probes, which the engine places; more show finer detail and take longer to fill"),
        FIELD(INTEGER, ProbeSettings, rays, .initial = 256, .min = 16, .max = 16384,
              .help = "the number of directions in which each probe gathers light; more are less blotchy"),
        FIELD(NUMBER, ProbeSettings, bounces, .initial = INFINITY, BOUNCE_COUNT,
              .help = "how many times the light bounces, counted as `renderer:trace` counts it"),
        FIELD(NUMBER, ProbeSettings, budget, OPTIONAL, .min = 1, .max = 1e12,
              .help = "the most rays to trace in a frame, so that the probes catch up with a change over several "
                      "frames; without it they are filled at once"),
        FIELD(BOOLEAN, ProbeSettings, moving, .initial = true,
              .help = "with false, objects marked `moving` are lit by the probes but neither block nor bounce light, "
                      "so the probes need not be filled again as they move"), ),
};
