#include "scene/contact.h"

/* The cross product of a thin triangle's sides loses digits, which tilts its plane. A plane through the origin has no
 * error at all, but a point must still be able to leave it. */
static float slack_of(float sizes_along_normal, const vec3s corners[3], vec3s normal, vec3s point) {
    vec3s a = glms_vec3_abs(glms_vec3_sub(corners[1], corners[0])),
          b = glms_vec3_abs(glms_vec3_sub(corners[2], corners[0]));
    vec3s lost = VEC3(a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x);
    float twice_area = fabsf(glms_vec3_dot(triangle_cross(corners[0], corners[1], corners[2]), normal));
    float tilt = twice_area > 0 ? glms_vec3_dot(glms_vec3_divs(lost, twice_area), glms_vec3_maxv(a, b)) / 8 : 0;
    return ROUNDINGS * FLT_EPSILON * (sizes_along_normal + tilt + glms_vec3_max(glms_vec3_abs(point))) + 1e-18f;
}

float contact_slack_in_world(const vec3s corners[3], vec3s normal, vec3s point) {
    vec3s sizes =
        glms_vec3_maxv(glms_vec3_abs(corners[0]), glms_vec3_maxv(glms_vec3_abs(corners[1]), glms_vec3_abs(corners[2])));
    return slack_of(2 * glms_vec3_dot(glms_vec3_abs(normal), sizes), corners, normal, point);
}

/* Each coordinate is a sum of a few products, so its error is a few units in the last place of the sum of their sizes.
 * Only the errors along the normal count, so a wide level floor needs no more slack than a small one. */
float contact_slack(const Instance *instance, uint32_t triangle, const vec3s corners[3], vec3s normal, vec3s point) {
    const mat4s *m = &instance->world_from_mesh;
    vec3s in_mesh = VEC3(0, 0, 0), sizes = glms_vec3_abs(glms_vec3(m->col[3]));
    for (int c = 0; c < 3; c++)
        in_mesh = glms_vec3_maxv(in_mesh, glms_vec3_abs(mesh_corner(instance->mesh, triangle, c)->position));
    for (int axis = 0; axis < 3; axis++)
        sizes = along(sizes, glms_vec3_abs(glms_vec3(m->col[axis])), in_mesh.raw[axis]);
    float sum = glms_vec3_dot(glms_vec3_abs(normal), sizes);
    /* Embree takes the ray into the mesh's space, and rounds along each of its axes. */
    for (int axis = 0; axis < 3; axis++) {
        vec3s way = unit(glms_vec3(m->col[axis]));
        sum += fabsf(glms_vec3_dot(normal, way)) * glms_vec3_dot(glms_vec3_abs(way), sizes);
    }
    return slack_of(sum, corners, normal, point);
}

static void find_contacts(const Instance *instance, uint32_t index, Contacts *contacts) {
    const Node *node = &instance->mesh->nodes.items[index];
    Box box = box_transform(&instance->world_from_mesh, node->bounds);
    float near = 16 * ROUNDINGS * FLT_EPSILON * (glms_vec3_norm(contacts->point) + 2 * box_radius(box));
    if (box_distance(box, contacts->point) > near) return;
    if (node->second_child) {
        find_contacts(instance, index + 1, contacts);
        find_contacts(instance, node->second_child, contacts);
        return;
    }
    for (uint32_t t = node->first; t < node->first + node->count && contacts->count < MOST_CONTACTS; t++) {
        vec3s p[3];
        instance_corners(instance, t, p);
        vec3s normal = unit(triangle_cross(p[0], p[1], p[2]));
        float slack = contact_slack(instance, t, p, normal, contacts->point);
        bool touches = fabsf(glms_vec3_dot(normal, glms_vec3_sub(contacts->point, p[0]))) <= slack;
        for (int c = 0; c < 3; c++) {
            vec3s inward = unit(glms_vec3_cross(normal, glms_vec3_sub(p[(c + 1) % 3], p[c])));
            touches &= glms_vec3_dot(inward, glms_vec3_sub(contacts->point, p[c])) >= -near;
        }
        for (int i = 0; i < contacts->count; i++)
            touches &= fabsf(glms_vec3_dot(unit(contacts->steps[i]), normal)) < 0.999f;
        if (touches && !glms_vec3_eq(normal, 0))
            contacts->steps[contacts->count++] = glms_vec3_scale(normal, 2 * slack);
    }
}

Contacts contacts_find(const Snapshot *snapshot, vec3s point) {
    Contacts contacts = {.point = point};
    for (size_t i = 0; i < snapshot->instances.count; i++) {
        const Instance *instance = &snapshot->instances.items[i];
        float near = 1e-4f * (glms_vec3_norm(point) + box_radius(instance->bounds));
        if (!instance->object->casts_shadow || box_distance(instance->bounds, point) > near) continue;
        for (size_t p = 0; p < instance->mesh->parts.count; p++)
            find_contacts(instance, instance->mesh->parts.items[p].root, &contacts);
    }
    return contacts;
}

vec3s contacts_exit(const Contacts *contacts, vec3s toward) {
    vec3s point = contacts->point, way = glms_vec3_sub(toward, point);
    for (int i = 0; i < contacts->count; i++) {
        /* The far end's own coordinates are rounded too, when the ray's direction is worked out. */
        vec3s normal = unit(contacts->steps[i]);
        float lost = ROUNDINGS * FLT_EPSILON * glms_vec3_dot(glms_vec3_abs(normal), glms_vec3_abs(way));
        point = along(point, along(contacts->steps[i], normal, lost), glms_vec3_dot(normal, way) < 0 ? -1 : 1);
    }
    return point;
}
