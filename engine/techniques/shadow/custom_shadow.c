/* ms.shadow.custom: one tile, aimed by a function of the script, which has been called before the frame. */
#include "techniques/shadow/region.h"

static bool plan(Frame *frame, ShadowMap *map, Error *error) {
    const double(*rows)[4] = map->lamp->light->clip_from_world, *origin = frame->scene->origin;
    if (!map->lamp->light->has_projection) {
        shadow_plan_plain(frame, map);
        return true;
    }
    /* A projection and its multiples are the same, so it is scaled to keep its determinant within a float. */
    double moved[4][4], largest = DBL_MIN;
    for (int row = 0; row < 4; row++) {
        memcpy(moved[row], rows[row], sizeof moved[row]);
        for (int axis = 0; axis < 3; axis++) {
            moved[row][3] += rows[row][axis] * origin[axis];
            largest = MAX(largest, fabs(rows[row][axis]));
        }
    }
    tiles_lay_out(map, 1);
    Tile *tile = &map->tiles[0];
    tile->margin = 0;
    for (int i = 0; i < 16; i++) tile->clip_from_world.raw[i % 4][i / 4] = (float)(moved[i / 4][i % 4] / largest);
    return isnormal(glms_mat4_det(tile->clip_from_world)) ||
           FAIL(error, "the matrix that 'projection' returned has no inverse");
}

const Type custom_shadow_type = {
    .name = "shadow.custom",
    .family = "shadow",
    .size = sizeof(Shadow),
    .hooks = &(const ShadowHooks){.plan = plan},
    .help = "A shadow map with a projection that you write, and the built-in filters and bias.",
    .fields =
        FIELDS(SHADOW_FIELDS,
               SCRIPT_FIELD(FUNCTION, projection, .none = "nil", .signature = "fun(view: ms.ShadowView): number[][]",
                            .help = "returns `clip_from_world` as four rows of four, with depth growing away from the "
                                    "light; a plain map when absent"), ),
};
