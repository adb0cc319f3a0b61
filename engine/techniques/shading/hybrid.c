#include "techniques/shading/hybrid.h"

#include "techniques/techniques.h"

static void request(Frame *frame, const Thing *shading) {
    const Hybrid *hybrid = (const Hybrid *)shading;
    frame->requests.unshadowed_sky = !hybrid->transfer;
    frame->requests.suns_in_sky = hybrid->variant == VARIANT_PUBLISHED;
}

static bool prepare(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    (void)pass, (void)error;
    const Hybrid *hybrid = (const Hybrid *)shading;
    bool published = hybrid->variant == VARIANT_PUBLISHED;
    if (published) input_define(&frame->inputs, "HYBRID_PUBLISHED");
    if (hybrid->shadow) input_define(&frame->inputs, "HYBRID_SHADOW");
    if (hybrid->highlights) input_define(&frame->inputs, "HYBRID_HIGHLIGHTS");
    input_float(&frame->inputs, "shadow_level", hybrid->shadow_level);
    for (int i = 0; published && i < frame->scene->lamp_count; i++)
        if (frame->scene->lamps[i].kind != LIGHT_DIRECTIONAL)
            frame_warn(frame, "the published hybrid has no spot or point lights, so they are shaded as by Phong");
    return true;
}

const Type hybrid_type = {
    .name = "shading.hybrid",
    .family = "shading",
    .size = sizeof(Hybrid),
    .help = "Transfer, shadow map and highlights in one pass. The first light's shadow also dims the environment.",
    .hooks = &(const ShadingHooks){.vertex = "render/surface.vert",
                                   .fragment = "techniques/shading/hybrid.frag",
                                   .encodes = true,
                                   .request = request,
                                   .prepare = prepare},
    .fields = FIELDS(FIELD(BOOLEAN, Hybrid, transfer, .initial = true, .help = "false ignores `scene.transfer`"),
                     FIELD(BOOLEAN, Hybrid, shadow, .initial = true, .help = "false ignores the lights' shadows"),
                     FIELD(BOOLEAN, Hybrid, highlights, .initial = true, .help = "false leaves out Phong's highlights"),
                     FIELD(NUMBER, Hybrid, shadow_level, .initial = 0.6, .min = 0, .max = 1,
                           .help = "how much of the environment's light is left in the first light's shadow"),
                     VARIANT_FIELD(Hybrid), ),
};
