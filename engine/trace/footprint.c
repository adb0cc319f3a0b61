#include "trace/footprint.h"

#include "base/mipmap.h"
#include "scene/view.h"

bool footprint_prepare(const Snapshot *snapshot, Error *error) {
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        for (size_t p = 0; p < instance->mesh->parts.count; p++) {
            Image *texture = instance_surface(instance, &instance->mesh->parts.items[p]).texture;
            if (texture && !mipmap_make(texture, error)) return false;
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
    const Image *texture = hit->surface.texture;
    if (!texture) return;
    vec2s size = VEC2(texture->width, texture->height);
    float texels = MAX(glms_vec2_norm(glms_vec2_mul(uv_step(view, at, VEC2(2.0 / view->width, 0), hit), size)),
                       glms_vec2_norm(glms_vec2_mul(uv_step(view, at, VEC2(0, 2.0 / view->height), hit), size)));
    if (!(texels > 1)) return;
    const Mesh *mesh = hit->instance->mesh;
    vec4s pattern =
        mipmap_sample(texture, triangle_uv(mesh, hit->triangle, hit->weights), hit->surface.wrap, log2f(texels));
    pattern = glms_vec4_mul(pattern, triangle_color(mesh, hit->triangle, hit->weights));
    hit->surface.color = glms_vec3_mul(instance_surface(hit->instance, hit->part).color, glms_vec3(pattern));
}
