/* The outline of a frame; declared in techniques.h. */
#include "render/surfaces.h"
#include "techniques/post/tone_pass.h"
#include "techniques/post/user_pass.h"
#include "techniques/shading/shading_pass.h"
#include "techniques/shadow/lights.h"
#include "techniques/shadow/shadow.h"
#include "techniques/sky/sky_pass.h"

static bool shows(const Frame *frame, Output term) { return frame->output == OUTPUT_COLOR || frame->output == term; }

/* The lamps that the output shows, from the first. */
static int lamps_shown(const Frame *frame) {
    bool first_only = frame->output == OUTPUT_SHADOW || frame->output == OUTPUT_TEXELS;
    return shows(frame, OUTPUT_DIRECT) ? frame->scene->lamp_count : MIN(frame->scene->lamp_count, first_only);
}

static bool light_directly(Frame *frame, const Pass *pass, Error *error) {
    (void)pass;
    int all = frame->scene->lamp_count, shown = lamps_shown(frame);
    return shadows_draw(frame, frame->requests.all_shadows ? all : shown, error) && lights_upload(frame, all, error) &&
           lights_add_inputs(frame, shown, &frame->inputs, error);
}

static bool start_sample(Frame *frame, const Pass *pass, Error *error) {
    (void)pass;
    for (int i = 0; i < lamps_shown(frame); i++) {
        const ShadowMap *map = shadow_map_of(frame, i);
        if (map && map->tile_count && map->filter.each_sample && !map->filter.each_sample(frame, map, error))
            return false;
    }
    return true;
}

static void lights_declare(const Frame *frame, PassList *list) {
    Pass pass = {"the lights", .writes = NAMES(DIRECT_LIGHT), .always = true, .prepare = light_directly,
                 .draw = start_sample};
    for (int i = 0; i < lamps_shown(frame); i++) pass.samplers_a_read += lights_samplers(&frame->scene->lamps[i]);
    pass_list_add(list, pass);
}

static void indirect_declare(Frame *frame, PassList *list) {
    const Thing *indirect = frame->scene->scene->indirect;
    if (indirect) ((const IndirectHooks *)indirect->type->hooks)->declare(frame, list, indirect);
}

bool techniques_plan(Frame *frame, PassList *list, Error *error) {
    lights_declare(frame, list);
    surfaces_declare(list);
    if (!user_passes_declare(frame, list, BEFORE_SHADING, error)) return false;
    indirect_declare(frame, list);
    sky_declare(frame, list);
    shading_declare(frame, list);
    tone_pass_declare(frame, list);
    return user_passes_declare(frame, list, AFTER_SHADING, error);
}
