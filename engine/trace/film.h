/* Where samples are summed. They go by turns to four replicates, each an estimate of the image. Their mean
 * is the image, and their spread gives its noise. The variance of single samples would not, since low-discrepancy
 * samples cancel each other's errors. */
#pragma once

#include "trace/lit_points.h"

enum { FILM_REPLICATES = 4 };

typedef struct {
    Shared shared;
    Image *exact;     /* the part of each pixel in which no random number matters */
    vec3s *sums;      /* of the rest: each pixel's replicates in a row. NULL if there is no rest */
    int *row_samples; /* how many each row's pixels have had, in all replicates */
    /* If not 0, a power of two: the replicates are four runs of this length from one sequence, and are all traced to
     * their ends. Together they are then spread more evenly than independent ones. */
    int run_length;
    LitPoints lit[FILM_REPLICATES];
    int lit_for;          /* they serve the rows that are being brought up to this many samples */
    _Atomic bool gave_up; /* some path was cut off while it was still bright */
} Film;

/* Free it with shared_release. */
Film *film_new(int width, int height, Error *error);

/* The estimated `relative` error of the image against the converged one, over the rows that have samples. */
float film_noise(const Film *film);

/* The mean so far, with its noise. */
Image *film_image(const Film *film, Error *error);
