/* The VPLs' shadow maps. Each is a square that holds a hemisphere, as the four upper faces of an octahedron seen from
 * above. Each face is a plain perspective view, so that long triangles stay straight. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

/* The near plane, in radii of the VPL's patch. A map holds 1 - VPL_NEAR / (|x| + |y| + z). */
#define VPL_NEAR 0.01f

/* From the world to the space of a VPL's map: its eye is at 0, its normal along z, and its radius 1. */
void vpl_rows(const Vpl *vpl, vec4s rows[3]);

/* Makes the set's maps, of the static objects: by these rays, or if they are NULL by drawing. */
bool maps_draw_static(Frame *frame, const VplSettings *settings, const Rays *rays, VplSet *set, Error *error);

/* Brings the moving objects in them up to date. */
bool maps_draw_moving(Frame *frame, const VplSettings *settings, VplSet *set, Error *error);

uint64_t maps_bytes(const VplSet *set);

/* Frees the pages from this one on. */
void maps_drop(VplSet *set, size_t first);
