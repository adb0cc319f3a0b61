#include "techniques/sky/reflection.h"

#include "base/parallel.h"
#include "base/random.h"

enum { TABLE_SIDE = 32, TABLE_SAMPLES = 512, LEVELS = 6, SHARPEST_WIDTH = 512 };

typedef struct {
    Texture albedos, prefiltered;
    uint64_t sky; /* the id of the image that was prefiltered */
} Reflection;

static void release(void *data) {
    texture_free(&((Reflection *)data)->albedos);
    texture_free(&((Reflection *)data)->prefiltered);
}

bool reflection_is_needed(const Snapshot *scene) {
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        for (size_t p = 0; p < instance->mesh->parts.count; p++)
            if (instance_surface(instance, &instance->mesh->parts.items[p]).microfacet) return true;
    }
    return false;
}

static float schlick(float cosine) { return powf(1 - glm_clamp_zo(cosine), 5); }

/* The BRDF's integral under an even sky: the factor of the reflectance seen head-on, what Fresnel adds to it, and the
 * factor of the matte colour. Half-vectors are drawn from the GGX distribution times their cosine. */
static vec4s albedos_at(float n_v, float roughness) {
    float alpha = MAX(roughness * roughness, 1e-3f), a2 = alpha * alpha;
    vec3s eye = VEC3(sqrtf(1 - n_v * n_v), 0, n_v);
    vec4s sum = VEC4(0, 0, 0, 0);
    for (int i = 0; i < TABLE_SAMPLES; i++) {
        vec2s square = lattice_point(i, TABLE_SAMPLES, VEC2(0.5, 0));
        float n_h = sqrtf((1 - square.x) / (1 + (a2 - 1) * square.x)), sine = sqrtf(MAX(1 - n_h * n_h, 0));
        float v_h = eye.x * sine * cosf(2 * GLM_PIf * square.y) + eye.z * n_h, n_l = 2 * v_h * n_h - n_v;
        vec3s matte_light = lambert_direction(VEC3(0, 0, 1), 1, square);
        sum.z += 0.96f * (1 - schlick(glms_vec3_dot(eye, unit(glms_vec3_add(eye, matte_light)))));
        if (n_l <= 0 || v_h <= 0) continue;
        float masking = n_v * sqrtf(a2 + (1 - a2) * n_l * n_l) + n_l * sqrtf(a2 + (1 - a2) * n_v * n_v);
        float weight = 2 * n_l * v_h / (masking * n_h);
        sum.x += weight * (1 - schlick(v_h));
        sum.y += weight * schlick(v_h);
    }
    return glms_vec4_divs(sum, TABLE_SAMPLES);
}

/* Its columns go by the square root of the cosine, since it changes fastest at grazing angles. */
static bool make_albedos(Texture *texture, Error *error) {
    static vec4s table[TABLE_SIDE][TABLE_SIDE];
    static bool made;
    for (int row = 0; !made && row < TABLE_SIDE; row++) {
        for (int column = 0; column < TABLE_SIDE; column++) {
            float root = (float)column / (TABLE_SIDE - 1);
            table[row][column] = albedos_at(MAX(root * root, 1e-3f), (float)row / (TABLE_SIDE - 1));
        }
    }
    made = true;
    if (!texture_resize(texture, TABLE_SIDE, TABLE_SIDE, GL_RGBA32F, error)) return false;
    texture_upload(texture, 0, table);
    return true;
}

/* Each texel is the mean of the source over its solid angle, so a small bright sun keeps its energy. */
static Image *resampled(const Image *source, int width, Error *error) {
    Image *image = image_new(width, width / 2, IMAGE_COLOR, error);
    for (int y = 0; image && y < image->height; y++) {
        double top = (double)y * source->height / image->height, bottom = (y + 1.0) * source->height / image->height;
        for (int x = 0; x < width; x++) {
            double left = (double)x * source->width / width, right = (x + 1.0) * source->width / width;
            vec4s sum = VEC4(0, 0, 0, 0);
            for (int row = (int)top; row < bottom; row++) {
                float high = (float)(MIN(bottom, row + 1) - MAX(top, row)) *
                             sinf(GLM_PIf * ((float)row + 0.5f) / (float)source->height);
                for (int column = (int)left; column < right; column++)
                    sum = glms_vec4_muladds(glms_vec4(sky_texel(source, column, row), 1),
                                            high * (float)(MIN(right, column + 1) - MAX(left, column)), sum);
            }
            image->floats[image_index(image, x, y)] = glms_vec4_divs(sum, sum.w);
        }
    }
    return image;
}

typedef struct {
    const Image *source;
    Image *blurred;
    float alpha;
} Blur;

/* The lobe is that of a surface seen head-on. It is cut off where it has fallen to about a thousandth. Its weights are
 * the same all along a row, so each is worked out once for each phase of the row's texels against the source's. */
static void blur_row(void *context, size_t row) {
    const Blur *blur = context;
    const Image *source = blur->source;
    int width = blur->blurred->width, phases = width / source->width;
    vec4s *sums = &blur->blurred->floats[image_index(blur->blurred, 0, (int)row)];
    float a2 = blur->alpha * blur->alpha, least = cosf(MIN(12 * blur->alpha, GLM_PI_2f));
    for (int phase = 0; phase < phases; phase++) {
        vec3s axis = sky_direction(VEC2((phase + 0.5) / width, ((double)row + 0.5) / blur->blurred->height));
        for (int y = 0; y < source->height; y++) {
            float down = ((float)y + 0.5f) / (float)source->height, sine = sinf(GLM_PIf * down);
            if (axis.y * cosf(GLM_PIf * down) + hypotf(axis.x, axis.z) * sine <= least) continue;
            for (int x = 0; x < source->width; x++) {
                float cosine = glms_vec3_dot(axis, sky_direction(VEC2((x + 0.5) / source->width, down)));
                if (cosine <= least) continue;
                float spread = (1 + cosine) / 2 * (a2 - 1) + 1, weight = cosine * sine / (spread * spread);
                const vec4s *texels = &source->floats[image_index(source, 0, y)];
                for (int step = 0; step < source->width; step++)
                    sums[phase + step * phases] = glms_vec4_muladds(texels[(x + step) & (source->width - 1)], weight,
                                                                    sums[phase + step * phases]);
            }
        }
    }
    for (int x = 0; x < width; x++) sums[x] = glms_vec4_divs(sums[x], sums[x].w);
}

static bool upload_level(const Texture *texture, const Image *sharpest, int level, Error *error) {
    int width = SHARPEST_WIDTH >> level;
    float roughness = (float)level / (LEVELS - 1);
    Image *source = resampled(sharpest, level <= 2 ? width / 2 : width, error);
    Image *blurred = source ? image_new(width, width / 2, IMAGE_COLOR, error) : NULL;
    if (blurred) {
        memset(blurred->floats, 0, image_area(blurred) * sizeof(vec4s));
        parallel_for((size_t)blurred->height, blur_row, &(Blur){source, blurred, roughness * roughness});
        texture_upload(texture, level, blurred->floats);
    }
    shared_release(source);
    shared_release(blurred);
    return blurred != NULL;
}

static bool prefilter(Texture *texture, const Image *sky, Error *error) {
    Image *sharpest = resampled(sky, SHARPEST_WIDTH, error);
    bool ok = sharpest && texture_resize(texture, SHARPEST_WIDTH, SHARPEST_WIDTH / 2, GL_RGBA32F, error);
    if (ok) texture_upload(texture, 0, sharpest->floats);
    if (ok) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, LEVELS - 1);
    for (int level = 1; ok && level < LEVELS; level++) ok = upload_level(texture, sharpest, level, error);
    shared_release(sharpest);
    return ok;
}

bool reflection_prepare(Frame *frame, const Sky *sky, Error *error) {
    Reflection *reflection = frame_keep(frame, "reflection", sizeof *reflection, release, error);
    if (!reflection || (!reflection->albedos.id && !make_albedos(&reflection->albedos, error))) return false;
    input_define(&frame->inputs, "SKY_REFLECTED");
    input_texture(&frame->inputs, "sky_albedos", reflection->albedos.id, SAMPLE_LINEAR);
    input_vec3(&frame->inputs, "sky_tint", sky->tint);
    if (sky->disc_count > 0 && !frame->requests.suns_in_sky)
        frame_warn(frame,
                   "the environment's 'lights' make no highlights on glTF surfaces; add them to the scene for that");
    if (!sky->image) return true;
    if (reflection->sky != sky->image->shared.id && !prefilter(&reflection->prefiltered, sky->image, error))
        return false;
    reflection->sky = sky->image->shared.id;
    mat3s sky_from_world = glms_mat3_transpose(sky->world_from_sky);
    input_define(&frame->inputs, "SKY_PREFILTERED");
    input_floats(&frame->inputs, "sky_from_world", (const float *)&sky_from_world, 9);
    input_texture(&frame->inputs, "sky_prefiltered", reflection->prefiltered.id,
                  sampling_wrapped((const Wrap[]){WRAP_REPEAT, WRAP_CLAMP}));
    return true;
}
