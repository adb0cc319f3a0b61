/* The light on baked vertices: the dot products of their transfer with the sky's harmonics. */
#pragma once

#include "render/frame.h"
#include "techniques/sky/bake_data.h"
#include "techniques/sky/sky_harmonics.h"

/* One object of a bake, as it is turned in the world. */
typedef struct {
    const Bake *bake;
    const BakedObject *object;
    mat3s world_from_bake;
} PlacedBake;

/* Fills two texels for each vertex, its front and then its back. */
void vertex_light_on_cpu(vec4s *texels, const PlacedBake *placed, const SkyLight *light);

/* The same for a bake that is on the GPU. It draws them into a table, from index `start` on. */
bool vertex_light_on_gpu(Frame *frame, const Texture *table, size_t start, const PlacedBake *placed,
                         const SkyLight *light, Error *error);
