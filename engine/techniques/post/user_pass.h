/* ms.pass: a script's own fragment shader, over the picture or over the scene as a light or a camera sees it. */
#pragma once

#include "render/pass_list.h"
#include "render/user_uniforms.h"

typedef struct {
    Thing thing;
    const char *fragment;
    const List *reads, *writes;
    const Thing *draws;
    double scale, size;
    UserUniforms uniforms;
} UserPass;

extern const Type user_pass_type;

Names user_pass_writes(const UserPass *pass);

typedef enum { BEFORE_SHADING, AFTER_SHADING } Stage;

/* Adds those of the scene's passes that belong to a stage. */
bool user_passes_declare(Frame *frame, PassList *list, Stage stage, Error *error);
