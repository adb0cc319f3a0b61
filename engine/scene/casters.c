#include "scene/casters.h"

float casters_width(const Lamp *lamp, const Instance *instance) {
    vec3s corners[8], middle = box_center(instance->bounds);
    bool sun = lamp->kind == LIGHT_DIRECTIONAL;
    for (int i = 0; i < 8; i++) {
        vec3s p = transform_point(&instance->world_from_mesh, box_corner(instance->mesh->bounds, i));
        vec3s offset = glms_vec3_sub(p, sun ? middle : lamp->position);
        corners[i] = sun ? along(offset, lamp->direction, -glms_vec3_dot(offset, lamp->direction)) : unit(offset);
    }
    float width = 0;
    for (int i = 0; i < 4; i++) width = MAX(width, glms_vec3_distance(corners[i], corners[7 - i]));
    return width;
}

Casters casters_of(const Snapshot *scene, const Lamp *lamp, const List *listed) {
    Casters casters = {.listed = listed};
    float widest = -1;
    for (size_t i = 0; !casters.listed && i < scene->instances.count; i++) {
        float width = casters_width(lamp, &scene->instances.items[i]);
        if (width <= widest) continue;
        widest = width;
        casters.ground = &scene->instances.items[i];
    }
    return casters;
}

bool casters_include(const Casters *casters, const Instance *instance) {
    if (!instance->object->casts_shadow) return false;
    for (size_t i = 0; casters->listed && i < casters->listed->count; i++)
        if (object_descends_from(instance->object, casters->listed->items[i])) return true;
    return !casters->listed && instance != casters->ground;
}
