#include "import/document.h"

#include <stdio.h>

void *document_allocate(Document *document, size_t count, size_t size, Error *error) {
    if (!ARRAY_RESERVE(document->blocks, document->blocks.count + 1, error)) return NULL;
    return document->blocks.items[document->blocks.count++] = allocate(MAX(count, 1), size, error);
}

bool document_add_name(Document *document, const char *text, uint32_t *name, Error *error) {
    Bytes *names = &document->tables.names;
    *name = 0;
    if (!text || !text[0]) return true;
    if (names->count == 0 && !bytes_append(names, "", 1, error)) return false;
    *name = (uint32_t)names->count;
    return bytes_append(names, text, strlen(text) + 1, error);
}

bool document_add_numbers(Document *document, const float *numbers, size_t count, Run *run, Error *error) {
    ModelTables *tables = &document->tables;
    if (tables->numbers.count + count > UINT32_MAX) return FAIL(error, "there are too many keys");
    if (!ARRAY_RESERVE(tables->numbers, tables->numbers.count + count, error)) return false;
    *run = (Run){(uint32_t)tables->numbers.count, (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        if (!(fabsf(numbers[i]) <= LIMIT_COORDINATE))
            return FAIL(error, "a key or weight is not a number, or is past the limit of %g", LIMIT_COORDINATE);
        tables->numbers.items[tables->numbers.count++] = numbers[i];
    }
    return true;
}

static bool all_finite(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!isfinite(numbers[i])) return false;
    return true;
}

bool document_add_node(Document *document, ModelNode node, const Placement *placement, Error *error) {
    if (document->tables.nodes.count >= LIMIT_OBJECTS)
        return FAIL(error, "the model has more nodes than the limit of %d", LIMIT_OBJECTS);
    for (int row = 0; row < 3; row++)
        if (!all_finite(placement->m[row], 4)) return FAIL(error, "a node's transform is not a number");
    return ARRAY_PUSH(document->tables.nodes, node, error) && ARRAY_PUSH(document->placements, *placement, error);
}

bool document_add_clip(Document *document, const char *name, Error *error) {
    char numbered[32];
    snprintf(numbered, sizeof numbered, "clip %zu", document->tables.clips.count + 1);
    Clip clip = {.channels.first = (uint32_t)document->tables.channels.count};
    return document_add_name(document, name && name[0] ? name : numbered, &clip.name, error) &&
           ARRAY_PUSH(document->tables.clips, clip, error);
}

bool document_add_channel(Document *document, Channel channel, Error *error) {
    ModelTables *tables = &document->tables;
    if (channel.times.count == 0) return FAIL(error, "it has no keys");
    const float *times = tables->numbers.items + channel.times.first;
    for (size_t key = 1; key < channel.times.count; key++)
        if (times[key] < times[key - 1])
            return FAIL(error, "its keys are out of order: key %zu is at %g s, after one at %g s", key, times[key],
                        times[key - 1]);
    channel.moves = channel_moves(tables, &channel);
    Clip *clip = &tables->clips.items[tables->clips.count - 1];
    clip->duration = MAX(clip->duration, times[channel.times.count - 1]);
    clip->channels.count++;
    return ARRAY_PUSH(tables->channels, channel, error);
}

static bool is_point(const double v[3]) { return fabs(v[0]) + fabs(v[1]) + fabs(v[2]) < LIMIT_COORDINATE / 2; }
static bool is_direction(const double v[3]) { return is_point(v) && (v[0] != 0 || v[1] != 0 || v[2] != 0); }

/* NaN, which stands for none, unless it is a distance that a camera may have. */
static double distance_or_none(double value) { return value > 0 && value <= LIMIT_COORDINATE ? value : NAN; }

bool document_add_camera(Document *document, ModelCamera camera, Error *error) {
    if (!is_point(camera.position) || !is_direction(camera.forward) || !is_direction(camera.up))
        return FAIL(error, "a camera's place or direction is not a number");
    camera.fov = camera.fov > 0 ? fmin(fmax(camera.fov, 0.01), 179) : NAN;
    camera.height = distance_or_none(camera.height);
    camera.near = distance_or_none(camera.near);
    camera.far = camera.far <= camera.near ? NAN : distance_or_none(camera.far);
    return ARRAY_PUSH(document->tables.cameras, camera, error);
}

bool document_add_light(Document *document, ModelLight light, double inner, double outer, Error *error) {
    if (!is_point(light.position) || (light.kind != LIGHT_POINT && !is_direction(light.direction)))
        return FAIL(error, "a light's place or direction is not a number");
    double most = light.kind == LIGHT_DIRECTIONAL ? LIMIT_COORDINATE : 1e24;
    if (!(light.intensity >= 0 && light.intensity <= most) || !is_point(light.color) || light.color[0] < 0 ||
        light.color[1] < 0 || light.color[2] < 0)
        return FAIL(error, "a light's colour or intensity is negative, or too large");
    light.angle = fmin(fmax(outer / radians(1), 0.5), 89);
    light.softness = fmin(fmax(1 - inner / radians(light.angle), 0), 1);
    return ARRAY_PUSH(document->tables.lights, light, error);
}

void document_free(Document *document) {
    for (size_t i = 0; i < document->blocks.count; i++) free(document->blocks.items[i]);
    model_tables_free(&document->tables);
    free(document->placements.items);
    free(document->meshes.items);
    free(document->primitives.items);
    free(document->materials.items);
    free(document->images.items);
    free(document->blocks.items);
}
