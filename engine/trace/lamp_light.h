/* The light of suns and lamps. One with a radius shines as from its centre, times the part of its disc that is seen. */
#pragma once

#include "base/sampler.h"
#include "trace/bsdf.h"

typedef struct {
    const Snapshot *snapshot;
    const Rays *rays;
    Contacts contacts[LIMIT_LIGHTS];
} LampLight;

void lamp_light_start(LampLight *lamps, const Snapshot *snapshot, const Rays *rays);

typedef struct {
    vec3s direction; /* toward the lamp */
    float falloff;   /* by its cone and its distance */
} Incoming;

Incoming lamp_incoming(const Lamp *lamp, vec3s position);

#define LAMP_CENTER VEC2(0, 0)

/* Whether a point sees the place on a lamp's disc that `square` picks, of those above the point's horizon. */
bool lamp_is_seen(const LampLight *lamps, int lamp, const Hit *hit, vec2s square);

/* The radiance that one lamp makes a point send out. */
vec3s lamp_light_from(const LampLight *lamps, int lamp, const Hit *hit, const Bsdf *bsdf, vec2s square);
