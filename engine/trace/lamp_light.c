#include "trace/lamp_light.h"

#include "base/random.h"

void lamp_light_start(LampLight *lamps, const Snapshot *snapshot, const Rays *rays) {
    *lamps = (LampLight){.snapshot = snapshot, .rays = rays};
    for (int i = 0; i < snapshot->lamp_count; i++)
        if (snapshot->lamps[i].kind != LIGHT_DIRECTIONAL)
            lamps->contacts[i] = contacts_find(snapshot, snapshot->lamps[i].position);
}

Incoming lamp_incoming(const Lamp *lamp, vec3s position) {
    if (lamp->kind == LIGHT_DIRECTIONAL) return (Incoming){glms_vec3_negate(lamp->direction), 1};
    vec3s offset = glms_vec3_sub(lamp->position, position);
    Incoming in = {unit(offset), 1 / MAX(glms_vec3_norm2(offset), 1e-24f)};
    float cosine = -glms_vec3_dot(in.direction, lamp->direction);
    if (cosine < lamp->cos_inner)
        in.falloff *= cosine > lamp->cos_outer ? glm_smoothstep(lamp->cos_outer, lamp->cos_inner, cosine) : 0;
    return in;
}

/* A point of the disc that lies below the horizon is drawn again. */
static vec3s way_to_disc(vec3s middle, float radius, vec3s face, vec2s square) {
    enum { MOST_DRAWS = 16 };
    vec3s across, up, way = middle;
    basis_around(unit(middle), &across, &up);
    uint64_t random = HASH(0, square);
    for (int i = 0; i < MOST_DRAWS; i++) {
        vec2s at = glms_vec2_scale(disc_point(i ? random_pair(&random) : square), radius);
        way = along(along(middle, across, at.x), up, at.y);
        if (glms_vec3_dot(way, face) > 0) break;
    }
    return way;
}

bool lamp_is_seen(const LampLight *lamps, int lamp, const Hit *hit, vec2s square) {
    const Lamp *source = &lamps->snapshot->lamps[lamp];
    if (!source->light || !hit->instance->object->receives_shadow) return true;
    bool sun = source->kind == LIGHT_DIRECTIONAL;
    vec3s start = hit_exit(hit), end = sun ? start : contacts_exit(&lamps->contacts[lamp], start);
    vec3s way = sun ? glms_vec3_negate(source->direction) : glms_vec3_sub(end, start);
    if (source->radius > 0 && square.x > 0) {
        way = way_to_disc(way, source->radius, hit->face, square);
        end = glms_vec3_add(start, way);
    }
    if (glms_vec3_dot(way, hit->face) <= 0 && hit->instance->object->casts_shadow) return false;
    return sun ? !rays_blocked(lamps->rays, start, way, INFINITY) : !rays_blocked_between(lamps->rays, start, end);
}

vec3s lamp_light_from(const LampLight *lamps, int lamp, const Hit *hit, const Bsdf *bsdf, vec2s square) {
    const Lamp *source = &lamps->snapshot->lamps[lamp];
    Incoming in = lamp_incoming(source, hit->position);
    vec3s light = glms_vec3_scale(glms_vec3_mul(bsdf_response(bsdf, in.direction), source->power), in.falloff);
    return glms_vec3_max(light) > 0 && lamp_is_seen(lamps, lamp, hit, square) ? light : VEC3(0, 0, 0);
}
