#include "render/techniques.h"

#include "render/shadow/shadow.h"

/* clang-format off */
const Type *const technique_types[] = {
    &shadow_map_type,

    &phong_type,
    &gouraud_type,
    &wireframe_type,
    &custom_shading_type,

    NULL,
};
/* clang-format on */
