#include "techniques/post/tone_pass.h"

#include "base/hash.h"
#include "scene/tone_map.h"
#include "trace/tone.h"

static bool prepare(Frame *frame, const Pass *pass, Error *error) {
    float exposure;
    frame_pass(frame, "tone map");
    if (!tone_exposure(frame->scene, &exposure, error)) return false;
    if (isnan(((const ToneMap *)pass->settings)->exposure)) frame_note_choice(frame, "exposure: %.3g", exposure);
    input_float(&frame->inputs, "tone_exposure", exposure);
    if (frame->requests.own_tones) input_define(&frame->inputs, "EXPOSED");
    return true;
}

static bool finish(Frame *frame, const Pass *pass, const Texture *to, Error *error) {
    Inputs own = {0};
    const Input *exposure = input_find(&frame->inputs, hash_text(0, "tone_exposure"));
    frame_pass(frame, "tone map");
    input_define(&own, "CURVE %d", ((const ToneMap *)pass->settings)->curve);
    if (to->format == GL_SRGB8_ALPHA8) input_define(&own, "ENCODES_SRGB");
    input_float(&own, "exposure", exposure->value[0]);
    input_texture(&own, "picture", frame->picture->id, SAMPLE_NEAREST);
    if (!target_bind(COLORS(to), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/post/tone_map.frag", &own, error))
        return false;
    glDisable(GL_FRAMEBUFFER_SRGB);
    target_cover();
    return true;
}

void tone_pass_declare(Frame *frame, PassList *list) {
    const Thing *settings = frame->scene->scene->tone_map;
    if (!settings || frame->output != OUTPUT_COLOR || strcmp(frame->shown, "color") != 0) return;
    pass_list_add(list, (Pass){"the tone map", .settings = settings, .always = true, .prepare = prepare,
                               .finish = frame->requests.own_tones ? NULL : finish});
}
