/* The places where a light's shadows can begin or end: the casters' silhouette edges, and their cut-out triangles. */
#pragma once

#include "techniques/shadow/shadow.h"

/* Starts zeroed, and may be filled again and again. Positions are in the world. */
typedef struct {
    ARRAY(vec3s) lines, triangles;
} Silhouettes;

/* Of the casters that reach into any of the map's tiles. */
bool silhouettes_find(Silhouettes *found, const Snapshot *scene, const ShadowMap *map, Error *error);
void silhouettes_free(Silhouettes *found);
