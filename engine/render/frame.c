#include "render/frame.h"

#include "base/clock.h"
#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>

const char *output_name(Output output) {
    const Field *field = render_request_type.fields;
    while (strcmp(field->name, "output") != 0) field++;
    return field->choices[output];
}

void frame_pass(Frame *frame, const char *name) {
    if (frame->pass && frame->profile) glFinish();
    double now = clock_seconds();
    if (frame->pass) frame->pass->ms += 1000 * (now - frame->pass_started);
    frame->pass_started = now;
    frame->pass = NULL;
    Stats *stats = &frame->stats;
    for (int i = 0; name && !frame->pass && i < (int)COUNT_OF(stats->passes); i++) {
        if (i == stats->pass_count)
            snprintf(stats->passes[stats->pass_count++].name, sizeof stats->passes[i].name, "%s", name);
        if (strncmp(stats->passes[i].name, name, sizeof stats->passes[i].name - 1) == 0)
            frame->pass = &stats->passes[i];
    }
}

void frame_count(Frame *frame, uint64_t triangles, bool from_light) {
    frame->stats.triangles += triangles;
    if (from_light) frame->stats.light_triangles += triangles;
    if (frame->pass) frame->pass->triangles += triangles;
}

void frame_set_counter(Frame *frame, const char *name, int64_t value) {
    Stats *stats = &frame->stats;
    int at = 0;
    while (at < stats->counter_count && strcmp(stats->counters[at].name, name) != 0) at++;
    if (at == COUNT_OF(stats->counters)) return;
    stats->counters[at].name = name;
    stats->counters[at].value = value;
    stats->counter_count = MAX(stats->counter_count, at + 1);
}

int64_t stats_counter(const Stats *stats, const char *name) {
    for (int i = 0; i < stats->counter_count; i++)
        if (strcmp(stats->counters[i].name, name) == 0) return stats->counters[i].value;
    return 0;
}

/* Adds a line to a list, unless it is there already. */
static void add_line(Bytes *lines, const char *text) {
    size_t size = strlen(text);
    for (size_t at = 0; at < lines->count; at += strcspn(lines->items + at, "\n") + 1)
        if (strncmp(lines->items + at, text, size) == 0 && lines->items[at + size] == '\n') return;
    Error ignored;
    bytes_print(lines, &ignored, "%s\n", text);
}

void frame_warn(Frame *frame, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_line(&frame->stats.warnings, text);
    warn_once(text);
}

void frame_note_choice(Frame *frame, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_line(&frame->stats.choices, text);
}

void frame_note_cached(Frame *frame, const char *name) { add_line(&frame->stats.cached, name); }

void frame_reset_stats(Frame *frame) {
    Stats *stats = &frame->stats;
    *stats = (Stats){.warnings = stats->warnings, .choices = stats->choices, .cached = stats->cached};
    stats->warnings.count = stats->choices.count = stats->cached.count = 0;
}

void frame_note_rebuild(Frame *frame, const char *what) {
    if (frame->static_moved)
        frame_warn(frame,
                   "an object that is not marked 'moving' has moved, so %s had to be rebuilt, which is slow; give it "
                   "moving = true",
                   what);
}

void *frame_kept(const Frame *frame, const char *name) {
    uint64_t key = hash_text(0, name);
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].key == key) return frame->kept.items[i].data;
    return NULL;
}

void *frame_keep(Frame *frame, const char *name, size_t size, void (*release)(void *), Error *error) {
    void *data = frame_kept(frame, name);
    if (data || !ARRAY_RESERVE(frame->kept, frame->kept.count + 1, error) || !(data = allocate(1, size, error)))
        return data;
    frame->kept.items[frame->kept.count++] = (Kept){hash_text(0, name), data, release};
    return data;
}

void frame_free(Frame *frame) {
    for (size_t i = 0; i < frame->kept.count; i++) {
        if (frame->kept.items[i].release) frame->kept.items[i].release(frame->kept.items[i].data);
        free(frame->kept.items[i].data);
    }
    free(frame->kept.items);
    free(frame->unshadowed.items);
    free(frame->stats.warnings.items);
    free(frame->stats.choices.items);
    free(frame->stats.cached.items);
    texture_free(&frame->color);
    texture_free(&frame->depth);
    programs_free(&frame->programs);
    snapshot_free(&frame->snapshot);
}
