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
    .help = "Lights the scene from the sky, which is an image, a function or one colour. Nothing blocks this light "
            "unless `scene.transfer` or `ms.probes` is used.",
    .fields = FIELDS(
        SCRIPT_FIELD(FUNCTION, radiance, .none = "nil", .signature = "fun(direction: ms.Vec3): number[]|ms.Vec3|number",
                     .help = "a function that returns the colour of the sky in a direction, which is a unit vector"),
        FIELD(IMAGE, Environment, file, .none = "nil",
              .help = "an image of the whole sky; an equirectangular one has -Z in its middle, +X to the right and +Y "
                      "at the top"),
        FIELD(CHOICE, Environment, layout, .choices = sky_layout_names,
              .help = "how the sky is laid out in `file`; \"auto\" guesses from the image's shape, and warns if it is "
                      "unsure"),
        FIELD(COLOR, Environment, color, .initials = {1, 1, 1},
              .help = "the colour of a uniform sky, or a tint that multiplies the image or function; it defaults to "
                      "black if only `lights` is given"),
        FIELD(NUMBER, Environment, intensity, .initial = 1, NOT_NEGATIVE,
              .help = "multiplies the sky's brightness; it does not affect `lights`"),
        FIELD(
            VECTOR, Environment, rotation,
            .help =
                "rotates the sky by these degrees about the fixed axes x, then y, then z; it does not affect `lights`"),
        FIELD(LIST, Environment, lights, .family = "light", .none = "nil",
              .help = "directional lights to treat as part of the sky, so that they get the transfer's soft shadows "
                      "and need no shadow map; do not add them to the scene as well"),
        FIELD(BOOLEAN, Environment, background, .initial = true,
              .help = "whether the sky is drawn behind the scene; by default it is, unless `scene.background` is set"),
        FIELD(NUMBER, Environment, smoothing, .initial = NAN, .none = "auto", .min = 0, .max = 1,
              .help = "how much the sky's bright spots are blurred to avoid ringing (false dark and bright bands); "
                      "band l is multiplied by exp(-smoothing l (l + 1))"),
        FIELD(INTEGER, Environment, resolution, .initial = 256, .min = 4, .max = 4096,
              .help = "the width, in pixels, of the image that is made from `radiance`"),
        FIELD(BOOLEAN, Environment, animated,
              .help = "true makes that image again in every frame; otherwise it is made again only when a check of 64 "
                      "directions finds a change"), ),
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
    .help = "Precomputed radiance transfer gives the sky's light soft shadows and bounces. A bake stores how much of "
            "the sky reaches each vertex, as spherical harmonics, so the sky can then change at little cost.",
    .fields = FIELDS(
        FIELD(INTEGER, Transfer, bands, .initial = 4, .min = 1, .max = MOST_BANDS,
              .help = "the number of bands of spherical harmonics; more bands follow a detailed sky better, and each "
                      "vertex stores the square of this number of coefficients"),
        FIELD(INTEGER, Transfer, samples, .initial = 10000, .min = 1, .max = LIMIT_SAMPLES,
              .help = "the number of directions, over the whole sphere, in which the bake looks for the sky; more give "
                      "less noise and take longer"),
        FIELD(NUMBER, Transfer, bounces, BOUNCE_COUNT,
              .help = "how many times the sky's light bounces between surfaces, picking up their colours; use \"all\" "
                      "indoors"),
        FIELD(BOOLEAN, Transfer, shadowed, .initial = true,
              .help = "false bakes no shadows, so a vertex's light depends only on its normal"),
        FIELD(CHOICE, Transfer, method, .choices = CHOICES("rays", "hemicube"),
              .help = "how the bake finds what a vertex sees: \"rays\" traces rays on the CPU, and \"hemicube\" draws "
                      "the scene from the vertex on the GPU, which is slow on a software driver"),
        FIELD(INTEGER, Transfer, extra_vertices, .initial = 20000, .min = 0, .max = 2000000,
              .help =
                  "about how many vertices the bake may add by subdividing large triangles; more give finer shadows"),
        FIELD(PATH, Transfer, cache, .none = "false", .written = true,
              .help = "the file or folder where bakes are saved for the next run; the default is the user's cache "
                      "folder, and false saves nothing"),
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
