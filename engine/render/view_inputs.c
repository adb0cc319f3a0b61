#include "render/view_inputs.h"

#include "scene/view.h"

void view_inputs_add(const Snapshot *scene, const View *view, Inputs *inputs) {
    if (view->orthographic) input_define(inputs, "ORTHOGRAPHIC");
    input_vec3(inputs, "eye_position", view->position);
    input_vec3(inputs, "eye_forward", view->forward);
    input_vec3(inputs, "world_origin", vec3_from(scene->origin));
    input_vec2(inputs, "resolution", VEC2(view->width, view->height));
    input_vec3(inputs, "ambient", scene->ambient);
    input_float(inputs, "time", scene->scene->time);
    input_float(inputs, "pixels_per_unit",
                1 / view_pixel_size(view, along(view->position, view->forward, view->far / 8)));
}

void view_inputs_add_matrices(const View *view, Inputs *inputs) {
    mat4s world_from_view = glms_mat4_inv(view->view_from_world), view_from_clip = glms_mat4_inv(view->clip_from_view);
    input_matrix(inputs, "view_from_world", view->view_from_world);
    input_matrix(inputs, "clip_from_view", view->clip_from_view);
    input_matrix(inputs, "clip_from_world", view->clip_from_world);
    input_matrix(inputs, "world_from_view", world_from_view);
    input_matrix(inputs, "view_from_clip", view_from_clip);
    input_matrix(inputs, "world_from_clip", glms_mat4_mul(world_from_view, view_from_clip));
}

View view_of_sample(const Frame *frame) {
    View view = frame->scene->view;
    mat4s nudge =
        glms_translate_make(VEC3(-2 * frame->shift.x / (float)view.width, -2 * frame->shift.y / (float)view.height, 0));
    view.clip_from_view = glms_mat4_mul(nudge, view.clip_from_view);
    view.clip_from_world = glms_mat4_mul(nudge, view.clip_from_world);
    return view;
}
