#include "render/pass_list.h"

#include "base/text.h"
#include "render/targets.h"

bool names_have(const Names *names, const char *name) {
    for (int i = 0; i < names->count; i++)
        if (strcmp(names->items[i], name) == 0) return true;
    return false;
}

void names_add(Names *names, const char *name) {
    if (names->count < MOST_NAMES && !names_have(names, name)) names->items[names->count++] = name;
}

void pass_list_add(PassList *list, Pass pass) {
    list->overflowed |= list->count == MOST_PASSES;
    pass.index = list->count;
    if (!list->overflowed) list->items[list->count++] = pass;
}

/* The last pass before `end` that writes a name, or NULL. */
static const Pass *writer_before(const PassList *list, int end, const char *name) {
    while (end-- > 0)
        if (names_have(&list->items[end].writes, name)) return &list->items[end];
    return NULL;
}

bool pass_list_writes(const PassList *list, const char *name) { return writer_before(list, list->count, name); }

/* The pass whose result a read gets: in this frame, or for `previous_NAME` in the last. */
static const Pass *source_of(const PassList *list, const Pass *reader, const char *name) {
    const char *earlier = target_of_last_frame(name);
    return writer_before(list, earlier ? list->count : reader->index, earlier ? earlier : name);
}

static bool refuse_read(const PassList *list, const Pass *reader, const char *name, Error *error) {
    const Pass *later = writer_before(list, list->count, name);
    if (later)
        return FAIL(error,
                    "%s reads '%s', but nothing has written it yet: %s does so later, which makes a cycle. Put the "
                    "pass that writes it first, or read 'previous_%s' for the last frame's",
                    reader->name, name, later == reader ? "the same pass" : later->name, name);
    const char *earlier = target_of_last_frame(name);
    Nearest nearest = {.wanted = earlier ? earlier : name};
    for (const Pass *pass = list->items; pass < list->items + list->count; pass++)
        for (int i = 0; i < pass->writes.count; i++)
            if (!strchr(pass->writes.items[i], ' ')) nearest_offer(&nearest, pass->writes.items[i]);
    return FAIL(error, "%s reads '%s', which no pass writes; did you mean '%s%s'?", reader->name, name,
                earlier ? "previous_" : "", nearest.best);
}

static bool check_reads(const PassList *list, const Pass *pass, Error *error) {
    for (int i = 0; i < pass->reads.count; i++)
        if (!source_of(list, pass, pass->reads.items[i])) return refuse_read(list, pass, pass->reads.items[i], error);
    return true;
}

static bool check_samplers(const PassList *list, const Pass *pass, Error *error) {
    int samplers = pass->samplers, most = gpu_limit(GL_MAX_TEXTURE_IMAGE_UNITS);
    for (int i = 0; i < pass->reads.count; i++)
        samplers += source_of(list, pass, pass->reads.items[i])->samplers_a_read;
    return samplers <= most || FAIL(error,
                                    "%s needs too many samplers: %d, where this driver has %d texture units. Each "
                                    "target, image and shadow map takes one or more",
                                    pass->name, samplers, most);
}

static void mark_needed(const PassList *list, const Pass *pass, bool *needed) {
    if (!pass || needed[pass->index]) return;
    needed[pass->index] = true;
    for (int i = 0; i < pass->reads.count; i++) mark_needed(list, source_of(list, pass, pass->reads.items[i]), needed);
}

static bool is_read(const PassList *list, const char *name) {
    for (const Pass *pass = list->items; pass < list->items + list->count; pass++) {
        for (int i = 0; i < pass->reads.count; i++) {
            const char *earlier = target_of_last_frame(pass->reads.items[i]);
            if (strcmp(earlier ? earlier : pass->reads.items[i], name) == 0) return true;
        }
    }
    return false;
}

static void count_used_writes(PassList *list, const char *wanted) {
    for (Pass *pass = list->items; pass < list->items + list->count; pass++)
        for (int i = 0; i < pass->writes.count; i++)
            if (strcmp(pass->writes.items[i], wanted) == 0 || is_read(list, pass->writes.items[i]))
                pass->writes_used = i + 1;
}

bool pass_list_settle(PassList *list, const char *wanted, Error *error) {
    if (list->overflowed) return FAIL(error, "a frame is limited to %d passes", MOST_PASSES);
    for (int i = 0; i < list->count; i++)
        if (!check_reads(list, &list->items[i], error)) return false;
    if (!pass_list_writes(list, wanted)) return FAIL(error, "no pass writes '%s'", wanted);
    bool needed[MOST_PASSES] = {0};
    mark_needed(list, writer_before(list, list->count, wanted), needed);
    for (int i = 0; i < list->count; i++)
        if (list->items[i].always) mark_needed(list, &list->items[i], needed);
    for (int i = 0; i < list->count; i++)
        if (needed[i] && !check_samplers(list, &list->items[i], error)) return false;
    int kept = 0;
    for (int i = 0; i < list->count; i++)
        if (needed[i]) list->items[kept++] = list->items[i];
    list->count = kept;
    count_used_writes(list, wanted);
    return true;
}

bool pass_list_prepare(const PassList *list, Frame *frame, Error *error) {
    for (const Pass *pass = list->items; pass < list->items + list->count; pass++)
        if (pass->prepare && !pass->prepare(frame, pass, error)) return false;
    return true;
}

bool pass_list_draw(const PassList *list, Frame *frame, Error *error) {
    for (const Pass *pass = list->items; pass < list->items + list->count; pass++)
        if (pass->draw && !pass->draw(frame, pass, error)) return false;
    return true;
}

bool pass_list_remember(const PassList *list, Frame *frame, Error *error) {
    for (const Pass *pass = list->items; pass < list->items + list->count; pass++)
        for (int i = 0; i < pass->reads.count; i++)
            if (target_of_last_frame(pass->reads.items[i]) && !targets_remember(frame, pass->reads.items[i], error))
                return false;
    return true;
}
