/* Drawing the scene's instances: culled, grouped, and instanced where they share a mesh.
 * shaders/render/mesh.glsl declares the attributes and defines that a shader gets. */
#pragma once

#include "render/frame.h"

typedef bool PartFilter(const void *context, const Instance *instance, const Part *part);

/* The number that all triangles of a run share if they need none of their own. */
enum { UNNUMBERED = 1 };

/* Gives the number of the first of a run of triangles that is about to be drawn, for the uniform `first_triangle`.
 * Those that turn like `culled` in the target are not drawn: 1 is anticlockwise, -1 clockwise and 0 none. */
typedef uint32_t TriangleNumbers(void *context, const Instance *instance, const Part *part, uint32_t first,
                                 uint32_t count, int culled);

typedef struct {
    const Snapshot *scene; /* NULL is the frame's */
    const char *vertex, *fragment;
    const Inputs *inputs;
    mat4s clip_from_world; /* for the uniform of that name, and for culling */
    const mat4s *narrower; /* culls in its place, when only a part of the target is drawn; or NULL */
    PartFilter *wanted;    /* NULL takes all */
    const void *context;
    TriangleNumbers *number; /* or NULL */
    void *number_context;
    bool from_light;       /* only casters, both sides, and culled by the four side planes alone */
    bool shape_only;       /* surfaces matter only for their holes */
    bool keep_backs;       /* else the backs of solids are skipped when the eye is outside them */
    bool unculled;         /* from a light: what lies outside its view is submitted too */
    bool apart;            /* no two instances share a batch */
    const char *view_name; /* allows occlusion culling, which remembers under this name what was hidden; or NULL */
    Box eye;               /* holds the near plane; empty for a sun */
} DrawPass;

/* The `view_name` of passes that draw the camera's picture at its full size. */
#define CAMERA_VIEW "hidden from the camera"

/* Holds the camera's near plane. */
Box draw_eye_box(const Frame *frame);

/* A pass that looks through the scene's camera, with the frame's inputs. */
DrawPass draw_camera_pass(const Frame *frame, const char *vertex, const char *fragment);

/* Draws into the bound target. */
bool draw_scene(Frame *frame, const DrawPass *pass, Error *error);

/* A mesh's vertex array has this many attributes enabled. The later ones advance once for each instance. */
enum { FIRST_INSTANCE_ATTRIBUTE = 4, MESH_ATTRIBUTES = 13 };

/* One more for a mesh that has tangents, and then each vertex's position and normal before any pose. */
enum { TANGENT_ATTRIBUTE = MESH_ATTRIBUTES, REST_POSITION_ATTRIBUTE, REST_NORMAL_ATTRIBUTE };

/* Binds a mesh's vertex array, uploading it the first time. */
bool draw_bind_mesh(Mesh *mesh, Error *error);
