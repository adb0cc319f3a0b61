#include "techniques/shadow/warp.h"

#include "techniques/shadow/view_dependent_published.h"

#define STRONGEST 64.0f /* the most that a homography's third coordinate may grow across the polygon */

static bool polygon_holds(const vec3s *edges, int count, vec2s p) {
    for (int i = 0; i < count; i++)
        if (edges[i].x * p.x + edges[i].y * p.y + edges[i].z < 0) return false;
    return true;
}

/* Wrong pixels are the edges' length times a texel's width, times the pixels to a unit of area. Each point stands for
 * as many pixels as any other, so its weight is the density of edges around it: partly as found, and partly as if edges
 * were everywhere, and a little denser near the camera, since a coarse grid misses many. */
void demand_gather(Demand *demand, const Survey *survey, const Face *face, const Polygon *polygon, const vec4s *planes,
                   int plane_count) {
    vec3s edges[MOST_POINTS];
    float found[SURVEY_POINTS], found_sum = 0, even_sum = 0, found_count = 0;
    for (int i = 0; i < polygon->count; i++) edges[i] = polygon_edge(polygon, i);
    demand->count = 0;
    for (int i = 0; i < survey->count; i++) {
        const SurveyPoint *point = &survey->points[i];
        float w = plane_at(face->w, point->position);
        vec2s at = face_project(face, point->position);
        if (w <= 0 || !polygon_holds(edges, polygon->count, at) ||
            box_overlap((Box){point->position, point->position}, planes, plane_count) == OUTSIDE)
            continue;
        int n = demand->count++;
        demand->x[n] = at.x;
        demand->y[n] = at.y;
        demand->depth[n] = plane_at(face->depth, point->position);
        even_sum += demand->weight[n] = w / sqrtf(sqrtf(point->distance));
        found_sum += found[n] = w * point->edges;
        found_count += point->edges > 0;
    }
    demand->evidence = survey->saw_all ? found_count : (float)demand->count;
    float trust = 0.6f * found_count / (found_count + 8);
    for (int i = 0; i < demand->count; i++)
        demand->weight[i] = (1 - trust) * demand->weight[i] / even_sum + (trust > 0 ? trust * found[i] / found_sum : 0);
}

vec3s demand_level(const Demand *demand, const Region *region) {
    double mean[3] = {0}, xx = 0, xy = 0, yy = 0, xd = 0, yd = 0;
    if (demand->count == 0) return VEC3(0, 0, (region->depths.x + region->depths.y) / 2);
    for (int i = 0; i < demand->count; i++) {
        mean[0] += (double)demand->x[i] / demand->count;
        mean[1] += (double)demand->y[i] / demand->count;
        mean[2] += (double)demand->depth[i] / demand->count;
    }
    for (int i = 0; i < demand->count; i++) {
        double x = demand->x[i] - mean[0], y = demand->y[i] - mean[1], depth = demand->depth[i] - mean[2];
        xx += x * x, xy += x * y, yy += y * y, xd += x * depth, yd += y * depth;
    }
    double ridge = 1e-3 * (xx + yy) + 1e-60, det = (xx + ridge) * (yy + ridge) - xy * xy;
    double a = (xd * (yy + ridge) - yd * xy) / det, b = (yd * (xx + ridge) - xd * xy) / det;
    return VEC3(a, b, mean[2] - a * mean[0] - b * mean[1]);
}

/* The sides of a texel are the columns of the inverse Jacobian, whose norm is the Jacobian's over its determinant. */
float demand_cost(const Demand *demand, const mat3s *warp) {
    const vec3s by_x = warp->col[0], by_y = warp->col[1], fixed = warp->col[2];
    float sizes[SURVEY_POINTS], sum = 0;
    for (int i = 0; i < demand->count; i++) {
        float x = demand->x[i], y = demand->y[i];
        float s = by_x.x * x + by_y.x * y + fixed.x, t = by_x.y * x + by_y.y * y + fixed.y,
              h = by_x.z * x + by_y.z * y + fixed.z;
        float a = by_x.x * h - s * by_x.z, b = by_y.x * h - s * by_y.z, c = by_x.y * h - t * by_x.z,
              d = by_y.y * h - t * by_y.z;
        sizes[i] = demand->weight[i] * h * sqrtf(a * a + b * b + c * c + d * d);
    }
    for (int i = 0; i < demand->count; i++) sum += sizes[i];
    return sum / fabsf(glms_mat3_det(*warp));
}

/* A polygon, with a centre and a radius that make a homography's parameters free of its place and size. */
typedef struct {
    const Polygon *polygon;
    vec2s center;
    float radius;
} Extent;

static Extent extent_of(const Polygon *polygon) {
    vec4s bounds = polygon_bounds(polygon, NULL);
    vec2s sum = VEC2(0, 0);
    float length = FLT_MIN;
    for (int i = 0; i < polygon->count; i++) {
        vec2s a = polygon->points[i], b = polygon->points[(i + 1) % polygon->count];
        sum = glms_vec2_muladds(glms_vec2_add(a, b), glms_vec2_distance(a, b) / 2, sum);
        length += glms_vec2_distance(a, b);
    }
    return (Extent){polygon, glms_vec2_divs(sum, length),
                    MAX(hypotf(bounds.z - bounds.x, bounds.w - bounds.y) / 2, 1e-20f)};
}

/* p goes to (u . p, v . p) / (1 + lean . p). */
static mat3s warp_of(const Extent *around, vec2s lean, vec2s u, vec2s v) {
    vec3s by_x = glms_vec3_divs(VEC3(u.x, v.x, lean.x), around->radius),
          by_y = glms_vec3_divs(VEC3(u.y, v.y, lean.y), around->radius);
    return (mat3s){.col = {by_x, by_y, along(along(VEC3(0, 0, 1), by_x, -around->center.x), by_y, -around->center.y)}};
}

static float cropped_cost(const Demand *demand, const Polygon *polygon, mat3s warp) {
    vec2s h = polygon_range(polygon, VEC3(warp.raw[0][2], warp.raw[1][2], warp.raw[2][2]));
    if (!(h.x * STRONGEST >= h.y)) return INFINITY;
    vec4s bounds = polygon_bounds(polygon, &warp);
    for (int i = 0; i < 3; i++)
        warp.col[i] = glms_vec3_div(warp.col[i], VEC3(bounds.z - bounds.x, bounds.w - bounds.y, 1));
    return demand_cost(demand, &warp);
}

/* The parameters are the lean, and the angles of the map's two axes. */
static mat3s warp_at(const Extent *around, vec4s p) {
    return warp_of(around, VEC2(p.x, p.y), VEC2(cosf(p.z), sinf(p.z)), VEC2(cosf(p.w), sinf(p.w)));
}

typedef struct {
    vec4s at;
    float cost;
} Trial;

static Trial try_at(const Demand *demand, const Extent *around, vec4s at) {
    float cost =
        fabsf(sinf(at.w - at.z)) < 0.2f ? INFINITY : cropped_cost(demand, around->polygon, warp_at(around, at));
    return (Trial){at, isnan(cost) ? INFINITY : cost};
}

/* Nelder and Mead's simplex, which copes with the kinks that the crop puts in the cost. */
static Trial descend(const Demand *demand, const Extent *around, vec4s start, int steps) {
    Trial simplex[5];
    for (int i = 0; i < 5; i++) {
        vec4s at = start;
        if (i < 4) at.raw[i] += 0.25f;
        simplex[i] = try_at(demand, around, at);
    }
    for (int step = 0;; step++) {
        for (int i = 1; i < 5; i++) {
            for (int j = i; j > 0 && simplex[j].cost < simplex[j - 1].cost; j--) {
                Trial held = simplex[j];
                simplex[j] = simplex[j - 1];
                simplex[j - 1] = held;
            }
        }
        if (step == steps) return simplex[0];
        vec4s middle = VEC4(0, 0, 0, 0);
        for (int i = 0; i < 4; i++) middle = glms_vec4_muladds(simplex[i].at, 0.25f, middle);
        Trial next = try_at(demand, around, glms_vec4_lerp(middle, simplex[4].at, -1));
        if (next.cost < simplex[0].cost || next.cost >= simplex[3].cost) {
            Trial other =
                try_at(demand, around, glms_vec4_lerp(middle, simplex[4].at, next.cost < simplex[0].cost ? -2 : 0.5f));
            if (other.cost < next.cost) next = other;
        }
        if (next.cost < simplex[4].cost) simplex[4] = next;
        else
            for (int i = 1; i < 5; i++)
                simplex[i] = try_at(demand, around, glms_vec4_lerp(simplex[0].at, simplex[i].at, 0.5f));
    }
}

mat3s warp_search(const Demand *demand, const Polygon *polygon) {
    mat3s plain = polygon_upright(polygon);
    /* A few edges say little about where texels are needed, so the lean comes in as they grow in number. */
    float belief = glm_smoothstep(10, 30, demand->evidence);
    if (belief == 0) return plain;
    Extent around = extent_of(polygon);
    /* One start is the plain map. The other leans away from where the demand is, as a camera there would. */
    vec2s away = around.center;
    for (int i = 0; i < demand->count; i++)
        away = glms_vec2_muladds(VEC2(demand->x[i], demand->y[i]), -demand->weight[i], away);
    away = glms_vec2_divs(away, around.radius);
    float upright = atan2f(plain.raw[1][0], plain.raw[0][0]), ahead = atan2f(away.y, away.x);
    int steps = 45;
    Trial first = descend(demand, &around, VEC4(0, 0, upright, upright + GLM_PI_2), steps);
    Trial second = descend(demand, &around, VEC4(0.7 * away.x, 0.7 * away.y, ahead - GLM_PI_2, ahead), steps);
    Trial best = second.cost < first.cost ? second : first;
    best = try_at(demand, &around, VEC4(best.at.x * belief, best.at.y * belief, best.at.z, best.at.w));
    /* The cost is an estimate, so a warp must promise a clear gain, the more so on little evidence. */
    return best.cost < (0.65f + 0.21f * belief) * cropped_cost(demand, polygon, plain) ? warp_at(&around, best.at)
                                                                                       : plain;
}

/* A homography with `back` added to its third coordinate. When the plane is seen edge-on its axes fall together,
 * and are eased apart. */
static mat3s pulled_back(const Extent *around, const mat3s *m, float back, bool *eased) {
    vec3s middle = glms_mat3_mulv(*m, VEC3(around->center.x, around->center.y, 1));
    float h = middle.z + back;
    if (!(h > 0) || !isfinite(h)) {
        *eased = true;
        return polygon_upright(around->polygon);
    }
    vec3s axes[2];
    for (int i = 0; i < 2; i++)
        axes[i] =
            VEC3(m->raw[0][i] - middle.raw[i] / h * m->raw[0][2], m->raw[1][i] - middle.raw[i] / h * m->raw[1][2], 0);
    int longer = glms_vec3_norm2(axes[1]) > glms_vec3_norm2(axes[0]);
    float ratio = glms_vec3_norm(axes[!longer]) / MAX(glms_vec3_norm(axes[longer]), FLT_MIN);
    vec3s firm = glms_vec3_eq(axes[longer], 0) ? VEC3(1, 0, 0) : unit(axes[longer]), loose = unit(axes[!longer]);
    float sine = firm.x * loose.y - firm.y * loose.x,
          kept = glm_smoothstep(0.05f, 0.25f, fabsf(sine)) * glm_smoothstep(0, 1e-3f, ratio);
    *eased |= kept < 1;
    axes[longer] = firm;
    axes[!longer] = unit(glms_vec3_lerp(glms_vec3_scale(VEC3(-firm.y, firm.x, 0), sine < 0 ? -1 : 1), loose, kept));
    return warp_of(around, VEC2(m->raw[0][2] * around->radius / h, m->raw[1][2] * around->radius / h),
                   VEC2(axes[0].x, axes[0].y), VEC2(axes[1].x, axes[1].y));
}

mat3s warp_through_plane(const View *view, const Lamp *lamp, const Face *face, vec4s plane, const Polygon *polygon,
                         const Demand *demand, bool *eased) {
    Extent around = extent_of(polygon);
    mat3s m = thesis_projection(view, lamp, face, plane);
    vec2s h = polygon_range(polygon, VEC3(m.raw[0][2], m.raw[1][2], m.raw[2][2]));
    float span = h.y - h.x, back = MAX(span / (0.99f * STRONGEST - 1) - h.x, 0);
    /* As the light sinks into the plane, the camera goes back without end. */
    float steep = face->extent == 0 ? fabsf(glms_vec3_dot(glms_vec3(plane), lamp->direction))
                                    : fabsf(plane_at(plane, lamp->position)) /
                                          MAX(glms_vec3_distance(lamp->position, view->position), FLT_MIN);
    float gone = 1 - glm_smoothstep(0, 0.1f, steep);
    back += span * gone / MAX(1 - gone, 1e-6f);
    *eased = back > 0;
    /* A golden-section search over the share of the strongest lean that is left. */
    float low = 0, high = 1, base = h.y + back;
    for (int i = 0; demand && i < 16; i++) {
        float shares[2] = {high - 0.618f * (high - low), low + 0.618f * (high - low)}, costs[2];
        for (int k = 0; k < 2; k++)
            costs[k] = cropped_cost(demand, polygon,
                                    pulled_back(&around, &m, back + base * (1 / shares[k] - 1), &(bool){false}));
        if (costs[0] <= costs[1]) high = shares[1];
        else low = shares[0];
    }
    return pulled_back(&around, &m, demand ? back + base * (2 / (low + high) - 1) : back, eased);
}
