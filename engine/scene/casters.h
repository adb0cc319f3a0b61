/* Parting a scene into the objects that throw a light's shadow, and the ground that it falls on. */
#pragma once

#include "scene/snapshot.h"

typedef struct {
    const List *listed;     /* objects, which stand for their children too */
    const Instance *ground; /* without a list, all casting objects but this are casters */
} Casters;

/* Without a list, the ground is taken to be the instance that is widest as the light sees it. */
Casters casters_of(const Snapshot *scene, const Lamp *lamp, const List *listed);
bool casters_include(const Casters *casters, const Instance *instance);

/* An instance's width across the light's rays: a length for a sun, and else an angle. */
float casters_width(const Lamp *lamp, const Instance *instance);
