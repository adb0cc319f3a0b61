/* When a point lies on a surface, as far as floating-point numbers can tell. */
#pragma once

#include "scene/snapshot.h"

/* A coordinate's error in units of FLT_EPSILON: a half for each of the six operations, at most, between a vertex and
 * the test of a ray against its triangle. */
#define ROUNDINGS 3

/* How far rounding can move a point of a triangle along its unit normal, here or inside Embree. */
float contact_slack(const Instance *instance, uint32_t triangle, const vec3s corners[3], vec3s normal, vec3s point);

/* The same where Embree is given the corners themselves, and not a mesh and its matrix. */
float contact_slack_in_world(const vec3s corners[3], vec3s normal, vec3s point);

enum { MOST_CONTACTS = 4 };

/* The casters that a point lies on, to within rounding, as a lamp does on a ceiling or in a corner. */
typedef struct {
    vec3s point;
    vec3s steps[MOST_CONTACTS]; /* along each one's normal, just far enough to leave it */
    int count;
} Contacts;

Contacts contacts_find(const Snapshot *snapshot, vec3s point);

/* The point, moved off those surfaces to the side where another lies. */
vec3s contacts_exit(const Contacts *contacts, vec3s toward);
