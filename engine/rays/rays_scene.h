/* What a Rays holds. It is private to this folder. */
#pragma once

#include "rays/embree.h"
#include "rays/rays.h"

/* One part of one instance. */
typedef struct {
    Surface surface;
    const Part *part;
    const vec3s *positions; /* its mesh's vertices in the world; NULL if Embree has the mesh and a matrix */
    uint32_t instance;
    bool cut, casts;
} Piece;

struct Rays {
    const Snapshot *snapshot;
    RTCScene scene;
    ARRAY(Piece) pieces;    /* Embree numbers a geometry, or an instance, by its first piece */
    uint32_t *first_pieces; /* of each instance */
    vec3s *positions;
    bool filtered[2]; /* for each kind of ray, whether it passes through anything */
};

static inline const Piece *piece_hit(const Rays *rays, const struct RTCHit *hit) {
    return &rays->pieces.items[hit->geomID + (hit->instID[0] == RTC_INVALID_GEOMETRY_ID ? 0 : hit->instID[0])];
}

/* Embree's filter, which lets rays through holes, backs and objects that cast no shadow. */
void rays_filter(const struct RTCFilterFunctionNArguments *arguments);
