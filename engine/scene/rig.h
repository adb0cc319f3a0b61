/* One import of a model: the objects that stand for its nodes, and their pose. */
#pragma once

#include "scene/model.h"

typedef struct {
    Object *object;
    double *weights;     /* of its morph targets */
    bool moved_by_clip;  /* the clip has set its object's `moving` */
    Mesh *posed;         /* its mesh as last deformed, or NULL */
    uint64_t posed_hash; /* of the joints and weights that gave that */
    uint64_t visit;      /* the last in which the next two were found */
    Placement model_from_node;
    bool moving;
} RigNode;

struct Rig {
    Shared shared;
    Model *model;
    Object *root;
    RigNode *nodes;
    double *weights;
    mat4s *matrices; /* room for those of any skin */
    uint64_t visit;
    const Clip *clip; /* the last posed, or NULL */
    bool switches[3]; /* the root's, as last handed down */
};

/* It borrows the objects, which must last as long as it is used. Free it with shared_release. */
Rig *rig_new(Model *model, Object *root, Error *error);

/* Makes an object stand for a node, at rest. */
void rig_bind(Rig *rig, size_t node, Object *object);

/* Gives the root's `casts_shadow`, `receives_shadow` and `baked` to the nodes that have not set their own. */
void rig_hand_down(Rig *rig);

/* Sets what the clip animates, and puts back at rest what only the last clip did. */
void rig_pose(Rig *rig, const Clip *clip, double time);

/* An object's mesh as it is drawn. The mesh lasts until the object is posed differently. */
typedef struct {
    Mesh *mesh;
    Placement world_from_mesh;
    bool moving;
} Posed;

/* Deforms `posed`, which starts as the object is without a pose, if it has a skin or morph targets. */
bool rig_deform(const Object *object, Posed *posed, Error *error);
