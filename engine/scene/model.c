#include "scene/model.h"

void model_tables_free(ModelTables *tables) {
#define FREE(table) free(tables->table.items);
    EACH_MODEL_TABLE(FREE)
#undef FREE
}

static void destroy(Shared *shared) {
    Model *model = (Model *)shared;
    for (size_t i = 0; i < model->meshes.count; i++) {
        shared_release(model->meshes.items[i].mesh);
        deformation_free(&model->meshes.items[i].deformation);
    }
    model_tables_free(&model->tables);
    free(model->meshes.items);
    free(model->warnings.items);
    free(model);
}

Model *model_new(Error *error) {
    Model *model = allocate(1, sizeof *model, error);
    if (model) shared_start(&model->shared, 0, destroy);
    return model;
}

static const float *key_value(const ModelTables *tables, const Channel *channel, size_t key) {
    size_t place = channel->interpolation == INTERPOLATE_CUBIC ? 3 * key + 1 : key;
    return tables->numbers.items + channel->values + place * channel->width;
}

bool channel_moves(const ModelTables *tables, const Channel *channel) {
    const ModelNode *node = &tables->nodes.items[channel->node];
    const double *const rests[] = {node->rest.position, node->rest.rotation, node->rest.scale, NULL};
    const double *rest = rests[channel->path];
    bool cubic = channel->interpolation == INTERPOLATE_CUBIC;
    for (size_t key = 0; key < channel->times.count; key++) {
        const float *value = key_value(tables, channel, key);
        for (size_t i = 0; i < channel->width; i++) {
            if (value[i] != (rest ? (float)rest[i] : tables->numbers.items[node->morph_weights.first + i])) return true;
            if (cubic && ((value - channel->width)[i] != 0 || (value + channel->width)[i] != 0)) return true;
        }
    }
    return false;
}

/* The shorter way round. */
static void slerp(const float *from, const float *to, double fraction, double *result) {
    double cosine = 0, from_length = 0, to_length = 0;
    for (int i = 0; i < 4; i++) {
        cosine += (double)from[i] * to[i];
        from_length += (double)from[i] * from[i];
        to_length += (double)to[i] * to[i];
    }
    from_length = MAX(sqrt(from_length), FLT_MIN);
    to_length = MAX(sqrt(to_length), FLT_MIN);
    double angle = acos(MIN(fabs(cosine) / (from_length * to_length), 1));
    /* These lack the factor 1 / sin(angle), since a rotation's length does not count. */
    double a = angle > 0 ? sin((1 - fraction) * angle) : 1 - fraction, b = angle > 0 ? sin(fraction * angle) : fraction;
    for (int i = 0; i < 4; i++) result[i] = a * from[i] / from_length + copysign(b, cosine) * to[i] / to_length;
}

static void hermite(const float *from, const float *to, size_t width, double span, double u, double *result) {
    const float *leaving = from + width, *arriving = to - width;
    double blend = u * u * (3 - 2 * u);
    for (size_t i = 0; i < width; i++)
        result[i] =
            (1 - blend) * from[i] + blend * to[i] + span * u * (u - 1) * ((u - 1) * leaving[i] + u * arriving[i]);
}

void channel_sample(const ModelTables *tables, const Channel *channel, double time, double *values) {
    const float *times = tables->numbers.items + channel->times.first;
    size_t key = 0;
    /* Keys are floats, so the time is compared as one: a step at 0.1 has been taken at 0.1. */
    float rounded = (float)fmax(fmin(time, FLT_MAX), -FLT_MAX);
    for (size_t end = channel->times.count; end - key > 1;) {
        size_t middle = (key + end) / 2;
        *(times[middle] <= rounded ? &key : &end) = middle;
    }
    const float *from = key_value(tables, channel, key);
    if (key + 1 == channel->times.count || rounded <= times[key] || channel->interpolation == INTERPOLATE_STEP) {
        for (size_t i = 0; i < channel->width; i++) values[i] = from[i];
        return;
    }
    const float *to = key_value(tables, channel, key + 1);
    double span = (double)times[key + 1] - times[key], fraction = (time - times[key]) / span;
    if (channel->interpolation == INTERPOLATE_CUBIC) hermite(from, to, channel->width, span, fraction, values);
    else if (channel->path == CHANNEL_ROTATION) slerp(from, to, fraction, values);
    else
        for (size_t i = 0; i < channel->width; i++) values[i] = from[i] + fraction * ((double)to[i] - from[i]);
}
