#include "techniques/techniques.h"

#include "scene/tone_map.h"
#include "techniques/indirect/probes/probes.h"
#include "techniques/indirect/vpl/vpl.h"
#include "techniques/post/user_pass.h"
#include "techniques/shading/hatching/hatching.h"
#include "techniques/shading/hybrid.h"
#include "techniques/shadow/shadow.h"

/* clang-format off */
const Type *const technique_types[] = {
    &shadow_map_type,
    &projective_type,
    &view_dependent_type,
    &shadow_plane_type,
    &cascaded_type,
    &custom_shadow_type,

    &phong_type,
    &gouraud_type,
    &wireframe_type,
    &hybrid_type,
    &hatching_type,
    &custom_shading_type,

    &vpl_type,
    &probes_type,

    &user_pass_type,
    &tone_map_type,

    NULL,
};
/* clang-format on */
