/* Bounce light from virtual point lights (VPLs) whose shadow maps are cached, after Zheng, Oh and Paik,
 * "A Scalable Global Illumination Algorithm for Animated Graphics". */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

extern const Type vpl_type;

/* NULL if the last frame had no VPL. */
const Bounce *bounce_of(const Frame *frame);
