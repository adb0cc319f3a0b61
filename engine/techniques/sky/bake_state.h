/* What the stages of a bake share. */
#pragma once

#include "base/harmonics.h"
#include "base/parallel.h"
#include "render/frame.h"
#include "scene/environment.h"
#include "techniques/sky/bake_data.h"
#include "techniques/sky/sky_visibility.h"

#define NO_POINT UINT32_MAX

/* All that differs between the paper's bake and ours, beyond the defaults of the settings. */
typedef struct {
    bool jittered;     /* directions lie on a jittered grid, and not on a spiral lattice */
    bool fills_buried; /* points inside a solid take the transfer of their neighbours outside */
} BakeVariant;

typedef struct {
    Frame *frame;
    const Transfer *settings;
    BakeVariant variant;
    const Snapshot *group;
    Occluders occluders;
    Snapshot fine;       /* the group, with the subdivided meshes */
    size_t *first_sides; /* for each instance, where its vertices' sides start in `point_of` */
    uint32_t *point_of;  /* vertices alike in position and normal share a point; a side that is not baked has none */
    ARRAY(SamplePoint) points; /* where the sky is sampled: one for each point, or with bounces for each site */
    size_t first_minor;        /* from here on they matter less, such as the backs inside a scan with holes */
    float *transfer;           /* by point, then channel, then harmonic */
    double done;               /* the share of the bake that the finished stages make up */
} BakeState;

static inline uint32_t *bake_point(const BakeState *state, size_t instance, uint32_t vertex, bool back) {
    return &state->point_of[state->first_sides[instance] + 2 * (size_t)vertex + back];
}

/* Four at a time, which compilers turn into vector instructions without being asked. */
static inline void add_scaled(float *restrict sum, const float *restrict values, float factor, size_t count) {
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++) sum[i + k] += factor * values[i + k];
    for (; i < count; i++) sum[i] += factor * values[i];
}

/* Reports that `fraction` of a stage is done. The stage is `share` of the whole bake. */
bool bake_progress(const BakeState *state, double share, double fraction, Error *error);

/* A loop on all cores that reports its progress and can be stopped. Each step traces about `rays` rays. */
bool bake_loop(BakeState *state, double share, size_t count, int rays, ParallelBody *body, void *context, Error *error);

/* Reports the start of a bake with 0, and its end with 1. */
bool bake_report(double fraction, Error *error);
