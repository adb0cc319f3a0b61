/* Tracing pixels. The tracer shares no lighting code with the renderer, so that each can judge the other. */
#pragma once

#include "trace/film.h"
#include "trace/path_tracer.h"

/* What an output is the sum of. */
typedef struct {
    PathReach reach;
    bool direct, emission; /* straight from the lamps; as the camera sees it */
    vec3s ambient;
} Terms;

typedef struct {
    const Snapshot *snapshot;
    Output output;
    Terms terms;
    int antialias, seed;
    bool is_random; /* else one sample gives the image */
    bool filters_maps;
    bool brief; /* it traces so few rays that preparing for many would not pay */
    PathTracer paths;
} Tracer;

/* Works out what is to be traced, which takes no time. A snapshot's stand-in light is dropped if `bounces` is given. */
Tracer tracer_plan(Snapshot *snapshot, const Request *request, int antialias);

/* Gets ready to trace, on this film. Call tracer_free whether or not it succeeds. */
bool tracer_start(Tracer *tracer, Film *film, Error *error);
void tracer_free(Tracer *tracer);

/* Adds samples, a multiple of FILM_REPLICATES, at each place of anti-aliasing in some rows, on all cores. */
bool tracer_add(const Tracer *tracer, Film *film, int first_row, int rows, int samples, Error *error);

/* Whether a shadow's error counts at this point: it does where the surface faces the first light. */
bool tracer_scores_shadow(const Snapshot *snapshot, const Hit *hit);
