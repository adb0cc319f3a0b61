/* Moving probes out of walls, and recording what each can see. */
#pragma once

#include "rays/rays.h"
#include "techniques/indirect/probes/probe_volume.h"

/* About how many rays the next two functions take. */
enum { PLACE_RAYS = 32, VISIBILITY_RAYS = 6 * (DEPTH_SIDE + 1) * (DEPTH_SIDE + 1) + 3 };

void probe_place(const ProbeVolume *volume, const Rays *rays, size_t index);

/* All probes must have their places. */
void probe_find_visibility(const ProbeVolume *volume, const Rays *rays, size_t index);

/* Chooses one of the probes around a hit that see it, if any does. A ray makes sure, so no light passes a wall. */
bool probe_for_hit(const ProbeVolume *volume, const Rays *rays, const Hit *hit, float random, size_t *chosen);

/* Whether over a fifth of the surfaces in view, by a few rays, are seen by no probe around them. */
bool probes_miss_view(const ProbeVolume *volume, const Rays *rays, const View *view);
