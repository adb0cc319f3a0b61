#include "techniques/post/user_pass_draw.h"

#include "render/draw.h"
#include "render/targets.h"
#include "render/view_inputs.h"
#include "scene/view.h"
#include "techniques/post/user_pass.h"
#include "techniques/shadow/lights.h"

enum { LIGHT_VIEW_SIDE = 512 };

static bool draws_from_light(const UserPass *user) { return user->draws && user->draws->type != &camera_type; }

static const char *vertex_shader(const UserPass *user) {
    return user->draws ? "render/surface.vert" : "render/screen.vert";
}

/* What the pass's shader sees through, with the size of its targets. */
static bool view_of(const Frame *frame, const Pass *pass, View *view, Error *error) {
    const UserPass *user = (const UserPass *)pass->settings;
    const Snapshot *scene = frame->scene;
    bool square = !isnan(user->size) || draws_from_light(user);
    double side = isnan(user->size) ? LIGHT_VIEW_SIDE * user->scale : user->size;
    int width = MAX((int)lround(square ? side : scene->view.width * user->scale), 1),
        height = MAX((int)lround(square ? side : scene->view.height * user->scale), 1);
    if (!image_check_size(width, height, error)) return FAIL_WITHIN(error, "%s", pass->name);
    if (!user->draws || (const void *)user->draws == scene->scene->camera) {
        *view = view_of_sample(frame);
        view->width = width, view->height = height;
        return true;
    }
    if (!draws_from_light(user)) return view_through(scene, (const Camera *)user->draws, width, height, view, error);
    for (const Lamp *lamp = scene->lamps; lamp < scene->lamps + scene->lamp_count; lamp++) {
        if (!lamp->light || &lamp->light->thing != user->draws) continue;
        *view = view_from_lamp(scene, lamp, width);
        return true;
    }
    return FAIL(error, "%s draws from a light that is not in the scene; add it with scene:add", pass->name);
}

static bool add_inputs(Frame *frame, const Pass *pass, const View *view, Inputs *inputs, Error *error) {
    const UserPass *user = (const UserPass *)pass->settings;
    const Snapshot *scene = frame->scene;
    view_inputs_add(scene, user->draws ? view : &scene->view, inputs);
    view_inputs_add_matrices(view, inputs);
    input_matrix(inputs, "previous_clip_from_world", frame->last_clip_from_world);
    input_vec2(inputs, "target_size", VEC2(view->width, view->height));
    char kinds[2 * LIMIT_LIGHTS + 1] = "";
    for (size_t i = 0; i < (size_t)scene->lamp_count; i++)
        memcpy(kinds + 2 * i, (char[]){(char)('0' + scene->lamps[i].kind), ','}, 2);
    input_define(inputs, "LIGHT_KINDS %s", kinds);
    if (user->draws) input_define(inputs, "OUTPUT_COLOR");
    else input_define(inputs, "LIGHT_COUNT %d", scene->lamp_count);
    if (user->draws && !lights_add_inputs(frame, scene->lamp_count, inputs, error)) return false;
    for (int i = 0; i < pass->reads.count; i++) {
        input_texture(inputs, pass->reads.items[i], 0, SAMPLE_NEAREST); /* until it has been written */
        if (!targets_add_input(frame, pass->reads.items[i], pass->reads.items[i], inputs, error)) return false;
    }
    return user_uniforms_add(&user->uniforms, inputs, error);
}

/* Gives each name that the pass writes the location of an output: the one of that name, or else the next in the file.
 */
static bool match_outputs(const Pass *pass, int locations[MOST_OUTPUTS], Error *error) {
    const char *fragment = ((const UserPass *)pass->settings)->fragment;
    const ProgramOutputs *outputs = program_outputs();
    int count = pass->writes.count;
    if (outputs->count != count)
        return FAIL(error, "%s declares %d 'out vec4', but its pass writes %d target%s; it needs one for each",
                    fragment, outputs->count, count, count == 1 ? "" : "s");
    for (int i = 0; i < count; i++) locations[i] = -1;
    for (int by_name = 1; by_name >= 0; by_name--) {
        for (int location = 0; location < count; location++) {
            const char *name = outputs->names[location];
            if (!name[0])
                return FAIL(error, "%s has no output at location %d; they must run from 0 to %d", fragment, location,
                            count - 1);
            if (names_have(&pass->writes, name) != by_name) continue;
            int i = 0;
            while (i + 1 < count && (by_name ? strcmp(pass->writes.items[i], name) != 0 : locations[i] >= 0)) i++;
            locations[i] = location;
        }
    }
    return true;
}

static bool use_program(Frame *frame, const Pass *pass, View *view, Inputs *inputs, int *locations, Error *error) {
    const UserPass *user = (const UserPass *)pass->settings;
    frame_pass(frame, pass->name);
    return view_of(frame, pass, view, error) && add_inputs(frame, pass, view, inputs, error) &&
           program_use(&frame->programs, vertex_shader(user), user->fragment, inputs, error) &&
           match_outputs(pass, locations, error);
}

bool user_pass_prepare(Frame *frame, const Pass *pass, Error *error) {
    View view;
    Inputs inputs = {0};
    int locations[MOST_OUTPUTS];
    if (!use_program(frame, pass, &view, &inputs, locations, error)) return false;
    const char *sampler = program_unset_sampler(&inputs);
    return !sampler || FAIL(error, "%s has a sampler '%s', which is in neither 'reads' nor 'uniforms' of its pass",
                            ((const UserPass *)pass->settings)->fragment, sampler);
}

static void release_texture(void *texture) { texture_free(texture); }

static bool draw_from_view(Frame *frame, const UserPass *user, const View *view, const Texture *const *targets,
                           const Inputs *inputs, Error *error) {
    Texture *depth = frame_keep(frame, "depth of a pass", sizeof *depth, release_texture, error);
    if (!depth || !texture_resize(depth, view->width, view->height, GL_DEPTH_COMPONENT32F, error) ||
        !target_bind(targets, depth, error))
        return false;
    target_clear(VEC4(0, 0, 0, 0));
    DrawPass drawing = {.vertex = vertex_shader(user),
                        .fragment = user->fragment,
                        .inputs = inputs,
                        .clip_from_world = view->clip_from_world,
                        .from_light = draws_from_light(user),
                        .eye = view_near_box(view)};
    return draw_scene(frame, &drawing, error);
}

bool user_pass_draw(Frame *frame, const Pass *pass, Error *error) {
    const UserPass *user = (const UserPass *)pass->settings;
    View view;
    Inputs inputs = {0};
    int locations[MOST_OUTPUTS];
    const Texture *targets[MOST_OUTPUTS + 1] = {0};
    if (!use_program(frame, pass, &view, &inputs, locations, error)) return false;
    user_uniforms_check(&user->uniforms, frame, user->fragment, &inputs);
    for (int i = 0; i < pass->writes.count; i++) {
        TargetRequest request = {pass->writes.items[i], pass->index,   view.width,
                                 view.height,           SAMPLE_LINEAR, user->draws ? &view.clip_from_world : NULL};
        if (!(targets[locations[i]] = targets_make(frame, request, error))) return false;
    }
    if (user->draws ? !draw_from_view(frame, user, &view, targets, &inputs, error) : !target_bind(targets, NULL, error))
        return false;
    if (!user->draws) {
        target_clear(VEC4(0, 0, 0, 0)); /* for the pixels that the shader discards */
        target_cover();
    }
    for (int i = 0; i < pass->writes.count; i++) targets_publish(frame, pass->writes.items[i], pass->index);
    return true;
}
