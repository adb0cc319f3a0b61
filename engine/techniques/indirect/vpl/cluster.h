/* From texels to VPLs: a tree whose worst leaf is split until there are enough, with a VPL for each leaf. */
#pragma once

#include "techniques/indirect/vpl/vpl.h"

/* Fills the set's VPLs, and reorders its texels. */
bool cluster_texels(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error);
