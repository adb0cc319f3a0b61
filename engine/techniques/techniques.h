/* What a technique in each slot must supply, and the list of them all. For shadows see shadow/shadow.h. */
#pragma once

#include "render/draw.h"

/* Of the family "shading". Its shaders find their way to the light through shaders/lighting.glsl. */
typedef struct {
    const char *vertex, *fragment;
    bool draws_terms; /* the "direct", "indirect" and "environment" outputs are its own, and not Phong shading's */
    bool encodes;     /* its fragment shader writes through shaders/render/display.glsl */

    /* Both are optional. The first runs once a frame, after the lights are ready: it adds to the frame's inputs, and
     * may change the pass or draw into targets of its own. The second draws into the bound and cleared target in place
     * of draw_scene, once for each sample of anti-aliasing. */
    bool (*prepare)(Frame *frame, const Thing *shading, DrawPass *pass, Error *error);
    bool (*draw)(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error);
} ShadingHooks;

/* Of the family "indirect". */
typedef struct {
    void (*demand)(Frame *frame, const Thing *indirect); /* sets the frame's switches, before any shadow is drawn */
    bool (*prepare)(Frame *frame, const Thing *indirect,
                    Error *error); /* adds the inputs of shaders/techniques/indirect/vpl/bounce.glsl */
} IndirectHooks;

extern const Type phong_type, gouraud_type, wireframe_type, custom_shading_type;

/* Ends with NULL. */
extern const Type *const technique_types[];
