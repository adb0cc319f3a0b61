#include "techniques/indirect/vpl/reflective.h"

#include "render/draw.h"

enum { MOST_TEXELS = 1 << 23 };
enum { MOST_MOVING_TEXELS = 4096 }; /* of a face; they are clustered anew in each frame */

#define WIDEST_SINGLE_FACE 1.05f /* a spot's half-angle, in radians */
#define DEPTH_SLACK 0.02f        /* the share by which the near and far planes stand clear of what a face shows */
#define LEAST_NEAR 1e-4f         /* of the far plane's distance, which keeps the depths precise */
#define LEAST_COSINE 0.1f        /* bounds the area of a texel that is lit at a grazing angle */
#define OCCLUSION_BIAS 0.01f     /* in texels: how far behind a surface a point must be to be hidden by it */
#define INSET_RATIO 5 /* an inset is cut when the ground is at least this many times as broad as what stands on it */

static bool in_layer(const void *moving, const Instance *instance, const Part *part) {
    (void)part;
    return instance->moving == *(const bool *)moving;
}

static vec3s face_from_world(const LampFace *face, vec3s point) {
    vec3s offset = glms_vec3_sub(point, face->position);
    return VEC3(glms_vec3_dot(offset, face->right), glms_vec3_dot(offset, face->up),
                glms_vec3_dot(offset, face->forward));
}

/* Rows count from the top, as an image's do. */
static vec3s texel_point(const LampFace *face, int x, int y, float depth) {
    float scale = face->parallel ? 1 : depth;
    vec3s point = along(face->position, face->forward, depth);
    point = along(point, face->right, scale * (face->low.x + face->step.x * ((float)x + 0.5f)));
    return along(point, face->up, scale * (face->low.y + face->step.y * ((float)(face->side - y) - 0.5f)));
}

/* Where a box lies in the face's picture (x and y) and in depth (z), within `extent` of the axis. */
static Box box_in_face(const LampFace *face, Box box, float extent) {
    Box local = BOX_EMPTY, seen = BOX_EMPTY;
    for (int i = 0; i < 8; i++) {
        vec3s p = face_from_world(face, box_corner(box, i));
        local = box_with(local, p);
        if (p.z > 0) seen = box_with(seen, VEC3(p.x / p.z, p.y / p.z, p.z));
    }
    if (face->parallel) return local;
    if (local.high.z <= 0) return BOX_EMPTY;
    for (int axis = 0; axis < 2; axis++) {
        float low = seen.low.raw[axis], high = seen.high.raw[axis];
        if (local.low.z <= 0) { /* a box that extends behind the lamp can project past the picture's edges */
            low = local.low.raw[axis] <= 0 ? -extent : local.low.raw[axis] / local.high.z;
            high = local.high.raw[axis] >= 0 ? extent : local.high.raw[axis] / local.high.z;
        }
        seen.low.raw[axis] = MAX(low, -extent);
        seen.high.raw[axis] = MIN(high, extent);
        if (seen.low.raw[axis] >= seen.high.raw[axis]) return BOX_EMPTY;
    }
    seen.low.z = MAX(local.low.z, 0);
    return seen;
}

static float breadth(Box box) { return box_is_empty(box) ? 0 : MAX(box_size(box).x, box_size(box).y); }

/* The bounds in the face of the static or the moving parts. `subject` gets the same without the broadest part, which is
 * probably the ground. */
static Box layer_in_face(const Snapshot *scene, bool moving, const LampFace *face, float extent, Box *subject) {
    Box ground = *subject = BOX_EMPTY;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        const Mesh *mesh = instance->mesh;
        for (size_t p = 0; instance->moving == moving && instance->object->casts_shadow && p < mesh->parts.count; p++) {
            Box box = box_in_face(face, part_bounds(instance, &mesh->parts.items[p]), extent);
            bool broader = breadth(box) > breadth(ground);
            *subject = box_union(*subject, broader ? ground : box);
            if (broader) ground = box;
        }
    }
    return box_union(ground, *subject);
}

/* Makes the face show this box of its own space, and gives its projection. */
static mat4s aim(LampFace *face, Box seen) {
    vec3s size = box_size(seen);
    face->low = VEC2(seen.low.x, seen.low.y);
    face->step = VEC2(size.x / (float)face->side, size.y / (float)face->side);
    float slack = DEPTH_SLACK * box_radius(seen),
          far = face->parallel ? seen.high.z + slack : seen.high.z * (1 + DEPTH_SLACK),
          near = face->parallel ? seen.low.z - slack : MAX(seen.low.z * (1 - DEPTH_SLACK), far * LEAST_NEAR);
    mat4s clip_from_view = face->parallel ? glms_ortho(seen.low.x, seen.high.x, seen.low.y, seen.high.y, near, far)
                                          : glms_frustum(seen.low.x * near, seen.high.x * near, seen.low.y * near,
                                                         seen.high.y * near, near, far);
    return glms_mat4_mul(clip_from_view, matrix_of_rows(plane_through(face->right, face->position),
                                                        plane_through(face->up, face->position),
                                                        plane_through(glms_vec3_negate(face->forward), face->position),
                                                        VEC4(0, 0, 0, 1)));
}

static bool draw_face(Frame *frame, VplSet *set, const LampFace *face, mat4s clip_from_world, bool moving, float reach,
                      Error *error) {
    Inputs inputs = {0};
    input_define(&inputs, "WITH_COLOR");
    input_vec3(&inputs, "eye_position", face->position);
    input_vec3(&inputs, "eye_forward", face->forward);
    input_float(&inputs, "pixels_per_unit", (float)face->side / reach);
    DrawPass pass = {.vertex = "render/surface.vert",
                     .fragment = "techniques/indirect/vpl/vpl_surface.frag",
                     .inputs = &inputs,
                     .clip_from_world = clip_from_world,
                     .wanted = in_layer,
                     .context = &moving,
                     .from_light = true,
                     .eye = face->parallel ? BOX_EMPTY : (Box){face->position, face->position}};
    if (!texture_resize(&set->shape, face->side, face->side, GL_RGBA32F, error) ||
        !texture_resize(&set->color, face->side, face->side, GL_RGBA32F, error) ||
        !texture_resize(&set->depth, face->side, face->side, GL_DEPTH_COMPONENT24, error) ||
        !target_bind(COLORS(&set->shape, &set->color), &set->depth, error))
        return false;
    target_clear(VEC4(0, 0, 0, 0));
    return draw_scene(frame, &pass, error);
}

static bool is_surface(vec4s shape) { return shape.x != 0 || shape.y != 0 || shape.z != 0; }

static bool shows_surface(const LampFace *face, int x, int y) {
    bool in_hole = x >= face->hole[0] && y >= face->hole[1] && x < face->hole[2] && y < face->hole[3];
    return !in_hole && is_surface(face->shape->floats[image_index(face->shape, x, y)]);
}

static bool face_hides(const LampFace *face, vec3s point) {
    vec3s p = face_from_world(face, point);
    float scale = face->parallel ? 1 : p.z, side = (float)face->side;
    if (scale <= 0) return false;
    float x = (p.x / scale - face->low.x) / face->step.x, y = side - (p.y / scale - face->low.y) / face->step.y;
    if (!(x >= 0 && y >= 0 && x < side && y < side)) return false;
    vec4s shape = face->shape->floats[image_index(face->shape, (int)x, (int)y)];
    if (!shows_surface(face, (int)x, (int)y) || shape.w >= p.z) return false;
    /* The point is not on the texel's own ray, so it must be behind the surface's plane too. */
    vec3s offset = glms_vec3_sub(point, texel_point(face, (int)x, (int)y, shape.w));
    return glms_vec3_dot(offset, glms_vec3(shape)) < -OCCLUSION_BIAS * face->step.x * scale;
}

/* Whether the objects of a set keep a lamp's light from a point. */
static bool set_hides(const VplSet *set, int lamp, vec3s point) {
    for (size_t i = 0; i < set->faces.count; i++)
        if (set->faces.items[i].lamp == lamp && face_hides(&set->faces.items[i], point)) return true;
    return false;
}

/* Makes a Texel, without its indices, that stands for `share` texels of the face. Outside a spot's cone its flux is 0.
 */
static Texel lit_texel(const Lamp *lamp, const LampFace *face, int x, int y, vec3s color, float share) {
    vec4s shape = face->shape->floats[image_index(face->shape, x, y)];
    Texel texel = {.position = texel_point(face, x, y, shape.w), .normal = glms_vec3(shape), .depth = shape.w};
    vec3s ray = face->forward;
    float measure = face->step.x * face->step.y * share, cone = 1; /* an area, or a solid angle */
    texel.area = measure;
    if (!face->parallel) {
        float distance = glms_vec3_distance(texel.position, face->position), cosine = shape.w / distance;
        ray = glms_vec3_divs(glms_vec3_sub(texel.position, face->position), distance);
        measure *= cosine * cosine * cosine;
        texel.area = measure * distance * distance;
        float aim = glms_vec3_dot(ray, lamp->direction);
        if (aim < lamp->cos_inner)
            cone = aim > lamp->cos_outer ? glm_smoothstep(lamp->cos_outer, lamp->cos_inner, aim) : 0;
    }
    texel.area /= MAX(-glms_vec3_dot(ray, texel.normal), LEAST_COSINE);
    texel.flux = glms_vec3_scale(glms_vec3_mul(color, lamp->power), measure * cone);
    return texel;
}

static int moving_stride(const Image *shape) {
    size_t covered = 0;
    for (size_t i = 0; i < image_area(shape); i++) covered += is_surface(shape->floats[i]);
    return MAX((int)ceil(sqrt((double)covered / MOST_MOVING_TEXELS)), 1);
}

/* Adds the lit texels of the set's last face. */
static bool add_texels(const Lamp *lamp, const Image *color, const VplSet *fixed, VplSet *set, float reach,
                       Error *error) {
    LampFace *face = &set->faces.items[set->faces.count - 1];
    int stride = face->stride = fixed ? moving_stride(face->shape) : 1;
    for (int y = stride / 2; y < face->side; y += stride) {
        for (int x = stride / 2; x < face->side; x += stride) {
            size_t at = image_index(color, x, y);
            if (!shows_surface(face, x, y)) continue;
            Texel texel = lit_texel(lamp, face, x, y, glms_vec3(color->floats[at]), (float)(stride * stride));
            if (!(glms_vec3_max(texel.flux) > 0) || (fixed && set_hides(fixed, face->lamp, texel.position))) continue;
            texel.source = texel.position;
            texel.depth /= reach;
            texel.x = (uint16_t)x;
            texel.y = (uint16_t)y;
            texel.face = (uint16_t)(set->faces.count - 1);
            if (!ARRAY_PUSH(set->texels, texel, error)) return false;
        }
    }
    return true;
}

static bool add_face(Frame *frame, LampFace face, Box seen, const VplSet *fixed, VplSet *set, float reach,
                     Error *error) {
    size_t texels = (size_t)face.side * (size_t)face.side;
    for (size_t i = 0; i < set->faces.count; i++) texels += image_area(set->faces.items[i].shape);
    if (texels > MOST_TEXELS)
        return FAIL(error, "the lights' reflective maps are past the limit of %d texels; lower 'size'", MOST_TEXELS);
    mat4s clip_from_world = aim(&face, seen);
    if (!draw_face(frame, set, &face, clip_from_world, fixed != NULL, reach, error) ||
        !ARRAY_RESERVE(set->faces, set->faces.count + 1, error) ||
        !(face.shape = texture_read(&set->shape, IMAGE_DATA, error)))
        return false;
    set->faces.items[set->faces.count++] = face;
    Image *color = texture_read(&set->color, IMAGE_DATA, error);
    bool ok = color && add_texels(&frame->scene->lamps[face.lamp], color, fixed, set, reach, error);
    shared_release(color);
    return ok;
}

/* A model on a wide floor would get only a few texels. If so, this cuts a hole of whole texels around the subject, and
 * gives the box for a second face that fills it. */
static Box cut_inset(LampFace *face, Box seen, Box subject) {
    float margin = breadth(subject) / 3, side = (float)face->side;
    Box inset = seen;
    if (margin == 0 || INSET_RATIO * breadth(subject) > breadth(seen)) return BOX_EMPTY;
    for (int axis = 0; axis < 2; axis++) {
        float start = seen.low.raw[axis], step = box_size(seen).raw[axis] / side,
              low = glm_clamp(floorf((subject.low.raw[axis] - margin - start) / step), 0, side - 1),
              high = glm_clamp(ceilf((subject.high.raw[axis] + margin - start) / step), low + 1, side);
        inset.low.raw[axis] = start + low * step;
        inset.high.raw[axis] = start + high * step;
        face->hole[axis] = (int)(axis ? side - high : low);
        face->hole[axis + 2] = (int)(axis ? side - low : high);
    }
    return inset;
}

/* Adds the faces that look one way from a lamp: none if there is nothing to see, and two if there is an inset. */
static bool add_view(Frame *frame, const VplSettings *settings, LampFace face, float extent, const VplSet *fixed,
                     VplSet *set, float reach, Error *error) {
    face.right = unit(glms_vec3_cross(face.forward, fabsf(face.forward.y) < 0.999f ? VEC3(0, 1, 0) : VEC3(0, 0, -1)));
    face.up = glms_vec3_cross(face.right, face.forward);
    Box subject, seen = layer_in_face(frame->scene, fixed != NULL, &face, extent, &subject);
    if (box_is_empty(seen) || MIN(box_size(seen).x, box_size(seen).y) <= 1e-6f * breadth(seen)) return true;
    LampFace outer = face;
    Box inset = !fixed && settings->method->insets ? cut_inset(&outer, seen, subject) : BOX_EMPTY;
    return add_face(frame, outer, seen, fixed, set, reach, error) &&
           (box_is_empty(inset) || add_face(frame, face, inset, fixed, set, reach, error));
}

static void drop_faces(VplSet *set) {
    for (size_t i = 0; i < set->faces.count; i++) shared_release(set->faces.items[i].shape);
    set->faces.count = set->texels.count = 0;
}

bool reflective_draw(Frame *frame, const VplSettings *settings, const VplSet *fixed, VplSet *set, Error *error) {
    const Snapshot *scene = frame->scene;
    Box bounds = BOX_EMPTY;
    for (size_t i = 0; i < scene->instances.count; i++)
        if (scene->instances.items[i].moving == (fixed != NULL))
            bounds = box_union(bounds, scene->instances.items[i].bounds);
    float reach = box_radius(bounds);
    drop_faces(set);
    if (settings->bounces == 0) return true;
    for (int i = 0; reach > 0 && i < scene->lamp_count; i++) {
        const Lamp *lamp = &scene->lamps[i];
        bool sun = lamp->kind == LIGHT_DIRECTIONAL,
             cube = lamp->kind == LIGHT_POINT || (!sun && lamp->angle > WIDEST_SINGLE_FACE);
        LampFace face = {.lamp = i,
                         .side = cube ? settings->size / 2 : settings->size,
                         .position = sun ? along(box_center(bounds), lamp->direction, -reach) : lamp->position,
                         .forward = lamp->direction,
                         .parallel = sun};
        for (int f = 0; f < (cube ? 6 : 1); f++) {
            if (cube) {
                face.forward = VEC3(0, 0, 0);
                face.forward.raw[f / 2] = f % 2 ? -1 : 1;
            }
            if (!add_view(frame, settings, face, cube ? 1 : tanf(lamp->angle), fixed, set, reach, error)) return false;
        }
    }
    return true;
}

bool reflective_is_occluded(const Bounce *bounce, const Texel *texel) {
    return texel->face != NO_FACE &&
           set_hides(&bounce->moving, bounce->fixed.faces.items[texel->face].lamp, texel->source);
}

void reflective_free(VplSet *set) {
    drop_faces(set);
    free(set->faces.items);
    free(set->texels.items);
    texture_free(&set->shape);
    texture_free(&set->color);
    texture_free(&set->depth);
}
