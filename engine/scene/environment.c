#include "scene/environment.h"

#include "base/harmonics.h"
#include "scene/sky_layout.h"

static bool check_environment(const Thing *thing, Error *error) {
    const Environment *environment = (const Environment *)thing;
    const List *lights = environment->lights;
    if (lights && lights->count > LIMIT_LIGHTS) return FAIL(error, "'lights' is limited to %d", LIMIT_LIGHTS);
    for (size_t i = 0; lights && i < lights->count; i++)
        if (light_kind(lights->items[i]) != LIGHT_DIRECTIONAL)
            return FAIL(error, "'lights' takes only ms.light.directional, since the sky is infinitely far away");
    return !environment->file || sky_equirectangular(environment->file, environment->layout, error);
}

const Type environment_type = {
    .name = "environment",
    .family = "environment",
    .size = sizeof(Environment),
    .check = check_environment,
    .help = "Light from the sky: an image, a function or one colour. It is unshadowed without `scene.transfer`.",
    .fields = FIELDS(
        SCRIPT_FIELD(FUNCTION, radiance, .none = "nil", .signature = "fun(direction: ms.Vec3): number[]|ms.Vec3|number",
                     .help = "gives the colour of the sky toward a unit vector"),
        FIELD(IMAGE, Environment, file, .none = "nil",
              .help = "an image of the whole sky; an equirectangular one has -Z in its middle, +X to the right and +Y "
                      "at the top"),
        FIELD(CHOICE, Environment, layout, .choices = sky_layout_names,
              .help = "how `file` holds the sky; \"auto\" judges by its shape, and warns if that leaves a doubt"),
        FIELD(COLOR, Environment, color, .initials = {1, 1, 1},
              .help = "of an even sky, or a tint on the image or function; black if only `lights` is given"),
        FIELD(NUMBER, Environment, intensity, .initial = 1, NOT_NEGATIVE, .help = "multiplies the sky, not `lights`"),
        FIELD(VECTOR, Environment, rotation,
              .help = "turns the sky, not `lights`: degrees about the fixed axes x, then y, then z"),
        FIELD(LIST, Environment, lights, .family = "light", .none = "nil",
              .help = "directional lights that shine through the transfer; `angular_radius` makes one an area light"),
        FIELD(BOOLEAN, Environment, background, .initial = true,
              .help = "shows the sky behind the scene; by default it does unless `scene.background` is set"),
        FIELD(NUMBER, Environment, smoothing, .initial = NAN, .none = "auto", .min = 0, .max = 1,
              .help = "s in exp(-s l (l + 1)), which damps band l of the sky's bright spots against ringing"),
        FIELD(INTEGER, Environment, resolution, .initial = 256, .min = 4, .max = 4096,
              .help = "width of the image that `radiance` is sampled into"),
        FIELD(BOOLEAN, Environment, animated,
              .help = "samples `radiance` every frame, not only when it is seen to have changed"), ),
};

static bool check_transfer(const Thing *thing, Error *error) {
    const Transfer *transfer = (const Transfer *)thing;
    if (transfer->bounces > 0 && !transfer->shadowed) return FAIL(error, "'bounces' needs shadowed = true");
    if (transfer->bounces > 0 && transfer->variant == VARIANT_PUBLISHED)
        return FAIL(error, "the published variant bakes no 'bounces'");
    return true;
}

const Type transfer_type = {
    .name = "prt",
    .family = "transfer",
    .size = sizeof(Transfer),
    .check = check_transfer,
    .help = "Precomputed radiance transfer: how much of the sky each vertex gets, baked as spherical harmonics.",
    .fields =
        FIELDS(FIELD(INTEGER, Transfer, bands, .initial = 4, .min = 1, .max = MOST_BANDS,
                     .help = "a vertex keeps the square of this many coefficients"),
               FIELD(INTEGER, Transfer, samples, .initial = 10000, .min = 1, .max = LIMIT_SAMPLES,
                     .help = "directions over the whole sphere"),
               FIELD(NUMBER, Transfer, bounces, BOUNCE_COUNT,
                     .help = "how often the sky's light is passed on between surfaces, with their colours"),
               FIELD(BOOLEAN, Transfer, shadowed, .initial = true, .help = "false bakes Lambert's cosine alone"),
               FIELD(CHOICE, Transfer, method, .choices = CHOICES("rays", "hemicube"),
                     .help = "finds what a vertex sees by ray tracing, or by drawing on the GPU"),
               FIELD(INTEGER, Transfer, extra_vertices, .initial = 20000, .min = 0, .max = 2000000,
                     .help = "about the most that subdividing coarse meshes may add to a bake"),
               FIELD(PATH, Transfer, cache, .none = "false", .written = true,
                     .help = "the transfer file, or a folder for such files; by default, the user's cache folder"),
               VARIANT_FIELD(Transfer), ),
};

int transfer_extra_vertices(const Transfer *transfer) {
    bool wanted = transfer->variant == VARIANT_IMPROVED || thing_given(&transfer->thing, &transfer->extra_vertices);
    return wanted && transfer->shadowed ? transfer->extra_vertices : 0;
}

Disc disc_of(const Light *sun) {
    return (Disc){unit_of(-sun->direction[0], -sun->direction[1], -sun->direction[2]),
                  glms_vec3_scale(vec3_from(sun->color), (float)sun->intensity), (float)radians(sun->angular_radius)};
}

Sky sky_of(const Scene *scene) {
    const Environment *environment = (const Environment *)scene->environment;
    Sky sky = {.world_from_sky = GLMS_MAT3_IDENTITY_INIT};
    if (!environment) return sky;
    const Thing *thing = &environment->thing;
    Error unused; /* check_environment has made the conversion, so this only looks it up */
    sky.image =
        environment->file ? sky_equirectangular(environment->file, environment->layout, &unused) : environment->sampled;
    if (sky.image || !environment->lights || thing_given(thing, environment->color))
        sky.tint = glms_vec3_scale(vec3_from(environment->color), (float)environment->intensity);
    sky.world_from_sky = harmonics_turn(environment->rotation);
    for (size_t i = 0; environment->lights && i < environment->lights->count; i++)
        sky.discs[sky.disc_count++] = disc_of(environment->lights->items[i]);
    sky.visible = thing_given(thing, &environment->background) ? environment->background
                                                               : !thing_given(&scene->thing, scene->background);
    return sky;
}

vec3s sky_direction(vec2s at) {
    float around = 2 * GLM_PIf * (at.x - 0.5f), down = GLM_PIf * at.y;
    return VEC3(sinf(down) * sinf(around), cosf(down), -sinf(down) * cosf(around));
}

vec2s sky_place(vec3s direction) {
    return VEC2(0.5f + atan2f(direction.x, -direction.z) / (2 * GLM_PIf),
                acosf(glm_clamp(direction.y, -1, 1)) / GLM_PIf);
}

vec3s sky_texel(const Image *image, int x, int y) {
    vec3s value = glms_vec3(image_at(image, image_index(image, x, y)));
    for (int c = 0; c < 3; c++)
        if (!(value.raw[c] > 0 && value.raw[c] <= FLT_MAX)) value.raw[c] = 0;
    return value;
}

double sky_texel_angle(int row, int width, int height) {
    return 2 * GLM_PI / width * (cos(GLM_PI * row / height) - cos(GLM_PI * (row + 1) / height));
}
