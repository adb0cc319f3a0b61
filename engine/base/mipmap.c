#include "base/mipmap.h"

#include "base/parallel.h"

/* A cutout's smaller levels are stored premultiplied, so only its first level is treated differently. */
typedef struct {
    const Image *image;
    bool is_cutout;
} Level;

static Attached slot_of(Level level) { return level.is_cutout ? ATTACHED_CUTOUT_HALF_SIZE : ATTACHED_HALF_SIZE; }

static Image *half_of(Level level) { return level.image->shared.attached[slot_of(level)].data; }

static vec4s sample(Level level, vec2s uv, const Wrap wrap[2]) {
    return (level.is_cutout ? image_sample_premultiplied : image_sample)(level.image, uv, wrap);
}

static void halve_row(void *context, size_t row) {
    const Level *level = context;
    const Image *half = half_of(*level);
    for (int x = 0; x < half->width; x++) {
        vec2s uv = VEC2((x + 0.5) / half->width, 1 - ((double)row + 0.5) / half->height);
        half->floats[image_index(half, x, (int)row)] = sample(*level, uv, (const Wrap[]){WRAP_CLAMP, WRAP_CLAMP});
    }
}

bool mipmap_make(Image *image, bool cutout, Error *error) {
    Level level = {image, cutout};
    if (image->width == 1 && image->height == 1) return true;
    if (!half_of(level)) {
        Image *half = image_new(MAX(image->width / 2, 1), MAX(image->height / 2, 1), image->kind, error);
        if (!half) return false;
        shared_attach(&image->shared, slot_of(level), half, shared_release);
        parallel_for((size_t)half->height, halve_row, &level);
    }
    return mipmap_make(half_of(level), false, error);
}

vec4s mipmap_sample(const Image *image, bool cutout, vec2s uv, const Wrap wrap[2], float level) {
    Level finer = {image, cutout};
    int whole = 0;
    for (; (float)(whole + 1) <= level && half_of(finer); whole++) finer = (Level){half_of(finer), false};
    vec4s value = sample(finer, uv, wrap);
    if (level > 0 && half_of(finer))
        value = glms_vec4_lerp(value, image_sample(half_of(finer), uv, wrap), level - (float)whole);
    return cutout && value.w > 0 ? glms_vec4(glms_vec3_divs(glms_vec3(value), value.w), value.w) : value;
}
