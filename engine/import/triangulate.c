/* Ear clipping, after Meisters, "Polygons Have Ears". Holes are first joined to the outline by bridges of no width. */
#include "import/triangulate.h"

#include "base/maths.h"

typedef OutlinePoint Point;

/* Twice the area of a triangle, which is positive if it runs anticlockwise. */
static double turn(const Point *a, const Point *b, const Point *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static bool coincide(const Point *a, const Point *b) { return a->x == b->x && a->y == b->y; }
static double distance(const Point *a, const Point *b) { return fabs(a->x - b->x) + fabs(a->y - b->y); }
static Point *after(const Outline *outline, const Point *point) { return &outline->points.items[point->next]; }
static Point *before(const Outline *outline, const Point *point) { return &outline->points.items[point->previous]; }

static void join(Outline *outline, Point *from, Point *to) {
    from->next = (uint32_t)(to - outline->points.items);
    to->previous = (uint32_t)(from - outline->points.items);
}

/* Ring 0 is the outline, and the others are the holes. */
static uint32_t ring_start(const Outline *outline, size_t ring) {
    if (ring > outline->holes.count) return (uint32_t)outline->corners.count;
    return ring ? outline->holes.items[ring - 1] : 0;
}

/* Drops the axis along which the face looks largest, so that the outline runs anticlockwise in the other two. */
static void project(Outline *outline) {
    const Position *corners = outline->corners.items;
    const double *first = corners[0].raw;
    double normal[3] = {0};
    for (size_t i = 2; i < ring_start(outline, 1); i++) {
        const double *p = corners[i - 1].raw, *q = corners[i].raw;
        for (int axis = 0; axis < 3; axis++) {
            int u = (axis + 1) % 3, v = (axis + 2) % 3;
            normal[axis] += (p[u] - first[u]) * (q[v] - first[v]) - (p[v] - first[v]) * (q[u] - first[u]);
        }
    }
    int axis = fabs(normal[0]) > fabs(normal[1]) ? 0 : 1;
    if (fabs(normal[2]) >= fabs(normal[axis])) axis = 2;
    int u = (axis + (normal[axis] < 0 ? 2 : 1)) % 3, v = 3 - axis - u;
    outline->points.count = outline->corners.count;
    for (uint32_t i = 0; i < outline->corners.count; i++) {
        double x = corners[i].raw[u] - first[u], y = corners[i].raw[v] - first[v];
        outline->points.items[i] = isfinite(x + y) ? (Point){x, y, .corner = i} : (Point){.corner = i};
    }
}

/* Links a ring's points, without repeats, so that the face lies on their left. Gives the one with the greatest x. */
static Point *link_ring(Outline *outline, size_t ring) {
    Point *first = outline->points.items + ring_start(outline, ring);
    Point *end = outline->points.items + ring_start(outline, ring + 1), *last = first, *rightmost = first;
    double area = 0;
    for (Point *point = first + 1; point < end; point++) area += turn(first, point - 1, point);
    bool reversed = ring > 0 && area > 0;
    while (end - 1 > first && coincide(end - 1, first)) (--end)->gone = true;
    for (Point *point = first + 1; point < end; point++) {
        point->gone = coincide(point, last);
        if (point->gone) continue;
        join(outline, reversed ? point : last, reversed ? last : point);
        last = point;
        if (point->x > rightmost->x) rightmost = point;
    }
    join(outline, reversed ? first : last, reversed ? last : first);
    return rightmost;
}

/* Whether a line from a corner toward a point starts inside the face. */
static bool opens_toward(const Outline *outline, const Point *corner, const Point *target) {
    const Point *a = before(outline, corner), *c = after(outline, corner);
    bool left_of_first = turn(a, corner, target) > 0, left_of_second = turn(corner, c, target) > 0;
    return turn(a, corner, c) > 0 ? left_of_first && left_of_second : left_of_first || left_of_second;
}

/* Whether no edge crosses the line between two corners, and no other corner lies on it. */
static bool is_clear(const Outline *outline, const Point *a, const Point *b) {
    for (const Point *p = outline->points.items; p < outline->points.items + outline->points.count; p++) {
        if (p->gone || coincide(p, a) || coincide(p, b)) continue;
        const Point *q = after(outline, p);
        double side = turn(a, b, p);
        if (side == 0 && (p->x - a->x) * (p->x - b->x) + (p->y - a->y) * (p->y - b->y) < 0) return false;
        if (side * turn(a, b, q) < 0 && turn(p, q, a) * turn(p, q, b) < 0) return false;
    }
    return true;
}

/* Joins a hole to the nearest corner of the outline that it can see. Both ends of the bridge are doubled. */
static void bridge(Outline *outline, Point *hole) {
    Point *start = outline->points.items, *point = start, *best = NULL;
    do {
        if ((!best || distance(point, hole) < distance(best, hole)) &&
            opens_toward(outline, point, coincide(point, hole) ? after(outline, hole) : hole) &&
            is_clear(outline, point, hole))
            best = point;
    } while ((point = after(outline, point)) != start);
    outline->crossed |= !best;
    if (!best) best = start;
    Point *hole_again = &outline->points.items[outline->points.count++];
    Point *best_again = &outline->points.items[outline->points.count++];
    *hole_again = *hole;
    *best_again = *best;
    join(outline, before(outline, hole), hole_again);
    join(outline, hole_again, best_again);
    join(outline, best_again, after(outline, best));
    join(outline, best, hole);
}

static int by_rising_x(const void *left, const void *right) {
    const Point *a = *(Point *const *)left, *b = *(Point *const *)right;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a > b) - (a < b);
}

static void sort_by_x(Outline *outline, size_t count) {
    outline->by_x.count = count;
    qsort(outline->by_x.items, count, sizeof(Point *), by_rising_x);
}

/* Holes are taken from the right, since the rightmost can always see the outline. */
static void link_rings(Outline *outline) {
    link_ring(outline, 0);
    for (size_t i = 0; i < outline->holes.count; i++) outline->by_x.items[i] = link_ring(outline, i + 1);
    sort_by_x(outline, outline->holes.count);
    for (size_t i = outline->holes.count; i-- > 0;) bridge(outline, outline->by_x.items[i]);
}

/* Whether the triangle at a corner holds no other part of the outline. `margin` is a fraction of its size. */
static bool is_ear(const Outline *outline, const Point *b, double margin) {
    const Point *a = before(outline, b), *c = after(outline, b);
    double length = distance(a, c), slack = margin * length * length;
    if (!(turn(a, b, c) > slack)) return false;
    double low = MIN(MIN(a->x, b->x), c->x) - margin * length, high = MAX(MAX(a->x, b->x), c->x) + margin * length;
    size_t first = 0;
    for (size_t end = outline->by_x.count; first < end;) {
        size_t middle = (first + end) / 2;
        if (outline->by_x.items[middle]->x < low) first = middle + 1;
        else end = middle;
    }
    for (size_t i = first; i < outline->by_x.count && outline->by_x.items[i]->x <= high; i++) {
        const Point *p = outline->by_x.items[i];
        if (p->gone || p == b || coincide(p, a) || coincide(p, c)) continue;
        if (!coincide(p, b)) {
            if (turn(c, a, p) >= -slack && turn(a, b, p) >= 0 && turn(b, c, p) >= 0) return false;
            continue;
        }
        /* The outline comes through this corner again, and its edges there may run into the triangle. */
        const Point *ends[] = {before(outline, p), after(outline, p)};
        for (size_t e = 0; e < 2; e++)
            if (turn(a, b, ends[e]) > 0 && turn(b, c, ends[e]) > 0) return false;
    }
    return true;
}

/* A repeated corner, or the tip of a spike of no width. */
static bool is_empty(const Outline *outline, const Point *b) {
    const Point *a = before(outline, b), *c = after(outline, b);
    return turn(a, b, c) == 0 && (a->x - b->x) * (c->x - b->x) + (a->y - b->y) * (c->y - b->y) >= 0;
}

static void add_triangle(Outline *outline, uint32_t a, uint32_t b, uint32_t c) {
    uint32_t *triangle = outline->triangles.items + outline->triangles.count;
    triangle[0] = a;
    triangle[1] = b;
    triangle[2] = c;
    outline->triangles.count += 3;
}

/* Takes a corner out, and then the neighbours that it leaves empty. Gives a corner that is left. */
static Point *remove_corner(Outline *outline, Point *point, size_t *left) {
    for (;;) {
        Point *a = before(outline, point), *c = after(outline, point);
        join(outline, a, c);
        point->gone = true;
        if (--*left < 3) return c;
        point = is_empty(outline, a) ? a : is_empty(outline, c) ? c : NULL;
        if (!point) return c;
    }
}

/* Each round of the outline that finds no ear lowers the demands. The first keeps clear of slivers between corners that
 * are in line but for rounding, since the normal of a sliver is noise. */
static void clip_ears(Outline *outline) {
    enum { WELL_SHAPED, EXACT, ANY };
    static const double sliver = 1e-4;
    size_t left = 0, tried = 0;
    Point *point = outline->points.items;
    for (size_t i = 0; i < outline->points.count; i++)
        if (!point[i].gone) outline->by_x.items[left++] = &point[i];
    sort_by_x(outline, left);
    for (size_t i = 0; i < outline->by_x.count && left >= 3; i++)
        if (!outline->by_x.items[i]->gone && is_empty(outline, outline->by_x.items[i]))
            point = remove_corner(outline, outline->by_x.items[i], &left);
    double covered = 0, reversed = 0;
    for (int demand = WELL_SHAPED; left >= 3; point = after(outline, point)) {
        if (demand != ANY && !is_ear(outline, point, demand == WELL_SHAPED ? sliver : 0)) {
            if (++tried < left) continue;
            demand++;
            tried = 0;
            continue;
        }
        const Point *a = before(outline, point), *c = after(outline, point);
        add_triangle(outline, a->corner, point->corner, c->corner);
        covered += fabs(turn(a, point, c));
        reversed += MAX(-turn(a, point, c), 0);
        point = remove_corner(outline, point, &left);
        tried = 0;
    }
    outline->crossed |= reversed > sliver * covered;
}

/* Gives a corner of a quadrilateral whose diagonal lies inside it, the first if it will do. */
static uint32_t quad_diagonal(const Point p[4]) {
    double first = MIN(turn(&p[0], &p[1], &p[2]), turn(&p[0], &p[2], &p[3]));
    double second = MIN(turn(&p[1], &p[2], &p[3]), turn(&p[1], &p[3], &p[0]));
    return second > 0 ? first < 1e-4 * second : first < 0 && second == 0;
}

bool outline_triangulate(Outline *outline, Error *error) {
    size_t count = outline->corners.count + 2 * outline->holes.count;
    if (!ARRAY_RESERVE(outline->points, count, error) || !ARRAY_RESERVE(outline->by_x, count, error) ||
        !ARRAY_RESERVE(outline->triangles, 3 * count, error))
        return false;
    outline->triangles.count = 0;
    if (count > 3) project(outline);
    if (count > 4) {
        link_rings(outline);
        clip_ears(outline);
        return true;
    }
    uint32_t first = count == 4 ? quad_diagonal(outline->points.items) : 0;
    for (uint32_t i = 2; i < count; i++) add_triangle(outline, first, first + i - 1, (first + i) % 4);
    return true;
}

void outline_free(Outline *outline) {
    free(outline->corners.items);
    free(outline->holes.items);
    free(outline->triangles.items);
    free(outline->points.items);
    free(outline->by_x.items);
}
