/* ms.shadow.view_dependent, after Kwon, "View-dependent Shadow Maps Using Projective Geometry". */
#include "scene/view.h"
#include "techniques/shadow/view_dependent_published.h"
#include "techniques/shadow/warp.h"

enum { MOST_SHADOW_PLANES = 4 };

#define REUSE_MARGIN 0.08f /* of its size, by which a map that may be reused reaches past the view */

typedef struct {
    Thing thing;
    double height, normal[3], point[3];
} ShadowPlane;

typedef struct {
    Shadow shadow;
    const List *plane;
    double reuse;
} ViewDependent;

static bool check_plane(const Thing *thing, Error *error) {
    const ShadowPlane *plane = (const ShadowPlane *)thing;
    return !thing_given(thing, &plane->height) || !thing_given(thing, plane->point) ||
           FAIL(error, "give 'height' or 'point', not both");
}

const Type shadow_plane_type = {
    .name = "shadow.plane",
    .family = "shadow.plane",
    .size = sizeof(ShadowPlane),
    .check = check_plane,
    .help = "A plane on which a view-dependent map is as sharp as the screen.",
    .fields = FIELDS(FIELD(NUMBER, ShadowPlane, height, .help = "its distance from the origin along its normal"),
                     FIELD(DIRECTION, ShadowPlane, normal, .initials = {0, 1, 0}, .help = "the way it faces"),
                     FIELD(VECTOR, ShadowPlane, point, .help = "a point on it, in place of `height`"), ),
};

/* All face the eye. Without a list, the published variant takes the thesis's own choice: the objects' mean height. */
static int planes_of(const Snapshot *scene, const ViewDependent *settings, vec4s *planes) {
    int count = settings->plane ? (int)settings->plane->count : 0;
    for (int i = 0; i < count; i++) {
        const ShadowPlane *plane = settings->plane->items[i];
        vec3s normal = unit_of(plane->normal[0], plane->normal[1], plane->normal[2]);
        double point[3];
        for (int axis = 0; axis < 3; axis++) point[axis] = plane->point[axis] + plane->height * normal.raw[axis];
        planes[i] = plane_through(normal, snapshot_point(scene, point));
        if (plane_at(planes[i], scene->view.position) < 0) planes[i] = glms_vec4_negate(planes[i]);
    }
    if (count > 0 || settings->shadow.variant != VARIANT_PUBLISHED) return count;
    planes[0] = thesis_plane(scene);
    return 1;
}

/* The whole view frustum, as far as the scene reaches. */
static Region whole_view(const Snapshot *scene, const ShadowMap *map, const Face *face) {
    Region region = region_steady(scene, map, face);
    if (face->extent > 0) return region;
    vec2s corners[8];
    for (int i = 0; i < 8; i++) {
        vec3s origin, direction;
        view_ray(&scene->view, VEC2(i & 1 ? 1.01 : -1.01, i & 2 ? 1.01 : -1.01), &origin, &direction);
        corners[i] = face_project(face, along(origin, direction, i & 4 ? scene->view.far : scene->view.near));
    }
    Polygon frustum = polygon_around(corners, 8);
    polygon_intersect(&region.polygon, &frustum);
    return region;
}

/* What one tile serves: a face of the light, and there the receivers that are nearer to one plane than to the others.
 */
typedef struct {
    Face face;
    Region needed, covered;
    vec4s plane, walls[MOST_SHADOW_PLANES];
    int wall_count;
    Demand demand;
} Cell;

typedef struct {
    Cell cells[MOST_TILES];
    int count;
    Survey survey;
    bool has_planes;
} Plan;

static Region region_of(const Snapshot *scene, const ShadowMap *map, const Cell *cell, const Region *casters) {
    if (map->shadow->variant == VARIANT_PUBLISHED)
        return thesis_region(scene, map, &cell->face, cell->walls, cell->wall_count);
    if (!map->shadow->fit) return whole_view(scene, map, &cell->face);
    return region_in_view(scene, map, &cell->face, casters, cell->walls, cell->wall_count);
}

static void add_cell(Plan *plan, const Snapshot *scene, const ShadowMap *map, const Region *casters) {
    const ViewDependent *settings = (const ViewDependent *)map->shadow;
    Cell *cell = &plan->cells[plan->count];
    cell->needed = region_of(scene, map, cell, casters);
    if (cell->needed.polygon.count < 3) return;
    cell->covered = cell->needed;
    if (!isnan(settings->reuse) && settings->shadow.fit) {
        vec4s bounds = polygon_bounds(&cell->needed.polygon, NULL);
        polygon_grow(&cell->covered.polygon, REUSE_MARGIN * MIN(bounds.z - bounds.x, bounds.w - bounds.y));
        if (!map->draws_all) polygon_intersect(&cell->covered.polygon, &casters->polygon);
        if (cell->covered.polygon.count < 3) cell->covered = cell->needed;
    }
    /* A tile may be asked about points that another was fitted to, or that a later frame brings into view. */
    if (cell->wall_count > 0 || !isnan(settings->reuse))
        cell->covered.depths = region_steady(scene, map, &cell->face).depths;
    demand_gather(&cell->demand, &plan->survey, &cell->face, &cell->needed.polygon, cell->walls, cell->wall_count);
    plan->count++;
}

/* The plane that is positive where a point is nearer to `own` than to `other`. Receivers lie in front of planes that
 * meet, as in a room's corner, but between those that are parallel. */
static vec4s wall_between(const Snapshot *scene, vec4s own, vec4s other) {
    vec4s difference = glms_vec4_sub(other, own);
    if (glms_vec3_dot(glms_vec3(own), glms_vec3(other)) < 0.99f) return difference;
    return glms_vec4_scale(glms_vec4_add(other, own), plane_at(difference, box_center(scene->bounds)) < 0 ? -1 : 1);
}

static void find_cells(Plan *plan, Frame *frame, const ShadowMap *map) {
    const Snapshot *scene = frame->scene;
    Face faces[MOST_TILES];
    vec4s planes[MOST_SHADOW_PLANES];
    int face_count = faces_of(map->lamp, faces),
        plane_count = planes_of(scene, (const ViewDependent *)map->shadow, planes);
    if (face_count > 1 && plane_count > 0) {
        frame_warn(frame, "a shadow plane needs a sun or a spot light of at most 50 degrees, so this light's planes "
                          "are chosen automatically");
        plane_count = 0;
    }
    plan->has_planes = plane_count > 0;
    plan->count = 0;
    for (int f = 0; f < face_count; f++) {
        Region casters = region_of_casters(scene, map, &faces[f]);
        for (int p = 0; p < MAX(plane_count, 1) && casters.polygon.count >= 3; p++) {
            Cell *cell = &plan->cells[plan->count];
            cell->face = faces[f];
            cell->plane = plane_count ? planes[p] : VEC4(0, 0, 0, 0);
            cell->wall_count = 0;
            for (int other = 0; other < plane_count; other++)
                if (other != p) cell->walls[cell->wall_count++] = wall_between(scene, planes[p], planes[other]);
            add_cell(plan, scene, map, &casters);
        }
    }
}

/* A sun's depth on a plane, for each (x, y, 1); it gives way to the middle depth as the sun sinks into the plane. */
static vec3s level_of(const Cell *cell) {
    const Face *face = &cell->face;
    vec3s normal = glms_vec3(cell->plane), middle = VEC3(0, 0, (cell->needed.depths.x + cell->needed.depths.y) / 2);
    float steep = glms_vec3_dot(normal, glms_vec3(face->depth));
    if (fabsf(steep) < 0.1f) return middle;
    return glms_vec3_divs(
        VEC3(glms_vec3_dot(normal, glms_vec3(face->x)), glms_vec3_dot(normal, glms_vec3(face->y)), cell->plane.w),
        -steep);
}

static void aim(Frame *frame, const ShadowMap *map, Cell *cell, bool has_plane, Tile *tile) {
    const Polygon *polygon = &cell->covered.polygon;
    bool published = map->shadow->variant == VARIANT_PUBLISHED, eased = false;
    mat3s warp = has_plane ? warp_through_plane(&frame->scene->view, map->lamp, &cell->face, cell->plane, polygon,
                                                published ? NULL : &cell->demand, &eased)
                           : warp_search(&cell->demand, polygon);
    if (eased && published)
        frame_warn(
            frame,
            "the published view-dependent map is undefined, or nearly so, for this view, light and plane, so it is "
            "eased toward a plain map");
    cell->covered.keeps_unit_square = published && has_plane && !eased && !map->shadow->fit;
    if (cell->covered.keeps_unit_square)
        warp = thesis_projection(&frame->scene->view, map->lamp, &cell->face, cell->plane);
    vec3s level = cell->covered.level = has_plane ? level_of(cell) : demand_level(&cell->demand, &cell->needed);
    cell->covered.has_level = warp.raw[0][2] != 0 || warp.raw[1][2] != 0; /* else it is exactly the plain map */
    tile_aim(tile, &cell->face, &cell->covered, &warp);
    const Face *face = &cell->face;
    vec4s fitted = glms_vec4_sub(
        glms_vec4_muladds(face->x, level.x, glms_vec4_muladds(face->y, level.y, VEC4(0, 0, 0, level.z))), face->depth);
    tile->plane =
        has_plane || face->extent > 0 ? cell->plane : glms_vec4_divs(fitted, glms_vec3_norm(glms_vec3(fitted)));
}

static bool still_serves(const Tile *old, const Tile *fresh, const Cell *cell, double allowed) {
    if (!glms_vec4_eqv(old->axis, fresh->axis)) return false;
    for (int i = 0; i < cell->needed.polygon.count; i++) {
        vec3s p = glms_mat3_mulv(old->clip_from_face,
                                 VEC3(cell->needed.polygon.points[i].x, cell->needed.polygon.points[i].y, 1));
        for (int axis = 0; axis < 2; axis++)
            if (!(fabsf(p.raw[axis]) <= p.z * (1 - 2 * old->margin / (float)old->rectangle[axis + 2]))) return false;
    }
    return demand_cost(&cell->demand, &old->clip_from_face) <=
           (1 + allowed) * demand_cost(&cell->demand, &fresh->clip_from_face);
}

/* A tile is warped if its w varies across the light's face. */
static void report_choice(Frame *frame, const ShadowMap *map) {
    int warped = 0, light = (int)(map->lamp - frame->scene->lamps) + 1;
    for (int i = 0; i < map->tile_count; i++)
        warped += map->tiles[i].clip_from_face.raw[0][2] != 0 || map->tiles[i].clip_from_face.raw[1][2] != 0;
    if (warped == 0) frame_note_choice(frame, "light %d: view_dependent chose the plain map", light);
    else if (warped == map->tile_count) frame_note_choice(frame, "light %d: view_dependent chose a warped map", light);
    else frame_note_choice(frame, "light %d: view_dependent warped %d of %d tiles", light, warped, map->tile_count);
}

static bool plan_map(Frame *frame, ShadowMap *map, Error *error) {
    const ViewDependent *settings = (const ViewDependent *)map->shadow;
    Plan *plan = frame_keep(frame, "view-dependent plan", sizeof *plan, NULL, error);
    if (!plan) return false;
    plan->survey.count = 0;
    bool surveys = settings->shadow.variant == VARIANT_IMPROVED || !isnan(settings->reuse);
    if (surveys && !survey_take(frame, map->lamp, &plan->survey, error)) return false;
    map->steady = false;
    map->draws_all = settings->shadow.variant == VARIANT_PUBLISHED;
    if (map->draws_all) map->ground = NULL;
    find_cells(plan, frame, map);
    Tile old[MOST_TILES];
    memcpy(old, map->tiles, sizeof old);
    bool reuses = !isnan(settings->reuse) && map->tile_count == plan->count;
    tiles_lay_out(map, plan->count);
    for (int i = 0; i < plan->count; i++) {
        aim(frame, map, &plan->cells[i], plan->has_planes, &map->tiles[i]);
        reuses = reuses && still_serves(&old[i], &map->tiles[i], &plan->cells[i], settings->reuse);
    }
    if (reuses) memcpy(map->tiles, old, sizeof old);
    report_choice(frame, map);
    return true;
}

static bool check(const Thing *thing, Error *error) {
    const List *planes = ((const ViewDependent *)thing)->plane;
    if (planes && (planes->count < 1 || planes->count > MOST_SHADOW_PLANES))
        return FAIL(error, "'plane' must hold from 1 to %d planes, not %zu", MOST_SHADOW_PLANES, planes->count);
    for (size_t i = 0; planes && i < planes->count; i++)
        if (!thing_check(planes->items[i], error)) return false;
    return true;
}

const Type view_dependent_type = {
    .name = "shadow.view_dependent",
    .family = "shadow",
    .size = sizeof(ViewDependent),
    .check = check,
    .hooks = &(const ShadowHooks){.plan = plan_map},
    .help = "A map warped so that its texels are densest where the camera needs them. As published it looks from the "
            "eye; improved, it places a camera of its own.",
    .fields = FIELDS(VARIANT_FIELD(Shadow), SHADOW_FIELDS,
                     FIELD(LIST, ViewDependent, plane, .family = "shadow.plane", .none = "auto",
                           .help = "a shadow plane, or a list of up to 4 that share the map"),
                     FIELD(NUMBER, ViewDependent, reuse, .initial = NAN, .none = "false", NOT_NEGATIVE,
                           .help = "saves time by keeping the last map while the camera moves, until its texels are "
                                   "this much coarser than a new map's would be: 0.25 is 25%"), ),
};
