#include "trace/tone.h"

#include "scene/environment.h"
#include "scene/tone_map.h"
#include "trace/tracer.h"

enum { METER_COLUMNS = 28, METER_ROWS = 18, METER_SAMPLES = 8 };

#define MIDDLE_GREY 0.18

/* The geometric mean of luminance, so that a sunlit patch or a lamp does not darken all else. A floor that follows the
 * plain mean keeps black pixels from brightening all else in turn. Pixels below zero show no surface, and do not count.
 */
static double metered(const Image *image) {
    double sum = 0, logs = 0, count = 0;
    for (size_t i = 0; i < image_area(image); i++) {
        float value = luminance(glms_vec3(image->floats[i]));
        sum += MAX(value, 0);
        count += value >= 0;
    }
    if (!(sum > 0)) return MIDDLE_GREY;
    double mean = sum / count, floor = 0.05 * mean;
    for (size_t i = 0; i < image_area(image); i++) {
        float value = luminance(glms_vec3(image->floats[i]));
        if (value >= 0) logs += log(value + floor);
    }
    return MAX(exp(logs / count) - floor, 0.2 * mean);
}

static uint64_t meter_key(const Snapshot *snapshot) {
    uint64_t key = HASH(hash_word(snapshot->static_hash, snapshot->moving_hash), snapshot->view.clip_from_world);
    for (int i = 0; !snapshot->headlight && i < snapshot->lamp_count; i++)
        key = hash_word(key, snapshot->lamps[i].hash);
    Sky sky = sky_of(snapshot->scene);
    key = hash_word(hash_word(thing_hash(key, snapshot->scene->environment), sky.image ? sky.image->shared.id : 0),
                    sky.visible);
    return key | 1U;
}

static bool meter(const Snapshot *snapshot, float *exposure, Error *error) {
    Snapshot small = *snapshot;
    small.view.width = METER_COLUMNS, small.view.height = METER_ROWS;
    small.background = VEC3(-1, -1, -1);
    Tracer tracer = tracer_plan(&small, &(Request){.output = OUTPUT_COLOR, .bounces = 8}, 1);
    tracer.brief = true;
    tracer.filters_maps = false;
    Film *film = film_new(METER_COLUMNS, METER_ROWS, error);
    bool ok =
        film && tracer_start(&tracer, film, error) && tracer_add(&tracer, film, 0, METER_ROWS, METER_SAMPLES, error);
    Image *image = ok ? film_image(film, error) : NULL;
    if (image) *exposure = (float)MIN(MIDDLE_GREY / metered(image), 1e30);
    tracer_free(&tracer);
    shared_release(film);
    shared_release(image);
    return image != NULL;
}

bool tone_exposure(const Snapshot *snapshot, float *exposure, Error *error) {
    static uint64_t last_key;
    static float last;
    const ToneMap *settings = (const ToneMap *)snapshot->scene->tone_map;
    *exposure = settings ? (float)settings->exposure : 1;
    if (!isnan(*exposure)) return true;
    uint64_t key = meter_key(snapshot);
    if (key != last_key && !meter(snapshot, &last, error)) return false;
    last_key = key;
    *exposure = (float)MIN(last * (settings->key / MIDDLE_GREY), 1e30);
    return true;
}

static vec3s neutral(vec3s color) {
    float least = glms_vec3_min(color);
    color = glms_vec3_subs(color, least < 0.08f ? least - 6.25f * least * least : 0.04f);
    float peak = glms_vec3_max(color);
    if (peak <= 0.76f) return color;
    float compressed = 1 - 0.24f * 0.24f / (peak - 0.52f), kept = 1 / (0.15f * (peak - compressed) + 1);
    return glms_vec3_adds(glms_vec3_scale(color, kept * compressed / peak), (1 - kept) * compressed);
}

static vec3s aces(vec3s color) {
    static const double into[3][3] = {{0.59719, 0.35458, 0.04823},
                                      {0.07600, 0.90834, 0.01566},
                                      {0.02840, 0.13383, 0.83777}},
                        back[3][3] = {{1.60475, -0.53108, -0.07367},
                                      {-0.10208, 1.10813, -0.00605},
                                      {-0.00327, -0.07276, 1.07602}};
    double fitted[3];
    for (int i = 0; i < 3; i++) {
        double v = into[i][0] * color.x + into[i][1] * color.y + into[i][2] * color.z;
        fitted[i] = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081);
    }
    for (int i = 0; i < 3; i++)
        color.raw[i] = glm_clamp_zo((float)(back[i][0] * fitted[0] + back[i][1] * fitted[1] + back[i][2] * fitted[2]));
    return color;
}

bool tone_map_image(const Snapshot *snapshot, Image *image, Error *error) {
    const ToneMap *settings = (const ToneMap *)snapshot->scene->tone_map;
    float exposure;
    if (!settings) return true;
    if (!tone_exposure(snapshot, &exposure, error)) return false;
    for (size_t i = 0; i < image_area(image); i++) {
        vec3s color = glms_vec3_scale(glms_vec3(image->floats[i]), exposure);
        if (settings->curve != CURVE_NONE)
            color = (settings->curve == CURVE_ACES ? aces : neutral)(glms_vec3_maxv(color, VEC3(0, 0, 0)));
        image->floats[i] = glms_vec4(color, 1);
    }
    return true;
}
