/* What the stages of a bake share. */
#pragma once

#include "base/harmonics.h"
#include "base/parallel.h"
#include "techniques/sky/bake.h"
#include "techniques/sky/sight.h"

#define NO_POINT UINT32_MAX

typedef struct {
    const Transfer *settings;
    const Snapshot *group;
    Casters casters;
    Snapshot fine;       /* the group, with the subdivided meshes */
    size_t *first_sides; /* for each instance, where its vertices' sides start in `point_of` */
    uint32_t *point_of;  /* vertices alike in position and normal share a point; a side that is not baked has none */
    ARRAY(Site) points;
    size_t first_dim; /* from here on they are backs that see little sky, such as the inside of a scan with holes */
    float *transfer;  /* by point, then channel, then harmonic */
    double done;      /* the share of the work that the stages so far stand for */
} Work;

static inline uint32_t *work_point(const Work *work, size_t instance, uint32_t vertex, bool back) {
    return &work->point_of[work->first_sides[instance] + 2 * (size_t)vertex + back];
}

/* Reports that a stage, which is this share of the work, has come so far. */
bool work_progress(const Work *work, double share, double fraction, Error *error);

/* A loop on all cores that reports its progress and can be stopped. Each step traces about so many rays. */
bool work_loop(Work *work, double share, size_t count, int rays, ParallelBody *body, void *context, Error *error);

/* refine.c: gives the bake's objects their splits and meshes. */
bool bake_refine(Work *work, Bake *bake, double share, Error *error);

/* bake_points.c: chooses the points, backs included. */
bool bake_place_points(Work *work, double share, Error *error);

/* Gives points inside a solid the transfer of their neighbours outside, or their darkness would seep out. */
bool bake_fill_buried(Work *work, int size, Error *error);

/* hemicube.c: fills one channel of the transfer. */
bool bake_by_hemicube(Work *work, Frame *frame, double share, Error *error);

/* bake_bounces.c: replaces one channel of transfer with three. */
bool bake_bounces(Work *work, double share, Error *error);
