/* The state of a renderer: the frame being drawn, and what it keeps from one frame to the next. */
#pragma once

#include "gpu/program.h"
#include "scene/snapshot.h"

typedef struct {
    char name[64];
    double ms;
    uint64_t triangles;
} PassStats;

typedef struct {
    uint64_t triangles, light_triangles;
    int shadow_maps_drawn;
    PassStats passes[96];
    int pass_count;
    struct {
        const char *name;
        int64_t value;
    } counters[16];
    int counter_count;
    Bytes warnings, choices, cached; /* a line each */
} Stats;

typedef struct {
    uint64_t key;
    void *data;
    void (*release)(void *);
} Kept;

/* What techniques ask of the others while the frame is planned. None of them knows who asks, or who answers. */
typedef struct {
    bool keeps_static;   /* the static scene is worth caching, even at some cost in sharpness */
    bool redraws;        /* nothing drawn in an earlier frame may be used */
    bool all_shadows;    /* every light needs its shadow, whatever the output shows */
    bool unshadowed_sky; /* the sky is to light everything as if nothing hid it */
    bool suns_in_sky;    /* the suns' matte light is to come as part of the sky's */
    bool reads_color;    /* a pass reads the shaded picture, which must then hold floats */
    bool own_tones; /* the shading gives a screen's colours: it takes the exposure, as `tone_exposure`, and no curve */
    bool screen_terms; /* passes over the picture change the first light's visibility, or the light from all around */
    vec3s background;
} Requests;

typedef struct {
    const Snapshot *scene; /* what this frame draws. No pass changes it */
    Snapshot snapshot;     /* where the renderer keeps it */
    Output output;
    const char *shown;      /* the target that is the picture: "color" unless a script asks for another */
    GLenum format;          /* of each sample of the picture */
    int antialias;          /* samples a side */
    vec2s shift;            /* of the sample that is being drawn, in pixels */
    const View *through;    /* of the picture: the scene's own view, unless the request names another */
    const Texture *picture; /* the result, once the frame is drawn */
    mat4s last_clip_from_world;
    Stats stats;
    Programs programs;
    Inputs inputs;              /* of the pass that draws the picture; each technique adds its own */
    ARRAY(uint32_t) unshadowed; /* for each instance, a bit for each light whose shadow does not fall on it */
    Texture color, depth;       /* that pass's target */
    Requests requests;
    const List *casters[LIMIT_LIGHTS]; /* for each light, the only objects that cast its shadow; NULL if all may */
    const Snapshot *seen; /* what the camera's passes draw: the scene, or a copy with finer meshes of the same shapes */
    bool static_moved;    /* since the last frame, an object not marked `moving` has moved */
    bool profile;         /* wait for the GPU after each pass, so that its time is its own */
    PassStats *pass;
    double pass_started;
    ARRAY(Kept) kept;
} Frame;

/* As a script names it. */
const char *output_name(Output output);

/* From here on, time and triangles count toward the pass of this name; NULL ends the last. */
void frame_pass(Frame *frame, const char *name);

void frame_count(Frame *frame, uint64_t triangles, bool from_light);

/* A figure of a technique's own, for the stats. One that this frame has not set is 0. */
void frame_set_counter(Frame *frame, const char *name, int64_t value);
int64_t stats_counter(const Stats *stats, const char *name);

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
