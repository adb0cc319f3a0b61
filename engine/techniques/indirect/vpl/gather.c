#include "techniques/indirect/vpl/gather.h"

#include "render/draw.h"
#include "techniques/indirect/vpl/vpl_maps.h"

enum { VPLS_A_PASS = 16, GRID_POINTS = 18000 };

typedef struct {
    Texture shape, depth, light, packed;
} Grid;

/* Mirrors shaders/techniques/indirect/vpl/vpl_gather.frag. */
typedef struct {
    vec4s position, intensity, rows[3], map;
} VplData;

enum { FLOATS_A_VPL = sizeof(VplData) / sizeof(float) };

static void release(void *data) {
    Grid *grid = data;
    texture_free(&grid->shape);
    texture_free(&grid->depth);
    texture_free(&grid->light);
    texture_free(&grid->packed);
}

static double spacing_of(const VplSettings *settings, const View *view) {
    if (!isnan(settings->spacing)) return settings->spacing;
    return clamp_int((int)round(sqrt((double)view->width * view->height / GRID_POINTS)), 1,
                     settings->method->widest_spacing);
}

/* The frame's uniforms without its defines, each set of which would compile these slow shaders again. */
static Inputs view_inputs(const Frame *frame) {
    Inputs inputs = frame->inputs;
    inputs.defines[0] = 0;
    if (frame->scene->view.orthographic) input_define(&inputs, "ORTHOGRAPHIC");
    return inputs;
}

static bool draw_grid(Frame *frame, Grid *grid, double spacing, Error *error) {
    const View *view = &frame->scene->view;
    int width = (int)ceil(view->width / spacing), height = (int)ceil(view->height / spacing);
    if (!texture_resize(&grid->shape, width, height, GL_RGBA32F, error) ||
        !texture_resize(&grid->light, width, height, GL_RGBA32F, error) ||
        !texture_resize(&grid->depth, width, height, GL_DEPTH_COMPONENT24, error) ||
        !target_bind(COLORS(&grid->shape), &grid->depth, error))
        return false;
    target_clear(VEC4(0, 0, 0, 0));
    input_vec2(&frame->inputs, "bounce_grid", VEC2(width, height));
    input_vec3(&frame->inputs, "bounce_right", glms_vec3_scale(view->right, 2 * view->half_size.x / (float)width));
    input_vec3(&frame->inputs, "bounce_up", glms_vec3_scale(view->up, 2 * view->half_size.y / (float)height));
    DrawPass pass = draw_camera_pass(frame, "render/surface.vert", "techniques/indirect/vpl/vpl_surface.frag");
    Inputs inputs = view_inputs(frame);
    pass.inputs = &inputs;
    pass.view_name = "hidden from the bounce grid";
    return draw_scene(frame, &pass, error);
}

static VplData vpl_data(const View *view, const Vpl *vpl, int map, int map_size) {
    float scale = 1 / vpl->radius;
    int column = map % VPLS_A_ROW, row = map / VPLS_A_ROW;
    VplData data = {.position = glms_vec4(glms_vec3_sub(vpl->position, view->position), scale),
                    .intensity = glms_vec4(glms_vec3_scale(vpl->flux, vpl->lit * scale * scale / (GLM_PIf * GLM_PIf)),
                                           vpl->flatness),
                    .map = VEC4((column + 0.5) * map_size, (row + 0.5) * map_size, 0, 0)};
    vpl_rows(vpl, data.rows);
    for (int i = 0; i < 3; i++) {
        float at_vpl = plane_at(data.rows[i], vpl->position);
        data.rows[i] = glms_vec4(glms_vec3_scale(glms_vec3(data.rows[i]), vpl->radius), at_vpl);
    }
    return data;
}

/* Each pass takes a fixed number of VPLs, so that the shader has no loop and reads its uniforms at fixed places. It
 * also needs few uniforms, however many VPLs there are. */
static bool add_page(Frame *frame, Inputs *inputs, const VplSet *set, size_t first, Error *error) {
    size_t end = MIN(first + VPLS_A_PAGE, set->vpls.count);
    if (set->pages.count) {
        const Texture *maps = page_texture(&set->pages.items[first / VPLS_A_PAGE]);
        input_texture(inputs, "maps", maps->id, SAMPLE_COMPARE_LINEAR);
        input_vec4(inputs, "map_sizes", VEC4(1.0 / maps->width, 1.0 / maps->height, set->map_size / 2.0, VPL_NEAR));
    }
    for (size_t at = first; at < end;) {
        VplData data[VPLS_A_PASS] = {0};
        int count = 0;
        for (; at < end && count < VPLS_A_PASS; at++)
            if (vpl_shines(&set->vpls.items[at]))
                data[count++] = vpl_data(&frame->scene->view, &set->vpls.items[at], (int)(at - first), set->map_size);
        if (count == 0) break;
        input_floats(inputs, "vpls", (const float *)data, VPLS_A_PASS * FLOATS_A_VPL);
        if (!program_use(&frame->programs, "render/screen.vert", "techniques/indirect/vpl/vpl_gather.frag", inputs,
                         error))
            return false;
        target_cover();
    }
    return true;
}

static bool add_set(Frame *frame, const Grid *grid, const VplSet *set, const char *emitter, Error *error) {
    Inputs inputs = view_inputs(frame);
    if (set->pages.count) input_define(&inputs, "VPL_VISIBILITY");
    input_define(&inputs, "%s", emitter);
    input_texture(&inputs, "shapes", grid->shape.id, SAMPLE_NEAREST);
    for (size_t first = 0; first < set->vpls.count; first += VPLS_A_PAGE)
        if (!add_page(frame, &inputs, set, first, error)) return false;
    return true;
}

static bool pack(Frame *frame, Grid *grid, Error *error) {
    Inputs inputs = {0};
    input_texture(&inputs, "shapes", grid->shape.id, SAMPLE_NEAREST);
    input_texture(&inputs, "lights", grid->light.id, SAMPLE_NEAREST);
    if (!texture_resize(&grid->packed, grid->light.width, grid->light.height, GL_RGBA32UI, error) ||
        !target_bind(COLORS(&grid->packed), NULL, error) ||
        !program_use(&frame->programs, "render/screen.vert", "techniques/indirect/vpl/vpl_pack.frag", &inputs, error))
        return false;
    target_cover();
    return true;
}

bool gather_bounce(Frame *frame, const VplSettings *settings, const Bounce *bounce, Error *error) {
    Grid *grid = frame_keep(frame, "bounce grid", sizeof *grid, release, error);
    frame_pass(frame, "bounce grid");
    if (!grid || !draw_grid(frame, grid, spacing_of(settings, &frame->scene->view), error)) return false;
    frame_pass(frame, "bounce gather");
    if (!target_bind(COLORS(&grid->light), &grid->depth, error)) return false;
    glClear(GL_COLOR_BUFFER_BIT);
    glDepthFunc(GL_GREATER); /* only where there is a surface */
    glDepthMask(GL_FALSE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    if (!add_set(frame, grid, &bounce->fixed, settings->method->static_emitter, error) ||
        !add_set(frame, grid, &bounce->moving, settings->method->moving_emitter, error) || !pack(frame, grid, error))
        return false;
    input_define(&frame->inputs, "BOUNCE");
    input_include(&frame->inputs, "SLOT_BOUNCE", "techniques/indirect/vpl/bounce.glsl");
    input_texture(&frame->inputs, "bounce_points", grid->packed.id, SAMPLE_NEAREST);
    return true;
}
