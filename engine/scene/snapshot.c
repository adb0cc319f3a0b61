#include "scene/snapshot.h"

#include "base/hash.h"
#include "scene/indirect.h"
#include "scene/rig.h"
#include "scene/view.h"

/* An object with all that it inherits. */
typedef struct {
    const Object *object;
    Placement placement;
    bool visible, moving;
} Carried;

/* The walk up the parents ends early at `known`, so that a long chain costs no more than its length. */
static Carried carry(const Object *object, const Carried *known) {
    Carried result = {object, object_placement(object), object->visible, object->moving};
    for (const Object *parent = object->parent; parent; parent = parent == known->object ? NULL : parent->parent) {
        Carried outer = parent == known->object
                            ? *known
                            : (Carried){parent, object_placement(parent), parent->visible, parent->moving};
        result.placement = placement_compose(&outer.placement, &result.placement);
        result.visible &= outer.visible;
        result.moving |= outer.moving;
    }
    return result;
}

/* Leaves the matrix and the bounds without their translation, which is in `place`. */
static bool place_instance(Instance *instance, const Carried *carried, Error *error) {
    const Object *object = carried->object;
    Posed posed = {object->mesh, carried->placement, carried->moving};
    if (!rig_deform(object, &posed, error)) return false;
    *instance = (Instance){
        .object = object, .mesh = posed.mesh, .moving = posed.moving, .world_from_mesh = GLMS_MAT4_IDENTITY_INIT};
    instance->baked = object->baked && !instance_deforms(instance);
    const double *origin = posed.mesh->origin;
    for (int row = 0; row < 3; row++) {
        const double *a = posed.world_from_mesh.m[row];
        for (int column = 0; column < 3; column++)
            instance->world_from_mesh.raw[column][row] = (float)glm_clamp((float)a[column], -1e18f, 1e18f);
        instance->place[row] = a[0] * origin[0] + a[1] * origin[1] + a[2] * origin[2] + a[3];
    }
    const vec4s *axes = instance->world_from_mesh.col;
    instance->mirrored = glms_vec3_dot(glms_vec3_cross(glms_vec3(axes[0]), glms_vec3(axes[1])), glms_vec3(axes[2])) < 0;
    instance->bounds = box_transform(&instance->world_from_mesh, posed.mesh->bounds);
    return true;
}

/* Near the middle of the static objects, on a grid so coarse that it is 0 for a scene around the script's origin. */
static bool choose_origin(Snapshot *snapshot, Error *error) {
    double low[2][3], high[2][3];
    for (int i = 0; i < 6; i++) low[i / 3][i % 3] = -(high[i / 3][i % 3] = -INFINITY);
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        for (int axis = 0; axis < 3; axis++) {
            double from = instance->place[axis] + instance->bounds.low.raw[axis],
                   to = instance->place[axis] + instance->bounds.high.raw[axis];
            if (!(from >= -4 * LIMIT_COORDINATE && to <= 4 * LIMIT_COORDINATE))
                return FAIL(error, "an object reaches past the limit of %g units from the origin",
                            4 * LIMIT_COORDINATE);
            low[instance->moving][axis] = MIN(low[instance->moving][axis], from);
            high[instance->moving][axis] = MAX(high[instance->moving][axis], to);
        }
    }
    int set = low[0][0] > high[0][0];
    double size = 0;
    for (int axis = 0; axis < 3; axis++) size = MAX(size, high[set][axis] - low[set][axis]);
    double step = size > 0 ? exp2(ceil(log2(size)) + 2) : 0;
    for (int axis = 0; axis < 3; axis++)
        snapshot->origin[axis] = step > 0 ? round((low[set][axis] + high[set][axis]) / 2 / step) * step + 0.0 : 0;
    return true;
}

static uint64_t hash_look(const Instance *instance) {
    const Object *object = instance->object;
    const Material *material = object_material(object);
    uint64_t hash = hash_word(instance->mesh->shared.id << 3U,
                              object->casts_shadow + 2U * object->receives_shadow + 4U * object->baked);
    return material_hash(hash, material);
}

static void settle_instance(Snapshot *snapshot, Instance *instance) {
    vec3s shift = snapshot_point(snapshot, instance->place);
    instance->world_from_mesh.col[3] = glms_vec4(shift, 1);
    instance->bounds = (Box){glms_vec3_add(instance->bounds.low, shift), glms_vec3_add(instance->bounds.high, shift)};
    snapshot->bounds = box_union(snapshot->bounds, instance->bounds);
    uint64_t place = HASH(0, instance->world_from_mesh);
    instance->hash = hash_word(place, hash_look(instance));
    if (instance->moving) {
        snapshot->moving_hash = hash_word(snapshot->moving_hash, instance->hash);
        return;
    }
    snapshot->static_bounds = box_union(snapshot->static_bounds, instance->bounds);
    snapshot->static_hash = hash_word(snapshot->static_hash, instance->hash);
    snapshot->static_members = hash_word(snapshot->static_members, (uintptr_t)instance->object);
    snapshot->static_places = hash_word(snapshot->static_places, place);
}

/* A copy of a light with its points and direction in the world. A hidden parent puts it out. */
static Light light_in_world(const Light *light) {
    Light result = *light;
    if (!light->parent) return result;
    Carried parent = carry(light->parent, &(Carried){0});
    placement_apply(&parent.placement, light->position, 1, result.position);
    placement_apply(&parent.placement, light->target, 1, result.target);
    placement_apply(&parent.placement, light->direction, 0, result.direction);
    if (!parent.visible) result.intensity = 0;
    if (placement_determinant(&parent.placement) != 0) return result;
    /* A parent that is scaled to nothing leaves no direction, so the light keeps its own. */
    for (int axis = 0; axis < 3; axis++) {
        result.target[axis] = result.position[axis] + light->target[axis] - light->position[axis];
        result.direction[axis] = light->direction[axis];
    }
    return result;
}

static bool take_lamp(const Snapshot *snapshot, const Light *own, Lamp *lamp, Error *error) {
    const Light placed = light_in_world(own), *light = &placed;
    *lamp = (Lamp){.light = own, .shadow = light->shadow, .kind = light_kind(light), .cos_outer = -2, .cos_inner = -2};
    lamp->power = glms_vec3_scale(vec3_from(light->color), (float)light->intensity);
    if (lamp->kind == LIGHT_DIRECTIONAL) {
        lamp->direction = unit_of(light->direction[0], light->direction[1], light->direction[2]);
        lamp->radius = (float)tan(radians(light->angular_radius));
    } else {
        lamp->position = snapshot_point(snapshot, light->position);
        lamp->direction = VEC3(0, -1, 0);
        lamp->radius = (float)light->radius;
    }
    if (lamp->kind == LIGHT_SPOT) {
        lamp->direction = unit_of(light->target[0] - light->position[0], light->target[1] - light->position[1],
                                  light->target[2] - light->position[2]);
        if (glms_vec3_eq(lamp->direction, 0))
            return FAIL(error, "a spot light's 'position' and 'target' are the same point");
        lamp->angle = (float)radians(light->angle);
        lamp->cos_outer = (float)cos(radians(light->angle));
        lamp->cos_inner = (float)cos(radians(light->angle * (1 - light->softness)));
    }
    lamp->hash = hash_bytes(0, &lamp->kind, offsetof(Lamp, radius) + sizeof lamp->radius - offsetof(Lamp, kind));
    return thing_check(light->shadow, error);
}

bool snapshot_has_emitters(const Snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        for (size_t p = 0; p < instance->mesh->parts.count; p++)
            if (!glms_vec3_eq(instance_surface(instance, &instance->mesh->parts.items[p]).emission, 0)) return true;
    }
    return false;
}

static bool take_lights(Snapshot *snapshot, const Scene *scene, Output output, Error *error) {
    for (size_t i = 0; i < scene->lights.count; i++)
        if (!take_lamp(snapshot, scene->lights.items[i], &snapshot->lamps[snapshot->lamp_count++], error)) return false;
    bool ambient_given = thing_given(&scene->thing, scene->ambient);
    if (output != OUTPUT_COLOR) return true;
    snapshot->background = vec3_from(scene->background);
    if (ambient_given || !(scene->environment || scene->indirect)) snapshot->ambient = vec3_from(scene->ambient);
    snapshot->headlight = scene->lights.count == 0 && !scene->environment && !ambient_given &&
                          snapshot->instances.count > 0 &&
                          !(indirect_bounces(scene) > 0 && snapshot_has_emitters(snapshot));
    if (snapshot->headlight) {
        const View *view = &snapshot->view;
        vec3s direction = unit(along(along(view->forward, view->up, -0.6f), view->right, 0.3f));
        snapshot->lamps[snapshot->lamp_count++] = (Lamp){.direction = direction,
                                                         .power = VEC3(GLM_PI, GLM_PI, GLM_PI),
                                                         .cos_outer = -2,
                                                         .cos_inner = -2,
                                                         .hash = HASH(0, direction)};
    }
    return true;
}

bool snapshot_take(Snapshot *snapshot, const Scene *scene, Output output, int width, int height, Error *error) {
    *snapshot =
        (Snapshot){.scene = scene, .instances = snapshot->instances, .bounds = BOX_EMPTY, .static_bounds = BOX_EMPTY};
    snapshot->instances.count = 0;
    if (!ARRAY_RESERVE(snapshot->instances, scene->objects.count, error)) return false;
    Carried last_parent = {0};
    for (size_t i = 0; i < scene->objects.count; i++) {
        const Object *object = scene->objects.items[i];
        Carried carried = carry(object, &last_parent);
        if (object->is_parent) last_parent = carried;
        if (!object->mesh || !carried.visible) continue;
        if (!place_instance(&snapshot->instances.items[snapshot->instances.count], &carried, error)) return false;
        snapshot->instances.count++;
    }
    if (!choose_origin(snapshot, error)) return false;
    for (size_t i = 0; i < snapshot->instances.count; i++) settle_instance(snapshot, &snapshot->instances.items[i]);
    return thing_check(scene->shading, error) && thing_check(scene->indirect, error) &&
           thing_check(scene->environment, error) && thing_check(scene->transfer, error) &&
           view_of_camera(snapshot, width, height, error) && take_lights(snapshot, scene, output, error);
}

void snapshot_free(Snapshot *snapshot) {
    free(snapshot->instances.items);
    *snapshot = (Snapshot){0};
}
