/* Filling a volume of probes, in steps that may be spread over frames. The result does not depend on how they are. */
#pragma once

#include "techniques/indirect/probes/probe_light.h"

typedef struct {
    int count, rays;
    double bounces;
    bool sky;
} FillRequest;

typedef enum { STAGE_PLACE, STAGE_VISIBILITY, STAGE_GATHER, STAGE_BOUNCE, STAGE_SMOOTH, STAGE_DONE } FillStage;

/* Starts zeroed. */
typedef struct {
    FillRequest request;
    ProbeVolume volume;
    ProbeLighting lighting;
    Link *links;
    Irradiance *last, *next; /* what the last round gave, and what this one gives */
    FillStage stage;
    int round;    /* of that stage */
    size_t done;  /* probes, in that round */
    bool gave_up; /* the light was still bouncing when it was cut off */
    double rays;  /* spent so far, roughly */
} ProbeFill;

/* The scene is not empty. Call fill_free whether or not it succeeds. */
bool fill_start(ProbeFill *fill, const Snapshot *scene, FillRequest request, Error *error);

/* Works on all cores until it is done or has spent about `budget` rays. The scene may have changed since the last
 * call, and the result then mixes both. */
bool fill_continue(ProbeFill *fill, const Snapshot *scene, double budget, Error *error);

/* The shared rays that a fill of this scene uses. */
const Rays *fill_rays(const Snapshot *scene, Error *error);

/* Frees all that a finished volume does not need. */
void fill_free_scratch(ProbeFill *fill);
void fill_free(ProbeFill *fill);
