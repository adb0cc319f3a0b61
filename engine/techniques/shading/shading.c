/* The plain kinds of shading. */
#include "techniques/techniques.h"

const Type phong_type = {
    .name = "shading.phong",
    .family = "shading",
    .size = sizeof(Thing),
    .fields = FIELDS(),
    .help = "Light is computed at each pixel.",
    .hooks = &(const ShadingHooks){.vertex = "techniques/shading/phong.vert",
                                   .fragment = "techniques/shading/phong.frag",
                                   .draws_terms = true,
                                   .encodes = true},
};

/* See shaders/techniques/shading/gouraud_terms.glsl. */
static bool prepare_gouraud(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    (void)shading, (void)pass, (void)error;
    enum { SURFACE_OUTPUTS = 55 }; /* the most numbers that surface_vertex.glsl writes, with gl_Position */
    int room = (gpu_limit(GL_MAX_VERTEX_OUTPUT_COMPONENTS) - SURFACE_OUTPUTS) / 4 * 4 / 3;
    if (frame->scene->lamp_count <= room) return true;
    input_define(&frame->inputs, "VERTEX_LIGHTS %d", room);
    frame_warn(frame,
               "this driver has room for %d lights at a vertex, so Gouraud shading computes the others at each pixel",
               room);
    return true;
}

const Type gouraud_type = {
    .name = "shading.gouraud",
    .family = "shading",
    .size = sizeof(Thing),
    .fields = FIELDS(),
    .help = "Light is computed at each vertex; shadows, cones and textures stay per pixel.",
    .hooks = &(const ShadingHooks){.vertex = "techniques/shading/gouraud.vert",
                                   .fragment = "techniques/shading/gouraud.frag",
                                   .draws_terms = true,
                                   .encodes = true,
                                   .prepare = prepare_gouraud},
};

typedef struct {
    Thing thing;
    bool hidden_lines;
} Wireframe;

static bool draw_wireframe(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error) {
    DrawPass lines = *pass, faces = *pass;
    lines.keep_backs = ((const Wireframe *)shading)->hidden_lines;
    faces.fragment = "techniques/shadow/caster.frag";
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(2, 4);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    bool ok = lines.keep_backs || draw_scene(frame, &faces, error);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDisable(GL_POLYGON_OFFSET_FILL);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    return ok && draw_scene(frame, &lines, error);
}

const Type wireframe_type = {
    .name = "shading.wireframe",
    .family = "shading",
    .size = sizeof(Wireframe),
    .help = "The edges of the triangles, in their surface's colour.",
    .fields = FIELDS(FIELD(BOOLEAN, Wireframe, hidden_lines, .help = "also draws the edges that surfaces hide"), ),
    .hooks = &(const ShadingHooks){.vertex = "render/surface.vert",
                                   .fragment = "techniques/shading/wireframe.frag",
                                   .unlit = true,
                                   .own_tones = true,
                                   .draw = draw_wireframe},
};
