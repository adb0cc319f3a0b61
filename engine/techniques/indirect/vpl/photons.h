/* The light that reflective shadow maps cannot find: that of emitters, and of every bounce after the first. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

/* Adds photons on both sides of the emissive triangles of the static objects, or of the moving ones. */
bool photons_emit(const Snapshot *scene, bool moving, VplSet *set, Error *error);

typedef struct {
    const SeenPoints *seen; /* more paths start near these, and its rays are what they meet */
    int paths;
    double bounces; /* the most for each path, and may be infinite */
    float share;    /* of the texels' flux that is sent on */
} PhotonPaths;

/* Sends the light of the set's texels on, on all cores, and adds a photon wherever it lands. */
bool photons_follow(Frame *frame, const PhotonPaths *paths, VplSet *set, Error *error);

double texels_brightness(const VplSet *set);
