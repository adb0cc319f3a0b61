#include "scene/scene.h"

#include "scene/rig.h"

static bool accept_carrier(Thing *thing, void *value, Error *error) {
    (void)thing, (void)error;
    ((Object *)value)->is_parent = true;
    return true;
}

#define NAME_FIELD(Struct) FIELD(TEXT, Struct, name, .none = "nil", .help = "the name by which `object:find` finds it")
#define CARRIER_FIELD(Struct)                                                                                          \
    FIELD(THING, Struct, parent, .family = "object", .none = "nil", .accept = accept_carrier,                          \
          .help =                                                                                                      \
              "the object that it is attached to; its points and directions are then in that object's coordinates")

static bool check_camera(const Thing *thing, Error *error) {
    const Camera *camera = (const Camera *)thing;
    if (camera->near >= camera->far)
        return FAIL(error, "'far' (%g) must be beyond 'near' (%g)", camera->far, camera->near);
    return true;
}

const Type camera_type = {
    .name = "camera",
    .family = "camera",
    .size = sizeof(Camera),
    .check = check_camera,
    .help = "A viewpoint. With neither `position` nor `target` it frames the whole scene.",
    .fields = FIELDS(FIELD(VECTOR, Camera, position, .initials = {0, 4, 9}, .help = "where the eye is"),
                     FIELD(VECTOR, Camera, target, .help = "the point that it looks at"),
                     FIELD(DIRECTION, Camera, up, .initials = {0, 1, 0}, .help = "the way that is up in the picture"),
                     FIELD(NUMBER, Camera, fov, .initial = 50, .min = 0.01, .max = 179,
                           .help = "vertical field of view, in degrees"),
                     FIELD(NUMBER, Camera, height, OPTIONAL, POSITIVE,
                           .help = "height of the view in world units; makes it orthographic"),
                     FIELD(NUMBER, Camera, near, OPTIONAL, POSITIVE,
                           .help = "nearest distance drawn; fitted to the scene when absent"),
                     FIELD(NUMBER, Camera, far, OPTIONAL, POSITIVE,
                           .help = "farthest distance drawn; fitted to the scene when absent"),
                     NAME_FIELD(Camera), CARRIER_FIELD(Camera), ),
};

bool object_descends_from(const Object *object, const Object *ancestor) {
    while (object && object != ancestor) object = object->parent;
    return object != NULL;
}

Placement object_placement(const Object *object) {
    double turn[3][3];
    rotation_from_degrees(object->rotation, turn);
    Placement result;
    for (int row = 0; row < 3; row++) {
        double *a = result.m[row];
        for (int column = 0; column < 3; column++) a[column] = turn[row][column] * object->scale[column];
        a[3] = object->position[row];
        if (!object->rig) continue;
        a[2] += a[0] * object->shear[1] + a[1] * object->shear[2];
        a[1] += a[0] * object->shear[0];
    }
    return result;
}

Placement object_world_placement(const Object *object) {
    Placement result = PLACEMENT_IDENTITY;
    for (; object; object = object->parent) {
        Placement outer = object_placement(object);
        result = placement_compose(&outer, &result);
    }
    return result;
}

const Material *object_material(const Object *object) {
    bool has_own = object->material && object->material->thing.given;
    return has_own || !object->rig ? object->material : object->rig->root->material;
}

static void settle_object(Thing *thing) {
    Object *object = (Object *)thing;
    if (object->rig && object->rig->root == object) rig_hand_down(object->rig);
}

static bool accept_parent(Thing *thing, void *value, Error *error) {
    Object *child = (Object *)thing, *parent = value;
    if (parent == child || (child->is_parent && object_descends_from(parent, child)))
        return FAIL(error, "would make the object its own ancestor");
    parent->is_parent = true;
    return true;
}

const Type object_type = {
    .name = "object",
    .family = "object",
    .size = sizeof(Object),
    .settle = settle_object,
    .help = "A mesh placed in a scene, as `scene:add` makes it. Without a mesh it only carries its children.",
    .fields = FIELDS(
        FIELD(MESH, Object, mesh, .none = "nil", .help = "its shape"),
        FIELD(THING, Object, material, .family = "material", .fresh = "material", .help = "how it looks"),
        FIELD(VECTOR, Object, position, .help = "where its origin is, in its parent's coordinates"),
        FIELD(VECTOR, Object, rotation, .help = "degrees about the fixed axes x, then y, then z"),
        FIELD(SCALE, Object, scale, .initials = {1, 1, 1}, .help = "stretch along its own axes"),
        FIELD(THING, Object, parent, .family = "object", .none = "nil", .accept = accept_parent,
              .help = "the object that it is attached to, and moves with"),
        FIELD(BOOLEAN, Object, moving,
              .help = "says that it and its children will move, so that the maps and bakes of everything else can be "
                      "kept from frame to frame"),
        FIELD(BOOLEAN, Object, visible, .initial = true, .help = "false hides it, its children and their shadows"),
        FIELD(BOOLEAN, Object, casts_shadow, .initial = true, .help = "whether it blocks light"),
        FIELD(BOOLEAN, Object, receives_shadow, .initial = true, .help = "whether the lights' shadows fall on it"),
        FIELD(BOOLEAN, Object, baked, .initial = true,
              .help = "false leaves it out of `ms.prt`'s bake, so that it gets the sky's light without shadows; it "
                      "still shadows other objects"),
        NAME_FIELD(Object), ),
};

#define LIGHT_FIELDS                                                                                                   \
    FIELD(COLOR, Light, color, .initials = {1, 1, 1}, .help = "multiplies the intensity"),                             \
        FIELD(THING, Light, shadow, .family = "shadow", .fresh = "shadow.map", .none = "false",                        \
              .help = "its shadow technique; false casts no shadow"),                                                  \
        NAME_FIELD(Light), CARRIER_FIELD(Light)

#define BULB_FIELDS                                                                                                    \
    FIELD(VECTOR, Light, position, .initials = {0, 5, 0}, .help = "where it is"),                                      \
        FIELD(NUMBER, Light, radius, NOT_NEGATIVE,                                                                     \
              .help = "the radius of the bulb; the \"pcss\" and \"traced\" filters soften shadows by it"),             \
        FIELD(NUMBER, Light, intensity, .initial = 80, .min = 0, .max = 1e24,                                          \
              .help = "radiant intensity: irradiance is this * cos / distance^2")

const Type directional_type = {
    .name = "light.directional",
    .family = "light",
    .size = sizeof(Light),
    .help = "A sun.",
    .fields = FIELDS(
        FIELD(DIRECTION, Light, direction, .initials = {-1, -2, -1}, .help = "the way the light travels"),
        FIELD(NUMBER, Light, angular_radius, .min = 0, .max = 45,
              .help =
                  "half the angle of its disc, in degrees; the \"pcss\" and \"traced\" filters soften shadows by it"),
        FIELD(NUMBER, Light, intensity, .initial = GLM_PI, NOT_NEGATIVE,
              .help = "irradiance on a surface that faces it"),
        LIGHT_FIELDS, ),
};

const Type spot_type = {
    .name = "light.spot",
    .family = "light",
    .size = sizeof(Light),
    .help = "A cone of light.",
    .fields = FIELDS(
        BULB_FIELDS, FIELD(VECTOR, Light, target, .help = "the point that it is aimed at"),
        FIELD(NUMBER, Light, angle, .initial = 30, .min = 0.5, .max = 89, .help = "half-angle of the cone, in degrees"),
        FIELD(NUMBER, Light, softness, .min = 0, .max = 1,
              .help = "the fraction of the angle over which it fades out; 0 gives a hard edge"),
        LIGHT_FIELDS, ),
};

const Type point_type = {
    .name = "light.point",
    .family = "light",
    .size = sizeof(Light),
    .help = "A bulb that shines every way.",
    .fields = FIELDS(BULB_FIELDS, LIGHT_FIELDS, ),
};

LightKind light_kind(const Light *light) {
    return light->thing.type == &directional_type ? LIGHT_DIRECTIONAL
           : light->thing.type == &spot_type      ? LIGHT_SPOT
                                                  : LIGHT_POINT;
}

static void release_scene(Thing *thing) {
    Scene *scene = (Scene *)thing;
    free(scene->objects.items);
    free(scene->lights.items);
    memset(&scene->objects, 0, sizeof scene->objects);
    memset(&scene->lights, 0, sizeof scene->lights);
}

const Type scene_type = {
    .name = "scene",
    .family = "scene",
    .size = sizeof(Scene),
    .release = release_scene,
    .help = "Objects, lights, a camera and the techniques that draw them.",
    .fields = FIELDS(
        FIELD(THING, Scene, camera, .family = "camera", .fresh = "camera", .help = "the viewpoint"),
        FIELD(THING, Scene, shading, .family = "shading", .fresh = "shading.phong",
              .help = "the shading, which turns the light at each point into the picture's colour"),
        FIELD(THING, Scene, indirect, .family = "indirect", .none = "nil",
              .help = "the technique for light that has bounced off other surfaces; without one there is none"),
        FIELD(THING, Scene, environment, .family = "environment", .none = "nil", .help = "light from the sky"),
        FIELD(THING, Scene, transfer, .family = "transfer", .none = "nil",
              .help = "bakes the shadows that objects make in the sky's light"),
        FIELD(THING, Scene, tone_map, .family = "tone_map", .none = "nil",
              .help = "brings bright and dark light into a screen's range; without one, values above 1 show as white"),
        FIELD(LIST, Scene, passes, .family = "pass", .live = true,
              .help = "your own passes, in the order in which they run"),
        FIELD(COLOR, Scene, ambient, .initials = {0.1, 0.1, 0.1},
              .help = "a constant light on every surface, in the \"color\" output only; it is off by default if the "
                      "scene has a sky or bounce light"),
        FIELD(COLOR, Scene, background, .initials = {0.02, 0.025, 0.035}, .help = "colour where there is no surface"),
        SCRIPT_FIELD(FUNCTION, update, .none = "nil", .signature = "fun(scene: ms.Scene, time: number, dt: number)",
                     .help = "is called before a frame whose time differs from the last one's; move things here"),
        SCRIPT_FIELD(FUNCTION, draw, .none = "nil", .signature = "fun(scene: ms.Scene, canvas: ms.Canvas)",
                     .help = "paints over the picture, in the window only"),
        SCRIPT_FIELD(FUNCTION, key, .none = "nil",
                     .signature = "fun(scene: ms.Scene, event: { name: string, down: boolean, repeated: boolean, "
                                  "shift: boolean, control: boolean, alt: boolean }): boolean?",
                     .help =
                         "is called for each key in the window; return true to keep the window from acting on it too"),
        SCRIPT_FIELD(
            FUNCTION, mouse, .none = "nil",
            .signature = "fun(scene: ms.Scene, event: { kind: string, name: string, down: boolean, x: number, "
                         "y: number, amount: number, shift: boolean, control: boolean, alt: boolean }): boolean?",
            .help = "is called for each mouse event in the window; return true to keep it from moving the camera"), ),
};

#define TIME_FIELD                                                                                                     \
    FIELD(NUMBER, Request, time, OPTIONAL,                                                                             \
          .help = "the scene's time in seconds; by default it is the last time used, which starts at 0")
#define OUTPUTS "color", "shadow", "direct", "indirect", "environment", "normal", "depth", "albedo"

#define TRACE_FIELDS(note)                                                                                             \
    FIELD(NUMBER, Request, bounces, OPTIONAL, BOUNCE_COUNT,                                                            \
          .help = note "traces the physics of the scene, with this many bounces; when absent, only what the scene's "  \
                       "techniques attempt"),                                                                          \
        FIELD(NUMBER, Request, noise, OPTIONAL, .min = 0, .above_min = true, .max = 1,                                 \
              .help = note "traces until the image's `noise` is below this"),                                          \
        FIELD(INTEGER, Request, samples, .initial = 64, .min = 1, .max = LIMIT_SAMPLES,                                \
              .help = note "sets the paths a pixel, rounded up to a multiple of 4; with `noise`, the most to trace"),  \
        FIELD(INTEGER, Request, seed, .min = -INT32_MAX, .max = INT32_MAX, .help = note "chooses the random numbers"), \
        FIELD(BOOLEAN, Request, cache, .initial = true,                                                                \
              .help = note "lets the cache of traces on disk be read and written")

/* It takes a trace's fields too, so that one table can serve both. */
const Type render_request_type = {
    .name = "renderer:render",
    .family = "options",
    .size = sizeof(Request),
    .fields =
        FIELDS(TIME_FIELD,
               FIELD(CHOICE, Request, output, .choices = CHOICES(OUTPUTS, "texels"), .help = "what the image holds"),
               TRACE_FIELDS("has no effect here, so that one table can serve both calls. In `trace` it "), ),
};

const Type trace_request_type = {
    .name = "renderer:trace",
    .family = "options",
    .size = sizeof(Request),
    .fields =
        FIELDS(TIME_FIELD, FIELD(CHOICE, Request, output, .choices = CHOICES(OUTPUTS), .help = "what the image holds"),
               TRACE_FIELDS(""), ),
};

ImageKind output_image_kind(Output output) {
    return output == OUTPUT_SHADOW   ? IMAGE_DATA
           : output == OUTPUT_NORMAL ? IMAGE_NORMAL
           : output == OUTPUT_DEPTH  ? IMAGE_DEPTH
                                     : IMAGE_COLOR;
}
