#include "base/mipmap.h"

#include "base/parallel.h"

static Image *half_of(const Image *image) { return image->shared.attached[ATTACHED_HALF_SIZE].data; }

static void halve_row(void *context, size_t row) {
    const Image *image = context, *half = half_of(image);
    for (int x = 0; x < half->width; x++) {
        vec2s uv = VEC2((x + 0.5) / half->width, 1 - ((double)row + 0.5) / half->height);
        half->floats[image_index(half, x, (int)row)] = image_sample(image, uv, (const Wrap[]){WRAP_CLAMP, WRAP_CLAMP});
    }
}

bool mipmap_make(Image *image, Error *error) {
    for (; image->width > 1 || image->height > 1; image = half_of(image)) {
        if (half_of(image)) continue;
        Image *half = image_new(MAX(image->width / 2, 1), MAX(image->height / 2, 1), image->kind, error);
        if (!half) return false;
        shared_attach(&image->shared, ATTACHED_HALF_SIZE, half, shared_release);
        parallel_for((size_t)half->height, halve_row, image);
    }
    return true;
}

vec4s mipmap_sample(const Image *image, vec2s uv, const Wrap wrap[2], float level) {
    int whole = 0;
    for (; (float)(whole + 1) <= level && half_of(image); whole++) image = half_of(image);
    vec4s finer = image_sample(image, uv, wrap);
    if (!half_of(image)) return finer;
    return glms_vec4_lerp(finer, image_sample(half_of(image), uv, wrap), level - (float)whole);
}
