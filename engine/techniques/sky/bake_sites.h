/* Sites: the places inside triangles where a bake with bounces measures light. Vertices will not do in a building: most
 * lie in creases or inside other solids, where it is darker than on the faces, and each bounce would lose that much. */
#pragma once

#include "techniques/sky/bake_state.h"

#define MOSTLY_ENCLOSED 0.5f /* of a site's rays */

typedef struct {
    SamplePoint sample;
    uint32_t corners[3]; /* the points of its triangle, on its side */
    vec3s weights;       /* of the corners */
    float area;          /* twice what it stands for, over the square of the longest edge */
    vec3s spokes[3];     /* from it to the corners */
    bool cut_off[3];     /* a surface stands between it and that corner */
    bool buried;         /* inside a solid */
    int rays;            /* how many it traces for the bounces before the last */
    size_t first_link;   /* where what those rays met is kept */
    int link_count;
    float light;    /* roughly, the share of an even sky that reaches it */
    float direct;   /* roughly, the share of an even sky that reaches its corners without a bounce */
    float enclosed; /* the share of those rays that met the back of a surface, or one that all but touches the site */
} Site;

/* Which sites count at a point. Those that do not count still do where there is no other. */
typedef enum {
    WEIGH_ALL,
    WEIGH_CONNECTED, /* those that are not cut off from it, so that no light is passed through a wall */
    WEIGH_SHOWN,     /* nor are buried, so that the darkness inside a solid does not seep out */
} Weighing;

typedef struct {
    ARRAY(Site) list;
    size_t point_count;
    float longest_edge; /* of all triangles */
    Weighing weighing;
    float *masses; /* for each point, the sum of its sites' weights */
} Sites;

/* Gives both sides of every vertex a point, and both sides of every triangle one site or three. */
bool sites_place(Sites *sites, BakeState *state, Error *error);
void sites_free(Sites *sites);

/* A triangle may lie almost wholly inside a solid, as the top of a pillar does under an arch, with only a corner in the
 * open. So a point whose sites are all enclosed, and all cut off from it, gets one more site close beside it. */
bool sites_add_at_corners(Sites *sites, Error *error);

/* Call it before sites_average, and again after sites have been dropped or marked. */
void sites_weigh(Sites *sites, Weighing weighing);

/* Gives each point the weighted mean of the values at the sites around it, `size` numbers each. */
void sites_average(const Sites *sites, const float *at_sites, size_t size, float *at_points);

/* The same for three channels of transfer, but fitted so that interpolating the points comes closer to the sites. It
 * overwrites `at_sites`. */
bool sites_fit(Sites *sites, float *at_sites, size_t harmonics, float *at_points, Error *error);
