/* The light that reaches a probe. Its rays are traced once: they find the sky, the emitters and the surfaces that the
 * lamps light, and each leaves a link to a probe beside the surface that it met. Further bounces follow the links. */
#pragma once

#include "techniques/indirect/probes/probe_sky.h"
#include "techniques/indirect/probes/probe_volume.h"

enum { BIN_SIDE = 4, DIRECTION_BINS = 6 * BIN_SIDE * BIN_SIDE };

typedef struct {
    uint32_t source;   /* a probe's index times PROBE_NORMALS, plus the surface's normal */
    uint8_t albedo[3]; /* black if the ray met nothing */
    uint8_t bin;       /* of the ray's direction */
} Link;

typedef struct {
    bool has_lamps, has_emitters, has_sky; /* which kinds of light are carried */
    Lamps lamps;                           /* with the scene's rays, whether or not it has lamps */
    Surfels lit, emitting;
    ProbeSky sky;
    int rays, links; /* for each probe */
    vec3s normals[PROBE_NORMALS];
    float cosines[DIRECTION_BINS][PROBE_NORMALS]; /* none negative */
} ProbeLighting;

void probe_lighting_start(ProbeLighting *lighting, int rays, bool bounces_on);

/* About how many rays probe_gather takes. */
int probe_gather_rays(const ProbeLighting *lighting);

/* The first bounce of lamps and emitters is traced, since it may come from patches smaller than the probes can show. */
typedef struct {
    Irradiance straight; /* from the emitters and the sky */
    Irradiance bounced;  /* the emitters after one bounce; black if there are no links */
    Irradiance lamps;    /* after one bounce */
} Gathered;

/* It also fills the probe's links. */
Gathered probe_gather(const ProbeVolume *volume, const ProbeLighting *lighting, size_t index, Link *links);

/* The light that reaches a probe one bounce after `before`, which is that of all probes. */
Irradiance probe_bounce(const ProbeLighting *lighting, const Link *links, const Irradiance *before);
