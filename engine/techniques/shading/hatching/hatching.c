/* ms.shading.hatching, after Kim and Kim, "Shadow Techniques in Real-time Hatching Rendering". */
#include "techniques/shading/hatching/hatching.h"

#include "scene/casters.h"
#include "scene/view.h"
#include "techniques/shading/hatching/outline.h"

#include <stdio.h>

enum { TONES_A_LAYER = 3, PUBLISHED_TONES = 6, RAMP_STEPS = 64 };

/* Strokes grow with a picture that is taller than the first, and shrink with one that is lower than the second. */
enum { GROWING_ROWS = 900, SHRINKING_ROWS = 480 };
#define LEAST_PEN 0.7f /* rows of strokes that were closer still would alias */

/* An art map goes from a pencil's greys to a pen's ink over this range of contrast. Only ink is sharpened. */
#define PENCIL_CONTRAST 0.38f
#define PEN_CONTRAST 0.52f
#define PEN_SHARPNESS 1.9f /* the gain in contrast, at one pixel a texel; chosen by eye */

/* All that differs here between the paper's hatching and ours. The algorithms are in hatch_published.glsl and
 * hatch_improved.glsl. */
typedef struct {
    const char *define;
    Sampling sampling;      /* of the art map */
    bool tones_at_vertices; /* which limits the tones, and leaves the surface's strokes unaware of shadows */
    bool outlines;          /* the default of that setting */
    float least_pen;        /* see pen_size */
} HatchMethod;

static const HatchMethod *method_of(const Hatching *hatching) {
    static const HatchMethod published = {"HATCH_PUBLISHED", SAMPLE_MIPMAP, .tones_at_vertices = true, .least_pen = 1},
                             improved = {"HATCH_IMPROVED", SAMPLE_REPEAT, .outlines = true, .least_pen = LEAST_PEN};
    return hatching->variant == VARIANT_PUBLISHED ? &published : &improved;
}

/* The pixels that a texel of the art map should cover. */
static float pen_size(const Hatching *hatching, const View *view) {
    float rows = (float)view->height, least = method_of(hatching)->least_pen;
    return (float)hatching->stroke_scale * MAX(rows / GROWING_ROWS, glm_clamp(rows / SHRINKING_ROWS, least, 1));
}

typedef struct {
    ARRAY(vec4s) spaces;
    Buffer buffer;
    vec4s projections[3 * LIMIT_LIGHTS];
} Tables;

static void release_tables(void *data) {
    Tables *tables = data;
    free(tables->spaces.items);
    buffer_free(&tables->buffer);
}

static int layers_of(const ArtMap *art) { return (art->tones + TONES_A_LAYER - 1) / TONES_A_LAYER; }

/* Three tones are the red, green and blue of each layer. Alpha repeats the tone before them, so that any two neighbours
 * come in one fetch. Before the first tone is paper, and after the last is ink. */
static void pack_level(const ArtMap *art, int level, uint8_t *packed) {
    size_t area = (size_t)(art->size >> level) * (size_t)(art->size >> level);
    for (int layer = 0; layer < layers_of(art); layer++, packed += 4 * area) {
        for (int channel = 0; channel < 4; channel++) {
            int tone = TONES_A_LAYER * layer + (channel < TONES_A_LAYER ? channel : -1);
            const uint8_t *texels = tone >= 0 && tone < art->tones ? art_texels(art, tone, level) : NULL;
            for (size_t i = 0; i < area; i++) packed[4 * i + channel] = texels ? texels[i] : tone < 0 ? UINT8_MAX : 0;
        }
    }
}

static const Texture *texture_of_art(ArtMap *art, Error *error) {
    Texture *texture = art->shared.attached[ATTACHED_GPU].data;
    if (texture) return texture;
    uint8_t *packed = allocate((size_t)art->size * (size_t)art->size, 4 * (size_t)layers_of(art), error);
    texture = packed ? allocate(1, sizeof *texture, error) : NULL;
    if (texture) {
        glGenTextures(1, &texture->id);
        gpu_objects++;
        glBindTexture(GL_TEXTURE_2D_ARRAY, texture->id);
    }
    for (int level = 0; texture && level < art->levels; level++) {
        pack_level(art, level, packed);
        glTexImage3D(GL_TEXTURE_2D_ARRAY, level, GL_RGBA8, art->size >> level, art->size >> level, layers_of(art), 0,
                     GL_RGBA, GL_UNSIGNED_BYTE, packed);
    }
    free(packed);
    if (!texture) return NULL;
    bool ok = gpu_check("a tonal art map", error);
    if (ok) shared_attach(&art->shared, ATTACHED_GPU, texture, texture_destroy);
    else texture_destroy(texture);
    return ok ? texture : NULL;
}

/* A software driver pays for each uniform at each pixel, so these are constants. The means are rounded, so that a new
 * seed seldom needs a new program. */
static void add_constants(Inputs *inputs, const ArtMap *art) {
    char means[4 * MOST_TONES + 1] = "";
    for (int tone = 0; tone < art->tones; tone++)
        snprintf(means + 4 * tone, 5, "%3d,", (uint8_t)lrintf(art->means[tone] * RAMP_STEPS));
    input_define(inputs, "HATCH_TONES %d", art->tones);
    input_define(inputs, "HATCH_RAMP %d,%s 0", RAMP_STEPS, means);
    input_define(inputs, "HATCH_SIZE %d", art->size);
}

/* Strokes are laid out around the middle of each mesh, in units of its radius, so that they move with it and do not
 * depend on its size or place. */
static bool add_spaces(Frame *frame, Tables *tables, Error *error) {
    size_t count = frame->scene->instances.count;
    if (!ARRAY_RESERVE(tables->spaces, count, error)) return false;
    for (size_t i = 0; i < count; i++) {
        const Mesh *mesh = frame->scene->instances.items[i].mesh;
        Box bounds = (mesh->rest ? mesh->rest : mesh)->bounds; /* so that a pose does not shift them all */
        tables->spaces.items[i] = glms_vec4(box_center(bounds), 1 / MAX(box_radius(bounds), 1e-30f));
    }
    if (!buffer_as_texture(&tables->buffer, GL_RGBA32F, tables->spaces.items, count, sizeof(vec4s), error))
        return false;
    input_texture(&frame->inputs, "stroke_spaces", tables->buffer.texture, SAMPLE_NEAREST);
    return true;
}

/* The radius of an instance. Unlike that of its bounds in the world, it stays the same as the instance turns. */
static float instance_radius(const Instance *instance) {
    vec3s size = box_size(instance->mesh->bounds);
    for (int axis = 0; axis < 3; axis++) size.raw[axis] *= glms_vec4_norm(instance->world_from_mesh.col[axis]);
    return glms_vec3_norm(size) / 2;
}

/* The axes of a light that shines straight down, carried along the shortest arc to this direction. Those of a camera
 * with a fixed "up" would spin as the light passed overhead. */
static void axes_across(vec3s forward, vec3s *right, vec3s *up) {
    vec3s halfway = glms_vec3_add(forward, VEC3(0, -1, 0));
    float square = glms_vec3_norm2(halfway);
    *right = square > 1e-8f ? along(VEC3(1, 0, 0), halfway, -2 * halfway.x / square) : VEC3(1, 0, 0);
    *up = glms_vec3_cross(*right, forward);
}

/* For each light, the axes of its projection around the middle of its casters. They are the same for every shadow
 * technique, since a map that follows the camera would drag the strokes along. */
static void add_projections(Frame *frame, Tables *tables) {
    const Snapshot *scene = frame->scene;
    for (int i = 0; i < scene->lamp_count; i++) {
        const Lamp *lamp = &scene->lamps[i];
        Casters casters = casters_of(scene, lamp, frame->casters[i]);
        vec3s middle = VEC3(0, 0, 0), right, up;
        float radius = 0, count = 0;
        for (size_t c = 0; c < scene->instances.count; c++) {
            const Instance *instance = &scene->instances.items[c];
            if (!casters_include(&casters, instance)) continue;
            Box bounds = instance->mesh->bounds;
            vec3s center = transform_point(&instance->world_from_mesh, box_center(bounds));
            middle = glms_vec3_lerp(middle, center, 1 / ++count);
            radius = MAX(radius, instance_radius(instance));
        }
        radius = radius > 0 ? radius : MAX(box_radius(scene->bounds), 1e-30f);
        bool sun = lamp->kind == LIGHT_DIRECTIONAL;
        vec3s offset = glms_vec3_sub(middle, lamp->position);
        float distance = glms_vec3_norm(offset);
        vec3s forward = sun || distance == 0 ? lamp->direction : unit(offset);
        axes_across(forward, &right, &up);
        vec4s *rows = &tables->projections[3 * i];
        rows[0] = glms_vec4_divs(plane_through(right, middle), radius);
        rows[1] = glms_vec4_divs(plane_through(up, middle), radius);
        rows[2] =
            sun ? VEC4(0, 0, 0, 1) : glms_vec4_divs(plane_through(forward, lamp->position), MAX(distance, radius));
        if (i == 0) input_float(&frame->inputs, "caster_radius", radius);
    }
    input_floats(&frame->inputs, "light_projections", (const float *)tables->projections, 12 * scene->lamp_count);
}

static bool add_shadow(Frame *frame, const Hatching *hatching, Tables *tables, Error *error) {
    Inputs *inputs = &frame->inputs;
    if (hatching->shadow == SHADOW_FLAT) input_define(inputs, "HATCH_SHADOW_FLAT");
    if (hatching->shadow == SHADOW_SPLIT) input_define(inputs, "HATCH_SHADOW_SPLIT");
    if (hatching->shadow == SHADOW_FLAT || hatching->shadow_layout == LAYOUT_SURFACE) return true;
    input_define(inputs, "HATCH_SHADOW_PROJECTED");
    add_projections(frame, tables);
    if (!hatching->shadow_texture) return true;
    const Texture *texture = texture_of_image(hatching->shadow_texture, error);
    if (!texture) return false;
    input_define(inputs, "HATCH_SHADOW_TEXTURE");
    input_texture(inputs, "shadow_strokes", texture->id, SAMPLE_MIPMAP);
    return true;
}

static bool prepare(Frame *frame, const Thing *shading, DrawPass *pass, Error *error) {
    (void)pass;
    const Hatching *hatching = (const Hatching *)shading;
    const View *view = &frame->scene->view;
    Inputs *inputs = &frame->inputs;
    Tables *tables = frame_keep(frame, "hatching", sizeof *tables, release_tables, error);
    ArtMap *art = tables ? tam_art(hatching->tam, error) : NULL;
    const Texture *texture = art ? texture_of_art(art, error) : NULL;
    if (!texture) return false;
    frame->requests.background = vec3_from(hatching->paper);
    input_define(inputs, "%s", method_of(hatching)->define);
    if (hatching->outlines) input_define(inputs, "HATCH_OUTLINES");
    float pen = pen_size(hatching, view), slant = (float)radians(hatching->tam ? hatching->tam->angle : 0);
    input_texture(inputs, "art_map", texture->id, method_of(hatching)->sampling);
    if (slant != 0) input_define(inputs, "HATCH_SLANTED");
    input_vec2(inputs, "art_along", art->along);
    input_vec2(inputs, "stroke_slant", VEC2(cosf(slant), sinf(slant)));
    float inkiness = glm_smoothstep(PENCIL_CONTRAST, PEN_CONTRAST, art->contrast);
    input_float(inputs, "pen_sharpness",
                glm_lerp(1, PEN_SHARPNESS * sqrtf(MAX(pen, method_of(hatching)->least_pen)), inkiness));
    input_float(inputs, "target_pixel", view_pixel_size(view, frame->scene->target));
    input_vec4(inputs, "pen_ink", glms_vec4(vec3_from(hatching->ink), (float)hatching->darkness));
    input_vec4(inputs, "pen_paper", glms_vec4(vec3_from(hatching->paper), pen));
    add_constants(inputs, art);
    return add_spaces(frame, tables, error) && add_shadow(frame, hatching, tables, error);
}

static bool draw(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error) {
    const Hatching *hatching = (const Hatching *)shading;
    bool ok =
        hatching->outlines ? outline_bind(frame, error) : target_bind(COLORS(&frame->color), &frame->depth, error);
    /* The shader encodes sRGB itself, here and not through `encodes`, since outlines are then blended in linear light.
     */
    Inputs inputs = {.base = pass->inputs};
    DrawPass encoding = *pass;
    encoding.inputs = &inputs;
    encoding.view_name = CAMERA_VIEW;
    if (frame->color.format == GL_SRGB8_ALPHA8) input_define(&inputs, "ENCODES_SRGB");
    glDisable(GL_FRAMEBUFFER_SRGB);
    double pen =
        MAX(pen_size(hatching, &frame->scene->view), hatching->stroke_scale); /* a thinner line would break up */
    OutlineStyle style = {hatching->outline_width * pen, hatching->crease_angle, vec3_from(hatching->ink)};
    return ok && draw_scene(frame, &encoding, error) && (!hatching->outlines || outline_ink(frame, &style, error));
}

static void settle(Thing *thing) {
    Hatching *hatching = (Hatching *)thing;
    const HatchMethod *method = method_of(hatching);
    if (!thing_given(thing, &hatching->outlines)) hatching->outlines = method->outlines;
    if (!thing_given(thing, &hatching->shadow_layout))
        hatching->shadow_layout = method->tones_at_vertices || hatching->shadow_texture ? LAYOUT_LIGHT : LAYOUT_SURFACE;
}

static bool check(const Thing *thing, Error *error) {
    const Hatching *hatching = (const Hatching *)thing;
    bool at_vertices = method_of(hatching)->tones_at_vertices;
    if (at_vertices && hatching->tam && hatching->tam->tones > PUBLISHED_TONES)
        return FAIL(error, "the published variant blends at most %d tones, but 'tam' has %d", PUBLISHED_TONES,
                    hatching->tam->tones);
    if (hatching->shadow_layout == LAYOUT_LIGHT || !(at_vertices || hatching->shadow_texture)) return true;
    return FAIL(error, "'shadow_layout' must be \"light\" %s",
                at_vertices ? "in the published variant, whose vertices know nothing of shadows"
                            : "with a 'shadow_texture', since the surface's strokes are those of 'tam'");
}

const Type hatching_type = {
    .name = "shading.hatching",
    .family = "shading",
    .size = sizeof(Hatching),
    .settle = settle,
    .check = check,
    .hooks = &(const ShadingHooks){.vertex = "techniques/shading/hatching/hatch.vert",
                                   .fragment = "techniques/shading/hatching/hatch.frag",
                                   .own_tones = true,
                                   .samplers = 2,
                                   .prepare = prepare,
                                   .draw = draw},
    .help = "A pen drawing: the brightness of each point becomes strokes. As published, tones are chosen at vertices.",
    .fields = FIELDS(
        VARIANT_FIELD(Hatching), FIELD(THING, Hatching, tam, .family = "tam", .fresh = "tam", .help = "the strokes"),
        FIELD(COLOR, Hatching, ink, .initials = {0.004, 0.004, 0.007}, .help = "colour of the strokes"),
        FIELD(COLOR, Hatching, paper, .initials = {1, 0.99, 0.965}, .help = "colour between them, and the background"),
        FIELD(NUMBER, Hatching, stroke_scale, .initial = 1, .min = 0.5, .max = 16,
              .help = "size of strokes and outlines in the picture"),
        FIELD(CHOICE, Hatching, shadow, .choices = CHOICES("strokes", "flat", "split"),
              .help = "how cast shadows are drawn; \"split\" has strokes in the left half and flat in the right"),
        FIELD(NUMBER, Hatching, darkness, .initial = 0.7, .min = 0, .max = 1,
              .help = "strength of cast shadows; 0 is none"),
        FIELD(CHOICE, Hatching, shadow_layout, .choices = CHOICES("surface", "light"),
              .help = "what shadow strokes stay with; \"light\" as published, or with a `shadow_texture`"),
        FIELD(IMAGE, Hatching, shadow_texture, .none = "nil",
              .help = "a tile of dark strokes on white, for shadows, in place of `tam`"),
        FIELD(BOOLEAN, Hatching, outlines, .initial = true,
              .help = "lines on silhouettes and creases; as published, false unless given"),
        FIELD(NUMBER, Hatching, outline_width, .initial = 1.8, .min = 0.5, .max = 8,
              .help = "in pixels, for pictures up to 900 high"),
        FIELD(NUMBER, Hatching, crease_angle, .initial = 40, .min = 1, .max = 180,
              .help = "an edge that bends by more degrees than this gets a line"), ),
};
