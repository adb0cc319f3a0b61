/* A frame is a list of passes, each of which says what it reads and writes. The list is checked as a whole, passes that
 * do not lead to the picture are dropped, and the rest run in order.
 *
 * A name is either a target (see targets.h), or stands for inputs that a pass adds to the frame's own. Those have a
 * space in them, so that no script can take them. */
#pragma once

#include "render/frame.h"

enum { MOST_NAMES = 80, MOST_PASSES = 80 };

typedef struct {
    const char *items[MOST_NAMES];
    int count;
} Names;

#define NAMES(...) ((Names){{__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__}))})

bool names_have(const Names *names, const char *name);

/* It adds each name once. */
void names_add(Names *names, const char *name);

typedef struct Pass Pass;
typedef bool PassStep(Frame *frame, const Pass *pass, Error *error);

struct Pass {
    const char *name; /* for messages */
    Names reads, writes;
    const Thing *settings;
    int index;           /* its place in the list */
    int samplers;        /* that its shader takes besides those of what it reads */
    int samplers_a_read; /* that reading one of its names takes */
    int writes_used;     /* once the list is settled: no pass reads those of `writes` that come after this many */
    bool always;         /* it runs even if nothing reads what it writes */

    /* Either may be NULL. All passes prepare, once. Then all draw, once for each sample of anti-aliasing. */
    PassStep *prepare, *draw;

    /* At most one pass has this. Last of all, it draws the samples' mean, which is `frame->picture`, into a texture. */
    bool (*finish)(Frame *frame, const Pass *pass, const Texture *to, Error *error);
};

typedef struct {
    Pass items[MOST_PASSES];
    int count;
    bool overflowed;
} PassList;

void pass_list_add(PassList *list, Pass pass);

/* Whether any pass writes this name. */
bool pass_list_writes(const PassList *list, const char *name);

/* Fails if a pass reads what no earlier one writes, or needs more samplers than the driver has. Then it drops the
 * passes that `wanted` does not depend on. */
bool pass_list_settle(PassList *list, const char *wanted, Error *error);

bool pass_list_prepare(const PassList *list, Frame *frame, Error *error);
bool pass_list_draw(const PassList *list, Frame *frame, Error *error);

/* Keeps each target that a pass reads as `previous_NAME`, for the next frame. */
bool pass_list_remember(const PassList *list, Frame *frame, Error *error);
