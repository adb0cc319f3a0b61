#include "scene/view.h"

#include "scene/rig.h"

static mat4s matrix_of_axes(vec3s position, vec3s right, vec3s up, vec3s forward) {
    return matrix_of_rows(plane_through(right, position), plane_through(up, position),
                          plane_through(glms_vec3_negate(forward), position), VEC4(0, 0, 0, 1));
}

static bool aim(Snapshot *snapshot, const Camera *camera, Error *error) {
    View *view = &snapshot->view;
    const double *from = camera->position, *to = camera->target;
    view->position = snapshot_point(snapshot, from);
    snapshot->target = snapshot_point(snapshot, to);
    view->forward = unit_of(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    if (glms_vec3_eq(view->forward, 0)) return FAIL(error, "the camera's 'position' and 'target' are the same point");
    Box framed = box_is_empty(snapshot->static_bounds) ? snapshot->bounds : snapshot->static_bounds;
    if (!camera->parent && !thing_given(&camera->thing, from) && !thing_given(&camera->thing, to) &&
        box_radius(framed) > 0) {
        float tangent = view->orthographic ? 1 : glms_vec3_min(VEC3(view->half_size.x, view->half_size.y, 1));
        snapshot->target = box_center(framed);
        view->position = along(snapshot->target, view->forward, -box_radius(framed) / sinf(atanf(tangent)));
    }
    view->right = glms_vec3_cross(view->forward, unit_of(camera->up[0], camera->up[1], camera->up[2]));
    if (glms_vec3_norm(view->right) < 1e-5f) basis_around(glms_vec3_negate(view->forward), &view->right, &view->up);
    view->right = unit(view->right);
    view->up = glms_vec3_cross(view->right, view->forward);
    return true;
}

static void fit_depth(Snapshot *snapshot, const Camera *camera) {
    View *view = &snapshot->view;
    float reach = glms_vec3_distance(view->position, snapshot->target);
    vec2s range = box_is_empty(snapshot->bounds)
                      ? VEC2(0, 0)
                      : box_range(snapshot->bounds, plane_through(view->forward, view->position));
    view->far = isnan(camera->far) ? (range.y > 0 ? range.y * 1.02f : MAX(reach, 1e-6f)) : (float)camera->far;
    float closest = view->orthographic
                        ? 0
                        : MIN(MIN(view->far, MAX(range.y, reach)) * 5e-4f, MAX(reach * 0.02f, view->far * 1e-6f));
    view->near = isnan(camera->near) ? MAX(MIN(range.x * 0.9f, view->far / 2), closest) : (float)camera->near;
    if (view->far <= view->near) view->far = 2 * view->near + FLT_MIN;
}

static void set_matrices(View *view) {
    vec2s size = view->half_size;
    float near = view->near, far = view->far;
    view->view_from_world = matrix_of_axes(view->position, view->right, view->up, view->forward);
    view->clip_from_view = view->orthographic
                               ? glms_ortho(-size.x, size.x, -size.y, size.y, near, far)
                               : glms_frustum(-size.x * near, size.x * near, -size.y * near, size.y * near, near, far);
    view->clip_from_world = glms_mat4_mul(view->clip_from_view, view->view_from_world);
}

/* A copy of a camera with its points and direction in the world. In an imported model its distances follow the scale
 * that the script gives the model, so that it shows the same picture at any scale. */
static Camera camera_in_world(const Camera *camera) {
    Camera result = *camera;
    if (!camera->parent) return result;
    Placement world_from_parent = object_world_placement(camera->parent);
    placement_apply(&world_from_parent, camera->position, 1, result.position);
    placement_apply(&world_from_parent, camera->target, 1, result.target);
    placement_apply(&world_from_parent, camera->up, 0, result.up);
    Placement world_from_model = object_world_placement(camera->parent->rig ? camera->parent->rig->root : NULL);
    double scale = cbrt(fabs(placement_determinant(&world_from_model)));
    if (scale == 0) return result;
    result.height *= scale;
    result.near *= scale;
    result.far *= scale;
    return result;
}

static bool look_through(Snapshot *snapshot, const Camera *own, int width, int height, Error *error) {
    const Camera placed = camera_in_world(own), *camera = &placed;
    View *view = &snapshot->view;
    *view = (View){.orthographic = !isnan(camera->height), .width = width, .height = height};
    double half = view->orthographic ? camera->height / 2 : tan(radians(camera->fov) / 2);
    view->half_size = VEC2(half * width / height, half);
    if (!thing_check(&camera->thing, error) || !aim(snapshot, camera, error)) return false;
    fit_depth(snapshot, camera);
    set_matrices(view);
    return true;
}

bool view_of_camera(Snapshot *snapshot, int width, int height, Error *error) {
    Camera plain = {0};
    thing_start(&plain.thing, &camera_type);
    return look_through(snapshot, snapshot->scene->camera ? snapshot->scene->camera : &plain, width, height, error);
}

bool view_through(const Snapshot *snapshot, const Camera *camera, int width, int height, View *view, Error *error) {
    Snapshot copy = *snapshot;
    bool ok = look_through(&copy, camera, width, height, error);
    *view = copy.view;
    return ok;
}

View view_from_lamp(const Snapshot *snapshot, const Lamp *lamp, int side) {
    Box bounds = box_radius(snapshot->bounds) > 0 ? snapshot->bounds : (Box){VEC3(-1, -1, -1), VEC3(1, 1, 1)};
    float radius = box_radius(bounds);
    View view = {.position = lamp->position,
                 .forward = lamp->direction,
                 .half_size = VEC2(tanf(lamp->angle), tanf(lamp->angle)),
                 .orthographic = lamp->kind == LIGHT_DIRECTIONAL,
                 .width = side,
                 .height = side};
    basis_around(glms_vec3_negate(view.forward), &view.right, &view.up);
    if (view.orthographic) {
        view.position = along(box_center(bounds), view.forward, -1.01f * radius);
        view.half_size = VEC2(MAX(box_range(bounds, plane_through(view.right, view.position)).y, 1e-3f * radius),
                              MAX(box_range(bounds, plane_through(view.up, view.position)).y, 1e-3f * radius));
    }
    vec2s depths = box_range(bounds, plane_through(view.forward, view.position));
    view.far = MAX(1.01f * depths.y, radius);
    view.near = view.orthographic ? 0 : MAX(0.9f * depths.x, 1e-4f * view.far);
    set_matrices(&view);
    return view;
}

Box view_near_box(const View *view) {
    Box box = BOX_EMPTY;
    for (int i = 0; i < 4; i++) {
        vec3s origin, direction;
        view_ray(view, VEC2(i & 1 ? 1.1 : -1.1, i & 2 ? 1.1 : -1.1), &origin, &direction);
        box = box_with(box, along(origin, direction, view->near));
    }
    return box;
}

void view_ray(const View *view, vec2s at, vec3s *origin, vec3s *direction) {
    vec3s aside = along(glms_vec3_scale(view->right, at.x * view->half_size.x), view->up, at.y * view->half_size.y);
    *origin = view->orthographic ? glms_vec3_add(view->position, aside) : view->position;
    *direction = view->orthographic ? view->forward : glms_vec3_add(view->forward, aside);
}

float view_pixel_size(const View *view, vec3s point) {
    float depth =
        view->orthographic ? 1 : MAX(glms_vec3_dot(glms_vec3_sub(point, view->position), view->forward), view->near);
    return 2 * view->half_size.y * depth / (float)view->height;
}

/* A sheared grid: no two samples share a row or a column. */
vec2s view_subpixel(int index, int side) {
    int column = index % side, row = index / side;
    return VEC2((column + (row + 0.5) / side) / side - 0.5, (row + (side - column - 0.5) / side) / side - 0.5);
}
