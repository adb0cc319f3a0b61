/* Simplified copies of a mesh's parts, for maps too coarse to show the difference. */
#pragma once

#include "scene/mesh.h"

enum { MOST_STAND_INS = 12 };

/* Ever coarser. Each mesh has one part, and only its positions mean anything. */
typedef struct {
    Mesh *meshes[MOST_STAND_INS];
    float errors[MOST_STAND_INS]; /* how far each strays from the part, in the mesh's units */
    int count;
    bool made;
} StandIns;

/* They are made when first asked for, and last as long as the mesh. */
const StandIns *stand_ins_of(Mesh *mesh, const Part *part, Error *error);
