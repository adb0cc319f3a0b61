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
    .help = "Combines the sky's baked light, shadow maps and highlights in one pass, after Kim. For a stronger look, "
            "the first light's shadow also dims the sky's light.",
    .hooks = &(const ShadingHooks){.vertex = "render/surface.vert",
                                   .fragment = "techniques/shading/hybrid.frag",
                                   .encodes = true,
                                   .request = request,
                                   .prepare = prepare},
    .fields = FIELDS(
        FIELD(BOOLEAN, Hybrid, transfer, .initial = true,
              .help = "false ignores `scene.transfer`, so the sky's light casts no shadows"),
        FIELD(BOOLEAN, Hybrid, shadow, .initial = true, .help = "false turns off the shadows of the scene's lights"),
        FIELD(BOOLEAN, Hybrid, highlights, .initial = true, .help = "false turns off the specular highlights"),
        FIELD(NUMBER, Hybrid, shadow_level, .initial = 0.6, .min = 0, .max = 1,
              .help =
                  "the share of the sky's light that is left inside the first light's shadow; 1 is physically correct"),
        VARIANT_FIELD(Hybrid), ),
};
