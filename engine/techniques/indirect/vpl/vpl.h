/* Bounce light from virtual point lights (VPLs) whose shadow maps are cached, after Zheng, Oh and Paik,
 * "A Scalable Global Illumination Algorithm for Animated Graphics". */
#pragma once

#include "render/frame.h"

typedef struct {
    Thing thing;
    int variant, count, moving_count, size, map_size;
    double threshold, spacing;
    bool visibility, moving_visibility, cache, stand_ins;
} VplSettings;

extern const Type vpl_type;

/* It stands for a patch of lit surface. */
typedef struct {
    vec3s position, normal;
    vec3s flux;      /* that the whole patch reflects */
    vec3s eye;       /* of its map, just off the surface */
    float radius;    /* of the patch */
    float flatness;  /* 1 for a piece of a flat wall of like patches; 0 for one that is bent or stands out */
    float lit;       /* the share of the flux that no moving object keeps from it */
    uint32_t centre; /* its texel */
} Vpl;

/* How far a map's eye is from the surface, in radii of the patch. A stand-in may stray as far. */
#define VPL_LIFT 0.06f

static inline bool vpl_is_occluded(const Vpl *vpl) { return vpl->lit < 0.5f; }

/* A lit texel of a reflective shadow map. */
typedef struct {
    vec3s position, normal, flux;
    float depth; /* from the light, over the size of what the map shows */
    float area;
    uint16_t x, y, face;
    uint16_t vpl; /* whose patch it is in */
} Texel;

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
    Texture current;                /* with the moving ones too, once one has been in sight */
    uint64_t overlaid[VPLS_A_PAGE]; /* a hash of the moving objects in each map, or 0 */
} MapPage;

static inline const Texture *page_texture(const MapPage *page) {
    return page->current.id ? &page->current : &page->base;
}

/* The VPLs on the static objects, or those on the moving ones. */
typedef struct {
    ARRAY(LampFace) faces;
    ARRAY(Texel) texels;
    ARRAY(Vpl) vpls;
    ARRAY(MapPage) pages; /* none without visibility */
    int map_size;
    Texture shape, color, depth; /* what the faces are drawn into */
} VplSet;

typedef struct {
    VplSet fixed, moving;
    uint64_t fixed_key, moving_key; /* of what each was made from */
} Bounce;

/* NULL if the last frame had no VPL. */
const Bounce *bounce_of(const Frame *frame);

typedef enum { PICTURE_QUADTREE, PICTURE_MAPS, PICTURE_SCENE } VplPicture;

/* Of the last frame. */
Image *vpl_picture(const Frame *frame, VplPicture picture, Error *error);
