/* The state of a renderer: the frame being drawn, and what it keeps from one frame to the next. */
#pragma once

#include "gpu/program.h"
#include "scene/snapshot.h"

typedef struct {
    const char *name;
    double ms;
    uint64_t triangles;
} PassStats;

typedef struct {
    uint64_t triangles, light_triangles;
    int shadow_maps_drawn;
    PassStats passes[24];
    int pass_count;
    struct {
        int fixed, moving, occluded;
        uint64_t map_bytes;
    } vpls;
    Bytes warnings, choices, cached; /* a line each */
} Stats;

typedef struct {
    uint64_t key;
    void *data;
    void (*release)(void *);
} Kept;

typedef struct {
    const Snapshot *scene; /* what this frame draws. No pass changes it */
    Snapshot snapshot;     /* where the renderer keeps it */
    Output output;
    Stats stats;
    Programs programs;
    Inputs inputs;              /* of the pass that draws the picture; each technique adds its own */
    ARRAY(uint32_t) unshadowed; /* for each instance, a bit for each light whose shadow does not fall on it */
    Texture color, depth;       /* that pass's target */
    bool steady_shadows;        /* maps should not follow the camera, so that static casters are drawn once */
    bool redraw;                /* nothing drawn in an earlier frame may be used */
    bool static_moved;          /* since the last frame, an object not marked `moving` has moved */
    bool profile;               /* wait for the GPU after each pass, so that its time is its own */
    PassStats *pass;
    double pass_started;
    ARRAY(Kept) kept;
} Frame;

/* As a script names it. */
const char *output_name(Output output);

/* From here on, time and triangles count toward the pass of this name; NULL ends the last. */
void frame_pass(Frame *frame, const char *name);

void frame_count(Frame *frame, uint64_t triangles, bool from_light);

/* Says what fell back, in the stats and once on standard error. */
void frame_warn(Frame *frame, const char *format, ...) PRINTF_LIKE(2);

/* Says what a technique chose on its own, where the choice explains the picture or its cost. */
void frame_note_choice(Frame *frame, const char *format, ...) PRINTF_LIKE(2);

/* Says that an earlier frame's result stands in for work of this name, which is a pass's name where there is one. */
void frame_note_cached(Frame *frame, const char *name);

/* Empties the stats for a new frame. */
void frame_reset_stats(Frame *frame);

/* Call when rebuilding a cache of the static scene: warns if an unmarked object that moves is the cause. */
void frame_note_rebuild(Frame *frame, const char *what);

/* A struct that lasts as long as the renderer, zeroed at first. `release` frees what it holds. */
void *frame_keep(Frame *frame, const char *name, size_t size, void (*release)(void *), Error *error);

/* The same struct, or NULL if no frame has asked for it. */
void *frame_kept(const Frame *frame, const char *name);

void frame_free(Frame *frame);
