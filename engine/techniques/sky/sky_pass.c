#include "techniques/sky/sky_pass.h"

#include "techniques/sky/reflection.h"
#include "techniques/sky/sky_harmonics.h"
#include "techniques/sky/transfer_pass.h"
#include "techniques/techniques.h"

enum { PIXEL_BANDS = 3 }; /* Lambert's cosine has no fourth band, and little beyond */

/* Three bands under the cosine are a quadratic in the normal. The factors are those of the harmonics themselves. */
static void add_unshadowed(Frame *frame, const SkyLight *light) {
    vec3s l[PIXEL_BANDS * PIXEL_BANDS];
    for (int i = 0; i < PIXEL_BANDS * PIXEL_BANDS; i++)
        l[i] =
            glms_vec3_scale(glms_vec3_add(light->even.at[i], light->spots.at[i]), harmonics_cosine(harmonics_band(i)));
    const float linear = 0.48860251f, mixed = 1.09254843f, polar = 0.31539157f;
    const mat3s straight =
        glms_mat3_scale((mat3s){.col = {glms_vec3_negate(l[3]), glms_vec3_negate(l[1]), l[2]}}, linear);
    const mat3s crossed =
        glms_mat3_scale((mat3s){.col = {l[4], glms_vec3_negate(l[5]), glms_vec3_negate(l[7])}}, mixed);
    mat3s squared; /* it takes in the constant, since the squares add up to 1 */
    for (int axis = 0; axis < 3; axis++)
        squared.col[axis] = along(along(glms_vec3_scale(l[0], HARMONIC_0), l[6], axis == 2 ? 2 * polar : -polar), l[8],
                                  (const float[]){mixed / 2, -mixed / 2, 0}[axis]);
    input_floats(&frame->inputs, "sky_straight", (const float *)&straight, 9);
    input_floats(&frame->inputs, "sky_crossed", (const float *)&crossed, 9);
    input_floats(&frame->inputs, "sky_squared", (const float *)&squared, 9);
    input_vec3(&frame->inputs, "sky_least", light->least);
}

static void add_suns(Sky *sky, const Scene *scene) {
    const List *listed = scene->environment ? ((const Environment *)scene->environment)->lights : NULL;
    for (size_t i = 0; i < scene->lights.count; i++) {
        const Light *light = scene->lights.items[i];
        bool wanted = light_kind(light) == LIGHT_DIRECTIONAL;
        for (size_t j = 0; listed && j < listed->count; j++) wanted &= listed->items[j] != light;
        if (wanted) sky->discs[sky->disc_count++] = disc_of(light);
    }
}

static bool prepare(Frame *frame, const Pass *pass, Error *error) {
    const Scene *scene = frame->scene->scene;
    const Environment *environment = (const Environment *)scene->environment;
    const Transfer *transfer = frame->requests.unshadowed_sky ? NULL : (const Transfer *)scene->transfer;
    bool takes_suns = frame->requests.suns_in_sky;
    (void)pass;
    if (!environment && !takes_suns) {
        if (frame->output == OUTPUT_ENVIRONMENT)
            frame_warn(frame, "the \"environment\" output is black, since scene.environment is not set");
        else if (transfer) frame_warn(frame, "scene.transfer does nothing, since scene.environment is not set");
        return true;
    }
    frame_pass(frame, "environment");
    Sky sky = sky_of(scene);
    if (takes_suns) add_suns(&sky, scene);
    SkyProjection *projection = frame_keep(frame, "sky", sizeof *projection, NULL, error);
    if (!projection || !sky_project(projection, sky.image, error)) return false;
    double smoothing = environment ? environment->smoothing : NAN;
    if (isnan(smoothing) && transfer && transfer->variant == VARIANT_PUBLISHED) smoothing = 0;
    bool all_baked = transfer != NULL;
    for (size_t i = 0; i < frame->scene->instances.count; i++) all_baked &= frame->scene->instances.items[i].baked;
    bool reflected = reflection_is_needed(frame->scene);
    if (reflected && !reflection_prepare(frame, &sky, error)) return false;
    if (!all_baked || reflected) {
        SkyLight light = sky_light(projection, &sky, PIXEL_BANDS, smoothing);
        add_unshadowed(frame, &light);
    }
    if (!all_baked) input_define(&frame->inputs, "SKY_UNSHADOWED");
    if (!transfer) return true;
    SkyLight light = sky_light(projection, &sky, transfer->bands, smoothing);
    return transfer_prepare(frame, transfer, &light, error);
}

void sky_declare(const Frame *frame, PassList *list) {
    bool reflected = frame->scene->scene->environment && reflection_is_needed(frame->scene);
    Pass pass = {"the sky", .writes = NAMES(SKY_LIGHT), .samplers_a_read = reflected ? REFLECTION_SAMPLERS : 0,
                 .prepare = prepare};
    if (pass_list_writes(list, SKY_OCCLUSION)) names_add(&pass.reads, SKY_OCCLUSION);
    pass_list_add(list, pass);
}

bool sky_draw(Frame *frame, Error *error) {
    vec2s shift = frame->shift;
    Sky sky = sky_of(frame->scene->scene);
    if (frame->output != OUTPUT_COLOR || !sky.visible) return true;
    const View *view = &frame->scene->view;
    vec2s reach = view->orthographic ? VEC2(0, 0) : view->half_size;
    vec3s right = glms_vec3_scale(view->right, reach.x), up = glms_vec3_scale(view->up, reach.y);
    vec3s middle =
        along(along(view->forward, right, 2 * shift.x / (float)view->width), up, 2 * shift.y / (float)view->height);
    mat3s sky_from_screen = glms_mat3_mul(glms_mat3_transpose(sky.world_from_sky), (mat3s){.col = {right, up, middle}});
    Inputs inputs = {0};
    input_floats(&inputs, "sky_from_screen", (const float *)&sky_from_screen, 9);
    input_vec3(&inputs, "tint", sky.tint);
    if (sky.image) {
        const Texture *texture = texture_of_image(sky.image, error);
        if (!texture) return false;
        input_define(&inputs, "SKY_IMAGE");
        input_texture(&inputs, "sky", texture->id, SAMPLE_REPEAT);
        input_float(&inputs, "half_row", 0.5 / sky.image->height);
    }
    if (!target_bind(COLORS(&frame->color), &frame->depth, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/sky/sky.frag", &inputs, error))
        return false;
    glDepthFunc(GL_LEQUAL);
    target_cover();
    glDepthFunc(GL_LESS);
    return true;
}
