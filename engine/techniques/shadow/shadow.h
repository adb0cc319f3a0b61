/* Shadow maps. A technique only plans a map: it says how the world projects onto each of its tiles.
 * Drawing, caching, bias and filters are the same for all. */
#pragma once

#include "techniques/filter/filter.h"

enum { MOST_TILES = 6 };

/* The first member of every technique's settings. */
struct Shadow {
    Thing thing;
    int variant, size, kernel;
    OpenChoice filter;
    double bias;
    bool fit;
};

#define SHADOW_FIELDS                                                                                                  \
    FIELD(INTEGER, Shadow, size, .initial = 1024, .min = 16, .max = LIMIT_MAP_SIDE,                                    \
          .help = "the map's width and height in texels; cascades and a point light's faces share them"),              \
        FIELD(CHOICE, Shadow, filter, .initial = DEFAULT_FILTER, .choices = filter_names, .family = "filter",          \
              .help = "how the map is turned into a shadow's edge, which may be hard, soft or exact"),                 \
        FIELD(INTEGER, Shadow, kernel, .initial = 3, .min = 1, .max = 33,                                              \
              .help = "the width in texels over which \"pcf\", \"vsm\", \"evsm\" and \"moments\" soften an edge; for " \
                      "\"pcf\", 1 and 2 are one bilinear lookup. \"traced\" sends 20 times this many rays for each "   \
                      "pixel of a penumbra"),                                                                          \
        FIELD(NUMBER, Shadow, bias, OPTIONAL, NOT_NEGATIVE,                                                            \
              .help = "how far a point is moved toward the light, in world units, so that it does not shadow itself; " \
                      "it is automatic unless given"),                                                                 \
        FIELD(BOOLEAN, Shadow, fit, .initial = true,                                                                   \
              .help = "spends all texels on the shadows that the camera can see; false covers the whole scene, so "    \
                      "that edges hold still as the camera moves")

typedef struct {
    mat4s clip_from_world; /* depth must grow away from the light */
    int rectangle[4];      /* x, y, width and height, in texels */
    float margin;          /* texels at its edges that only serve the filter */
    float texel_area;      /* as the light sees it, where w is 1; of tiles that hold a point, the finest serves it */
    float depth_in_texels; /* a sun's whole range of depth, where its texels are finest; 0 if unknown */
    vec2s fade;            /* if tiles go by depth: between these depths in view, the next takes over */
    mat3s clip_from_face;  /* the homography of the light's image plane, crop included */
    vec4s axis;            /* the depth of the face that it looks through */
    vec2s depths;          /* the least and the greatest of that which it must tell apart */
    vec4s plane;           /* its shadow plane, or zero */
} Tile;

typedef struct {
    float along_light;   /* receivers move this far toward the light */
    float depth;         /* and this far in the map's depth */
    float follows_slope; /* 1 if each tap also allows for the receiver's slope */
    float caster_slope;  /* casters move back by their slope over this many texels */
    float back_faces;    /* faces turned away are drawn this much nearer */
} Bias;

/* Of the family "shadow". */
typedef struct {
    bool (*plan)(Frame *frame, ShadowMap *map, Error *error);
    Image *(*picture)(const ShadowMap *map, Error *error); /* NULL shows the depths */
} ShadowHooks;

struct ShadowMap {
    /* Set before a technique plans; it may change them. */
    const Lamp *lamp;
    const Shadow *shadow;
    int light; /* the lamp's index */
    Filter filter;
    Bias bias;
    bool steady;                     /* the tiles do not follow the camera, so static casters are worth keeping */
    bool hugs_casters;               /* though steady, it covers only the surroundings of the casters */
    PartFilter *wanted;              /* which casters to draw, given this map; NULL for all */
    const Instance *ground_instance; /* with this part, the widest surface that cannot shadow itself, or NULL */
    const Part *ground;
    bool ground_shadows_nothing;
    bool draws_all;          /* no caster is culled, as in the published methods */
    bool interpolates_depth; /* it stores the vertices' z / w, interpolated like any other value of theirs */
    bool shadows_ambient;    /* ambient light reaches only what this light does */

    /* The plan. It is still the last frame's when a technique is called, and no tile means no shadow. */
    Tile tiles[MOST_TILES];
    int tile_count;
    bool by_depth;
    GLenum format; /* of its depths */

    const ShadowHooks *hooks; /* of `shadow`, which may be gone once the frame is drawn */
    uint64_t content;         /* a hash of the light, the settings and the casters */
    uint64_t drawn, static_drawn;
    Texture depth, static_depth;

    const Tile *drawing; /* while casters are drawn */

    const Filter *filter_row; /* whose state this is */
    void *filter_state;
};

extern const Type shadow_map_type, projective_type, view_dependent_type, shadow_plane_type, cascaded_type,
    custom_shadow_type;

/* Finds the faults of the lamps' filters, and draws nothing. */
bool shadows_check(Frame *frame, Error *error);

/* Plans and draws the maps of the first `count` lamps. */
bool shadows_draw(Frame *frame, int count, Error *error);

/* NULL if the lamp had no map in the last frame. */
const ShadowMap *shadow_map_of(const Frame *frame, int lamp);

/* The plan of ms.shadow.map's improved variant, on which others fall back. */
void shadow_plan_plain(const Frame *frame, ShadowMap *map);

/* The technique's own picture of the map, or else its depths in greys, with the nearest caster black and empty texels
 * white. */
Image *shadow_picture(const ShadowMap *map, Error *error);

/* The corners of what a tile covers of the scene: the near four, then the far four. */
void tile_corners(const Tile *tile, Box scene, vec3s corners[8]);
