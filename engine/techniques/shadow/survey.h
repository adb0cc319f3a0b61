/* A coarse look at what the camera sees, by a small grid of rays, to learn where a map's texels are needed. */
#pragma once

#include "techniques/shadow/shadow.h"

enum { SURVEY_COLUMNS = 32, SURVEY_ROWS = 20, SURVEY_POINTS = SURVEY_COLUMNS * SURVEY_ROWS };

typedef struct {
    vec3s position;
    float distance; /* a pixel's side there, in world units */
    float edges;    /* shadow edges found beside it, per unit of length */
    const Instance *instance;
    bool shadowed;
} SurveyPoint;

/* The points that are seen and face the light. */
typedef struct {
    SurveyPoint points[SURVEY_POINTS];
    int count;
    bool saw_all; /* else there are moving objects, which its rays pass through */
} Survey;

/* Looks at the static objects alone, so that a moving one does not make every shadow shimmer, unless moving ones fill
 * much of the view. */
bool survey_take(Frame *frame, const Lamp *lamp, Survey *survey, Error *error);
