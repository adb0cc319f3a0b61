/* The ground: a scene's widest surface on which the camera can see no shadow of its own. Every shadow in view then lies
 * in line with something else, so a map need not cover the rest of the ground. Where the ground shadows nothing else
 * in view either, it is not drawn, which spares most of a map's texels. Both conditions are checked in each frame. */
#pragma once

#include "techniques/shadow/shadow.h"

/* Sets the map's `ground`, `ground_instance` and `ground_shadows_nothing`. */
void ground_find(const Frame *frame, ShadowMap *map);

/* Whether an instance is a floor, a steeply lit terrain or a convex room around the lamp, with all other objects on
 * the lamp's side of it. Objects are judged by their middles against a terrain or a room. */
bool ground_is_under_all(const Snapshot *scene, const Lamp *lamp, const Instance *instance);
