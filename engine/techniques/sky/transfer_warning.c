#include "techniques/sky/transfer_warning.h"

#define MUCH_HIDDEN 0.2f /* of all directions from a point */
#define FLAT 0.1f        /* ground is less high than this times its width */
#define NEGLIGIBLE 0.03f /* a box whose radius is less than this times its distance is not counted */

/* The solid angle of a rectangle from (0, 0) to (x, y), seen from a height over (0, 0). */
static float corner_angle(float x, float y, float height) {
    return atan2f(x * y, height * sqrtf(x * x + y * y + height * height));
}

/* The share of all directions from a point that meet a box. */
static float share_hidden(Box box, vec3s point) {
    float distance = box_distance(box, point), angle = 0;
    if (distance == 0) return 1;
    if (box_radius(box) < NEGLIGIBLE * distance) return 0;
    vec3s low = glms_vec3_divs(glms_vec3_sub(box.low, point), distance),
          high = glms_vec3_divs(glms_vec3_sub(box.high, point), distance);
    for (int axis = 0; axis < 3; axis++) {
        int u = (axis + 1) % 3, v = (axis + 2) % 3;
        float height = MAX(low.raw[axis], -high.raw[axis]);
        if (height > 0)
            angle += corner_angle(high.raw[u], high.raw[v], height) - corner_angle(low.raw[u], high.raw[v], height) -
                     corner_angle(high.raw[u], low.raw[v], height) + corner_angle(low.raw[u], low.raw[v], height);
    }
    return angle / (4 * GLM_PIf);
}

/* What a caster hides from the point of a baked object's bounds that is nearest to its middle. */
static float hidden_from(const Instance *receiver, const Instance *caster) {
    if (!receiver->baked || !caster->object->casts_shadow) return 0;
    vec3s middle = glms_vec3_center(caster->bounds.low, caster->bounds.high);
    return share_hidden(caster->bounds,
                        glms_vec3_minv(glms_vec3_maxv(middle, receiver->bounds.low), receiver->bounds.high));
}

/* Ground with baked = false is a backdrop that the script has chosen to leave out, as the paper does. */
static bool is_backdrop(const Instance *ground, const Instance *moving) {
    vec3s size = glms_vec3_sub(ground->bounds.high, ground->bounds.low);
    return !ground->baked && size.y < FLAT * MIN(size.x, size.z) &&
           2 * ground->bounds.low.y < moving->bounds.low.y + moving->bounds.high.y;
}

static bool meets_static(const Snapshot *scene, const Instance *moving) {
    float hidden = 0;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *other = &scene->instances.items[i];
        if (other->moving || is_backdrop(other, moving)) continue;
        hidden += hidden_from(moving, other);
        if (hidden > MUCH_HIDDEN || hidden_from(other, moving) > MUCH_HIDDEN) return true;
    }
    return false;
}

void transfer_warn_of_moving(Frame *frame) {
    const Snapshot *scene = frame->scene;
    for (size_t i = 0; i < scene->instances.count; i++) {
        const Instance *instance = &scene->instances.items[i];
        if (!instance->moving || !meets_static(scene, instance)) continue;
        frame_warn(frame, "moving and static objects do not hide the sky from each other under ms.prt, so both are too "
                          "bright where they are close; remove moving = true from any object that stays still");
        return;
    }
}
