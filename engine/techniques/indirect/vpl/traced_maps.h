/* The VPLs' shadow maps of the static objects, filled by rays. They see the whole meshes, and draw no triangle. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

/* Fills a page's texture, which has its size already, with the maps of these VPLs. */
bool maps_trace(const Rays *rays, const Vpl *vpls, int count, int size, const Texture *page, Error *error);
