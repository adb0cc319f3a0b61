/* A model that is one list of faces, as OBJ, PLY and STL are, on its way into the document. */
#pragma once

#include "import/model_import.h"
#include "import/triangulate.h"

#define NO_INDEX UINT32_MAX

/* Places in the lists of Faces. All but the position may be NO_INDEX. */
typedef struct {
    uint32_t position, uv, normal, color;
} Corner;

typedef struct {
    uint32_t material; /* in the document */
    uint32_t group;    /* the smoothing group; 0 is flat */
} FaceStyle;

typedef struct {
    ARRAY(Position) positions;
    ARRAY(vec2s) uvs;
    ARRAY(vec3s) normals;
    ARRAY(vec4s) colors;
    bool by_vertex;  /* all faces have material 0, and each list that is not empty follows the positions */
    bool has_groups; /* they decide the normals that the file does not give */

    ARRAY(Corner) face;      /* the one being read */
    ARRAY(uint32_t) indices; /* the triangles, as positions if `by_vertex`, */
    ARRAY(Corner) corners;   /* and otherwise as corners, */
    ARRAY(FaceStyle) styles; /* with a style for each triangle */
    Outline outline;
} Faces;

static inline size_t faces_triangles(const Faces *faces) { return (faces->indices.count + faces->corners.count) / 3; }

/* Rounds a number's whole part and its fraction apart, as Assimp does. A float stays as it is. The keys of stored
 * transfers depend on every bit of a mesh, so text must keep giving the same floats. */
static inline float faces_float(double value) {
    double whole = trunc(value);
    return whole == value || !(fabs(value) <= FLT_MAX) ? (float)value : (float)whole + (float)(value - whole);
}

/* Adds the triangles of `face`, whose positions must have been read, and empties it. */
bool faces_end_face(Import *import, Faces *faces, FaceStyle style, Error *error);

/* Makes the document's one node and mesh. The document must have its materials. */
bool faces_finish(Import *import, Faces *faces, Error *error);

/* faces_smooth.c: gives each corner without a normal the one that its smoothing group calls for. */
bool faces_smooth(Faces *faces, const vec3s *positions, Error *error);

void faces_free(Faces *faces);
