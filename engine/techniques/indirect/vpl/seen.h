/* How much the light of a surface matters to what the camera sees. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

void seen_find(SeenPoints *seen, const Snapshot *scene, const Rays *rays);

/* An estimate of the error at the seen points, for a unit of flux, if one VPL of this size stands for the texels. */
double seen_error(const SeenPoints *seen, const Texel *texels, size_t count, float size);

/* The middle of a patch may be hidden from the seen points while the rest is not, or the other way round, as when a
 * patch runs behind a lampshade. This moves or scales each VPL to make up for that, and marks those that
 * walls hide from every point as unseen. */
bool seen_balance(VplSet *set, Error *error);

/* The size of a set's VPLs over their distance from the picture's points, averaged over the light that they send. */
float seen_coarseness(const SeenPoints *seen, const VplSet *set);

/* Call once a frame. Whether the static VPLs, made for an earlier view, are to be made again for this one. */
bool seen_needs_other_vpls(Bounce *bounce, const Snapshot *scene, const Rays *rays);
