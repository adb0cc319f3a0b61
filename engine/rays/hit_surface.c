/* What a surface's maps and vertices make of a point that a ray has hit; declared in rays.h. */
#include "base/mipmap.h"
#include "rays/rays.h"

static vec4s map_at(const Surface *surface, MapKind kind, vec2s uv, const vec2s *steps) {
    const Image *map = surface->maps[kind];
    vec2s size = VEC2(map->width, map->height);
    float texels =
        steps ? MAX(glms_vec2_norm(glms_vec2_mul(steps[0], size)), glms_vec2_norm(glms_vec2_mul(steps[1], size))) : 0;
    if (!(texels > 1) && surface->blocky)
        uv = VEC2((floorf(uv.x * size.x) + 0.5f) / size.x, (floorf(uv.y * size.y) + 0.5f) / size.y);
    return mipmap_sample(map, surface_map_is_cutout(surface, (int)kind), uv, surface->wrap,
                         texels > 1 ? log2f(texels) : 0);
}

/* On the front of the surface, which a mirrored instance turns the other way than its triangles. */
static vec3s front_normal(const Hit *hit) {
    const Instance *instance = hit->instance;
    vec3s normal = VEC3(0, 0, 0);
    for (int c = 0; c < 3; c++) {
        vec3s corner = mesh_corner(instance->mesh, hit->triangle, c)->normal;
        normal = along(normal, transform_normal(&instance->world_from_mesh, corner), hit->weights.raw[c]);
    }
    return glms_vec3_eq(normal, 0) ? hit->face : unit(instance->mirrored ? glms_vec3_negate(normal) : normal);
}

/* The ways in which u and v grow: from the file's tangents, or else from the triangle's own UVs. */
static void find_axes(const Hit *hit, vec3s front, vec3s *along_u, vec3s *along_v) {
    const Mesh *mesh = hit->instance->mesh;
    vec4s tangent = VEC4(0, 0, 0, 0);
    for (size_t c = 0; mesh->tangents.count && c < 3; c++)
        tangent = glms_vec4_muladds(mesh->tangents.items[mesh->indices.items[3 * (size_t)hit->triangle + c]],
                                    hit->weights.raw[c], tangent);
    if (!glms_vec3_eq(glms_vec3(tangent), 0)) {
        *along_u = glms_mat4_mulv3(hit->instance->world_from_mesh, glms_vec3(tangent), 0);
        *along_v = glms_vec3_scale(glms_vec3_cross(front, *along_u), hit->instance->mirrored ? -tangent.w : tangent.w);
        return;
    }
    vec3s p[3];
    instance_corners(hit->instance, hit->triangle, p);
    vec3s a = glms_vec3_sub(p[1], p[0]), b = glms_vec3_sub(p[2], p[0]);
    vec2s uv_a = triangle_uv(mesh, hit->triangle, VEC3(-1, 1, 0)),
          uv_b = triangle_uv(mesh, hit->triangle, VEC3(-1, 0, 1));
    float turn = glm_signf(uv_a.x * uv_b.y - uv_a.y * uv_b.x);
    *along_u = along(glms_vec3_scale(a, turn * uv_b.y), b, -turn * uv_a.y);
    *along_v = along(glms_vec3_scale(b, turn * uv_a.x), a, -turn * uv_b.x);
}

static vec3s mapped_normal(const Hit *hit, vec3s front, vec4s texel) {
    vec3s along_u, along_v;
    find_axes(hit, front, &along_u, &along_v);
    vec3s tangent = unit(along(along_u, front, -glms_vec3_dot(along_u, front))),
          bitangent = glms_vec3_cross(front, tangent);
    float scale = hit->surface.normal_scale, handedness = glms_vec3_dot(bitangent, along_v) < 0 ? -1 : 1;
    vec3s bent = along(along(glms_vec3_scale(front, 2 * texel.z - 1), tangent, scale * (2 * texel.x - 1)), bitangent,
                       scale * handedness * (2 * texel.y - 1));
    return glms_vec3_norm2(bent) > 1e-12f ? unit(bent) : front;
}

void hit_shade(Hit *hit, const Surface *plain, const vec2s *steps) {
    const Mesh *mesh = hit->instance->mesh;
    Surface *surface = &hit->surface;
    *surface = *plain;
    hit->normal = hit->face;
    hit->occlusion = 1;
    bool mapped = false;
    for (int i = 0; i < MAP_COUNT; i++) mapped |= surface->maps[i] != NULL;
    vec2s uv = mapped ? triangle_uv(mesh, hit->triangle, hit->weights) : VEC2(0, 0);
    if (!hit->part->faceted || surface->normal_map) {
        vec3s front = front_normal(hit);
        vec3s normal = surface->normal_map ? mapped_normal(hit, front, map_at(surface, MAP_NORMAL, uv, steps)) : front;
        hit->normal = glms_vec3_dot(front, hit->face) < 0 ? glms_vec3_negate(normal) : normal;
    }
    if (mesh->has_colors)
        surface->color = glms_vec3_mul(surface->color, glms_vec3(triangle_color(mesh, hit->triangle, hit->weights)));
    if (!mapped) return;
    if (surface->texture)
        surface->color = glms_vec3_mul(surface->color, glms_vec3(map_at(surface, MAP_COLOR, uv, steps)));
    if (surface->emission_map)
        surface->emission = glms_vec3_mul(surface->emission, glms_vec3(map_at(surface, MAP_EMISSION, uv, steps)));
    if (surface->occlusion_map)
        hit->occlusion += surface->occlusion_strength * (map_at(surface, MAP_OCCLUSION, uv, steps).x - 1);
    if (!surface->roughness_map) return;
    vec4s finish = glms_vec4_clamp(map_at(surface, MAP_ROUGHNESS, uv, steps), 0, 1);
    surface->roughness *= finish.y;
    surface->metallic *= finish.z;
}
