#include "render/surfaces.h"

#include "render/draw.h"
#include "render/targets.h"
#include "render/view_inputs.h"

static bool draw(Frame *frame, const Pass *pass, Error *error) {
    View view = view_of_sample(frame);
    const Texture *targets[4] = {0};
    frame_pass(frame, pass->name);
    bool depth_only = pass->writes_used == 1;
    for (int i = 0; i < (depth_only ? 1 : pass->writes.count); i++) {
        /* Blending depths or normals across an edge would give a surface that is not there. */
        TargetRequest request = {pass->writes.items[i], pass->index, view.width, view.height,
                                 .sampling = SAMPLE_NEAREST};
        if (!(targets[i] = targets_make(frame, request, error))) return false;
        targets_publish(frame, request.name, pass->index);
    }
    if (!texture_resize(&frame->depth, view.width, view.height, GL_DEPTH_COMPONENT32F, error) ||
        !target_bind(targets, &frame->depth, error))
        return false;
    target_clear(VEC4(0, 0, 0, 1));
    Inputs inputs = {0};
    view_inputs_add(frame->scene, &view, &inputs);
    DrawPass drawing = depth_only ? draw_camera_pass(frame, "render/depth.vert", "render/depth.frag")
                                  : draw_camera_pass(frame, "render/surface.vert", "render/surfaces.frag");
    drawing.shape_only = depth_only;
    drawing.inputs = &inputs;
    drawing.view_name = CAMERA_VIEW;
    drawing.clip_from_world = view.clip_from_world;
    return draw_scene(frame, &drawing, error);
}

void surfaces_declare(PassList *list) {
    pass_list_add(list,
                  (Pass){"surfaces", .writes = NAMES("depth", "normal", "albedo"), .samplers_a_read = 1, .draw = draw});
}
