#include "trace/footprint.h"

#include "base/mipmap.h"
#include "scene/view.h"

bool footprint_prepare(const Snapshot *snapshot, Error *error) {
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            Surface surface = instance_surface(instance, &instance->mesh->parts.items[p]);
            for (int map = 0; map < MAP_COUNT; map++)
                if (surface.maps[map] && !mipmap_make(surface.maps[map], surface_map_is_cutout(&surface, map), error))
                    return false;
        }
    }
    return true;
}

/* How the UVs change as the ray moves by a step of the picture: Igehy's ray differential, on the triangle's plane. */
static vec2s uv_step(const View *view, vec2s at, vec2s step, const Hit *hit) {
    vec3s origin, direction, corners[3];
    view_ray(view, at, &origin, &direction);
    vec3s aside = along(glms_vec3_scale(view->right, step.x * view->half_size.x), view->up, step.y * view->half_size.y);
    if (!view->orthographic) aside = glms_vec3_scale(aside, hit->distance);
    vec3s moved = along(aside, direction, -glms_vec3_dot(aside, hit->face) / glms_vec3_dot(direction, hit->face));
    instance_corners(hit->instance, hit->triangle, corners);
    vec3s a = glms_vec3_sub(corners[1], corners[0]), b = glms_vec3_sub(corners[2], corners[0]);
    float area = glms_vec3_dot(glms_vec3_cross(a, b), hit->face);
    float u = glms_vec3_dot(glms_vec3_cross(moved, b), hit->face) / area,
          v = glms_vec3_dot(glms_vec3_cross(a, moved), hit->face) / area;
    return triangle_uv(hit->instance->mesh, hit->triangle, VEC3(-u - v, u, v));
}

void footprint_filter(const View *view, vec2s at, Hit *hit) {
    if (!hit->instance->mesh->has_uvs) return;
    Surface plain = instance_surface(hit->instance, hit->part);
    hit_shade(hit, &plain,
              (const vec2s[]){uv_step(view, at, VEC2(2.0 / view->width, 0), hit),
                              uv_step(view, at, VEC2(0, 2.0 / view->height), hit)});
}
