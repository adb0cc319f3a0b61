/* Writes one placed primitive as a record of triangles. */
#pragma once

#include "import/model_import.h"

typedef struct {
    const Primitive *primitive;
    size_t order;
    Placement mesh_from_primitive;
} PlacedPrimitive;

/* `mesh` says what all of the mesh's triangles have: its origin, and whether it has tangents or can be deformed. */
bool model_write_triangles(const Import *import, const PlacedPrimitive *placed, const ModelRecord *mesh, FILE *output,
                           Error *error);
