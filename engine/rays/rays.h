/* Rays against a snapshot, with its cut-outs. Queries may come from any thread. */
#pragma once

#include "scene/contact.h"

typedef struct Rays Rays;

typedef enum {
    RAY_CAMERA, /* passes through the back of a one-sided surface */
    RAY_LIGHT,  /* passes through objects that cast no shadow */
} RayKind;

typedef struct {
    const Instance *instance;
    const Part *part;
    uint32_t triangle;
    float distance; /* in lengths of the ray's direction */
    vec3s position;
    vec3s weights;   /* of the triangle's corners */
    vec3s face;      /* the triangle's normal, on the side that was hit */
    vec3s normal;    /* the smooth one, on that side too */
    float slack;     /* a ray that leaves must start this far off the triangle */
    Surface surface; /* with its maps and the vertices' colours applied */
    float occlusion; /* by its map */
} Hit;

/* Takes all instances, or those that `wanted` accepts. The snapshot must outlive the result. */
Rays *rays_new(const Snapshot *snapshot, bool (*wanted)(const Instance *), Error *error);

/* The casters alone, for RAY_LIGHT alone: slower to make and quicker to trace. */
Rays *rays_of_casters(const Snapshot *snapshot, Error *error);
void rays_free(Rays *rays);

/* The objects that are not marked as moving, in a scene that is quick to trace. It starts zeroed. */
typedef struct {
    Rays *rays;
    uint64_t key;
} StaticRays;

/* Builds it again only if those objects have changed. The result serves until the snapshot does. */
const Rays *rays_of_static(StaticRays *kept, const Snapshot *snapshot, Error *error);

/* All instances, in a scene that the process keeps until it is asked for another of its kind. With `for_many` it is
 * slower to make and quicker to trace. Do not free it. */
const Rays *rays_shared(const Snapshot *snapshot, bool for_many, Error *error);

/* Exchanges the scenes that rays_shared keeps for a spare set. Call it before and after work that interrupts another
 * user of rays_shared, whose scene then stays valid. */
void rays_swap_shared(void);

/* The first surface between two distances. */
bool rays_hit(const Rays *rays, RayKind kind, vec3s origin, vec3s direction, float near, float far, Hit *hit);

typedef struct {
    uint32_t instance, part, triangle; /* by their places in the snapshot and the mesh */
} TriangleId;

/* Describes a point of a triangle as if a ray had hit it. False in a hole. */
bool rays_point(const Rays *rays, TriangleId id, vec3s weights, vec3s seen_from, Hit *hit);

/* Fills the hit's normal, surface and occlusion from those of its part. `steps` is NULL for the maps at one point, or
 * else how the UVs change over a pixel, across and up; the maps must then have their mipmaps. */
void hit_shade(Hit *hit, const Surface *plain, const vec2s *steps);

/* What the vertices give at a point of a triangle. */
vec2s triangle_uv(const Mesh *mesh, uint32_t triangle, vec3s weights);
vec4s triangle_color(const Mesh *mesh, uint32_t triangle, vec3s weights);
bool triangle_has_hole(const Mesh *mesh, const Surface *surface, uint32_t triangle, vec3s weights);

/* How far the first caster is, in lengths of the direction; infinity if there is none. */
float rays_distance(const Rays *rays, vec3s origin, vec3s direction);

/* Whether a caster lies within this distance. */
bool rays_blocked(const Rays *rays, vec3s origin, vec3s direction, float far);

/* The part of the way between two points that rays_blocked_between tests. */
#define ALMOST_ALL_THE_WAY (1 - 2 * ROUNDINGS * FLT_EPSILON)

/* Whether a caster lies between two points, each of which is clear of any surface. */
bool rays_blocked_between(const Rays *rays, vec3s from, vec3s to);

enum { PACKET_RAYS = 16 };

/* Directions that lie close together. */
typedef struct {
    float x[PACKET_RAYS], y[PACKET_RAYS], z[PACKET_RAYS];
} Packet;

/* Traces the rays whose weight is above 0, and zeroes the weights of those that meet a caster. */
void rays_mask_packet(const Rays *rays, vec3s origin, const Packet *packet, float weights[PACKET_RAYS]);

/* How far each ray goes before it meets a caster, in lengths of its direction; infinity if it meets none. */
void rays_measure_packet(const Rays *rays, vec3s origin, const Packet *packet, float distances[PACKET_RAYS]);

/* Rays that start and run close together, each from its own origin. */
typedef struct {
    vec3s origins[PACKET_RAYS], directions[PACKET_RAYS];
    int count;
} Bundle;

/* As rays_hit for each ray, but without a hit's normal, surface and occlusion. A miss has no instance. */
void rays_hit_bundle(const Rays *rays, RayKind kind, const Bundle *bundle, float near, float far, Hit *hits);

/* As rays_blocked for each ray. */
void rays_block_bundle(const Rays *rays, const Bundle *bundle, float far, bool *blocked);

static inline vec3s hit_exit(const Hit *hit) { return along(hit->position, hit->face, hit->slack); }
