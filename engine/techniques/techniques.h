/* What a technique in each slot must supply, and the list of them all. For shadows see shadow/shadow.h. */
#pragma once

#include "render/draw.h"
#include "render/pass_list.h"

/* Of the family "shading". Its shaders find their way to the light through shaders/lighting.glsl. */
typedef struct {
    const char *vertex, *fragment;
    bool draws_terms; /* the "direct", "indirect" and "environment" outputs are its own, and not Phong shading's */
    bool encodes;     /* its fragment shader writes through shaders/render/display.glsl */

    bool unlit;     /* it needs no light from the sky */
    bool own_tones; /* see Requests */
    int samplers;   /* that it adds, at most */

    /* Optional. It sets the frame's requests, before any pass runs. */
    void (*request)(Frame *frame, const Thing *shading);

    /* Both are optional. The first runs once a frame, after the lights are ready: it adds to the frame's inputs, and
     * may change the pass or draw into targets of its own. The second draws into the bound and cleared target in place
     * of draw_scene, once for each sample of anti-aliasing. */
    bool (*prepare)(Frame *frame, const Thing *shading, DrawPass *pass, Error *error);
    bool (*draw)(Frame *frame, const Thing *shading, const DrawPass *pass, Error *error);
} ShadingHooks;

/* Of the family "indirect". It adds passes, the last of which writes BOUNCE_LIGHT: that one defines BOUNCE in the
 * frame's inputs, and fills SLOT_BOUNCE with a file that defines `vec3 slot_bounce_light(Point)`. */
typedef struct {
    void (*declare)(Frame *frame, PassList *list, const Thing *indirect);
} IndirectHooks;

/* What the passes of each slot write, and the shading reads. */
#define DIRECT_LIGHT "direct light"
#define BOUNCE_LIGHT "bounce light"
#define SKY_LIGHT "sky light"

/* Bounce light may write this too, if it shadows the sky. It then defines SKY_OCCLUDED, and fills SLOT_SKY with a file
 * that defines `vec3 slot_sky_light(Point)`. */
#define SKY_OCCLUSION "sky occlusion"

/* Adds the passes of the scene's techniques. */
bool techniques_plan(Frame *frame, PassList *list, Error *error);

extern const Type phong_type, gouraud_type, wireframe_type, custom_shading_type;

/* Ends with NULL. */
extern const Type *const technique_types[];
