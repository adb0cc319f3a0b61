/* The settings and data that the stages of the VPL technique share. */
#pragma once

#include "rays/rays.h"
#include "render/frame.h"

typedef struct VplMethod VplMethod;

typedef struct {
    Thing thing;
    int variant, count, moving_count, size, map_size;
    double threshold, spacing, bounces;
    bool visibility, moving_visibility, cache, stand_ins;
    const VplMethod *method; /* follows from `variant` */
} VplSettings;

/* With `bounces`, rays carry the light on, find what matters to the view, and fill the VPLs' maps. */
static inline bool vpl_uses_rays(const VplSettings *settings) { return !isnan(settings->bounces); }

/* A virtual point light, which stands for a patch of lit surface. */
typedef struct {
    vec3s position, normal;
    vec3s flux;            /* that the whole patch reflects */
    vec3s eye;             /* of its map, just off the surface */
    float radius;          /* of the patch */
    float flatness;        /* 1 for a piece of a flat wall of like patches; 0 for one that is bent or stands out */
    float lit;             /* the share of the flux that no moving object keeps from it */
    uint32_t first, count; /* of its patch's texels */
    uint32_t centre;       /* the index of the texel nearest to the middle of the patch */
    bool unseen;           /* it lights nothing near the view, and is left out */
} Vpl;

/* How far a map's eye is from the surface, in radii of the patch. A stand-in may stray as far. */
#define VPL_LIFT 0.06f

static inline bool vpl_shines(const Vpl *vpl) { return vpl->lit > 0 && !vpl->unseen; }
static inline bool vpl_is_occluded(const Vpl *vpl) { return vpl->lit < 0.5f; }

enum { NO_FACE = UINT16_MAX };

/* A lit texel of a reflective shadow map; or a photon, which is a point of an emitter or one where a ray has landed. */
typedef struct {
    vec3s position, normal, flux;
    vec3s source; /* where its light first landed, which a moving object may hide from the lamp */
    float depth;  /* from the light, over the size of what the map shows */
    float area;
    uint16_t x, y, face; /* of its source; NO_FACE for an emitter's light */
    uint16_t vpl;        /* the index of the VPL whose patch holds it */
    bool photon;
} Texel;

static inline float texel_brightness(const Texel *texel) { return glms_vec3_hadd(texel->flux); }

/* One view from a lamp. */
typedef struct {
    int lamp, side;
    int stride; /* one in so many rows and columns became a Texel */
    vec3s position, right, up, forward;
    vec2s low, step; /* its corner and a texel's size: at distance 1, or in world units for a sun */
    int hole[4];     /* the texels that a finer face takes over: left, top, and one past the right and bottom */
    bool parallel;
    Image *shape; /* normal and depth, with the top row first; the normal is zero where there is nothing */
} LampFace;

/* The shadow maps of up to VPLS_A_PAGE VPLs, which at the usual size fill the largest texture that OpenGL promises. */
enum { VPLS_A_ROW = 16, VPLS_A_PAGE = 256 };

typedef struct {
    Texture base;                   /* with the static objects */
    Texture current;                /* with the moving ones too, once a map has seen one */
    uint64_t overlaid[VPLS_A_PAGE]; /* a hash of the moving objects in each map, or 0 */
} MapPage;

static inline const Texture *page_texture(const MapPage *page) {
    return page->current.id ? &page->current : &page->base;
}

enum { MOST_SEEN_POINTS = 512 };

/* Points of the static surfaces in the picture and around the camera, for which the VPLs are chosen. */
typedef struct {
    const Rays *rays;
    vec3s positions[MOST_SEEN_POINTS], normals[MOST_SEEN_POINTS];
    int count, in_picture; /* those in the picture come first */
    vec3s eye;
    float reach; /* their typical distance from it */
} SeenPoints;

/* The VPLs on the static objects, or those on the moving ones. */
typedef struct {
    ARRAY(LampFace) faces;
    ARRAY(Texel) texels;
    ARRAY(Vpl) vpls;
    ARRAY(MapPage) pages; /* none without visibility */
    int map_size;
    double threshold;            /* of the published quadtree: the variance at which a node was split, */
    int leaf_side;               /* and the side of the smallest leaves that it allowed, in texels */
    const SeenPoints *seen;      /* NULL if the VPLs are chosen without regard to the camera */
    Texture shape, color, depth; /* what the faces are drawn into */
} VplSet;

typedef struct {
    vec3s position, forward;
} Pose;

typedef struct {
    VplSet fixed, moving;
    StaticRays rays;
    SeenPoints seen;
    Pose last_pose, judged_pose;    /* of the camera: in the last frame, and when the static VPLs were last judged */
    double first_flux;              /* that the static objects emit, or reflect straight from the lamps */
    float coarseness;               /* of the static VPLs, in the picture that they were made for */
    uint64_t fixed_key, moving_key; /* hashes of what each set was made from */
} Bounce;

/* All that differs between the paper's algorithm and ours. */
struct VplMethod {
    /* Fills the set's VPLs from its texels, and reorders the texels so that those of each VPL are together. */
    bool (*cluster)(const Snapshot *scene, const VplSettings *settings, bool moving, VplSet *set, Error *error);
    /* The share of a static VPL's flux that the moving objects let through, given the texels of its patch. */
    float (*lit_share)(const Bounce *bounce, const Vpl *vpl, const Texel *texels, size_t count);
    const char *static_emitter, *moving_emitter; /* defines that choose a VPL's falloff in vpl_gather.frag */
    int widest_spacing;                          /* of the gather's points, in pixels, unless `spacing` is given */
    bool insets;                                 /* a small model on a wide floor gets a finer reflective map */
    bool shrinks_near_occluders;                 /* small moving objects beside a VPL are drawn smaller in its map */
    bool skips_unaffected_maps;                  /* moving objects are drawn only into lit maps that may see them */
    bool stand_ins;                              /* the default of that setting */
};
