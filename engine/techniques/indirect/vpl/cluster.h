/* From texels to VPLs: the patch of highest priority is split until there are enough, and each gets a VPL. */
#pragma once

#include "techniques/indirect/vpl/patch.h"

enum { MOST_CHILDREN = 4 };

typedef struct Clustering Clustering;

/* A variant supplies the three functions. */
struct Clustering {
    VplSet *set;
    const VplSettings *settings;
    bool moving;
    const void *context; /* the variant's own */
    /* Sets a patch's shape and priority. */
    void (*measure)(const Clustering *clustering, Patch *patch);
    /* The children start empty, and any may stay so. */
    void (*split)(const Clustering *clustering, Patch patch, Patch children[MOST_CHILDREN]);
    Vpl (*make_vpl)(const Clustering *clustering, const Patch *patch);
};

/* Puts the eye of a VPL's map over its central texel. */
void vpl_place_eye(const VplSet *set, Vpl *vpl);

/* Fills the set's VPLs, and reorders its texels. */
bool cluster_texels(const Clustering *clustering, Error *error);
