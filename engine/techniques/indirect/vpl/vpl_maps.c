#include "techniques/indirect/vpl/vpl_maps.h"

#include "base/hash.h"
#include "base/progress.h"
#include "render/batch.h"
#include "techniques/indirect/vpl/stand_in.h"
#include "techniques/indirect/vpl/traced_maps.h"

enum { INSTANCES_AT_ONCE = 8192, TRIANGLES_AT_ONCE = 1000000 };

#define FACE_OVERLAP 0.1  /* in texels: faces that meet overlap a little, so that no gap opens */
#define SHRINK_RADII 2.5f /* moving objects are shrunk within this many radii of a VPL's patch */

/* The drawing of one page. */
typedef struct {
    Frame *frame;
    const VplSettings *settings;
    const Vpl *vpls;
    int count;
    vec4s rows[VPLS_A_PAGE][3];
    bool wanted[VPLS_A_PAGE];
    const Texture *target;
    Batches batches;
    uint64_t waiting;     /* triangles in the batches */
    double done, to_draw; /* for a report of progress, if the second is not 0 */
} PageDrawing;

/* The x axis of each face, in its map's space. A face shows the points whose coordinates in its own space are all
 * positive. */
static const float face_axes[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};

void vpl_rows(const Vpl *vpl, vec4s rows[3]) {
    vec3s axes[3] = {[2] = vpl->normal};
    basis_around(vpl->normal, &axes[0], &axes[1]);
    for (int i = 0; i < 3; i++) rows[i] = plane_through(glms_vec3_divs(axes[i], vpl->radius), vpl->eye);
}

/* A bit for each face of a map that a box may show in. */
static unsigned faces_touched(const vec4s rows[3], Box box) {
    if (box_range(box, rows[2]).y <= 0) return 0;
    vec2s x = box_range(box, rows[0]), y = box_range(box, rows[1]);
    return (x.y >= 0 && y.y >= 0 ? 1U : 0) | (x.x <= 0 && y.y >= 0 ? 2U : 0) | (x.x <= 0 && y.x <= 0 ? 4U : 0) |
           (x.y >= 0 && y.x <= 0 ? 8U : 0);
}

static bool flush(PageDrawing *drawing, Error *error) {
    const Texture *target = drawing->target;
    int size = drawing->settings->map_size;
    if (drawing->batches.instances.count == 0) return true;
    Inputs inputs = {0};
    input_vec2(&inputs, "map_share", VEC2((double)size / target->width, (double)size / target->height));
    input_float(&inputs, "face_overlap", FACE_OVERLAP / size);
    DrawPass pass = {.vertex = "techniques/indirect/vpl/vpl_map.vert",
                     .fragment = "techniques/shadow/caster.frag",
                     .inputs = &inputs,
                     .clip_from_world = matrix_of_rows(VEC4(1, -1, 0, 0), VEC4(1, 1, 0, 0),
                                                       VEC4(1, 1, 1, -2 * VPL_NEAR), VEC4(1, 1, 1, 0)),
                     .from_light = true};
    if (!target_bind(NULL, target, error)) return false;
    for (GLenum i = 0; i < 3; i++) glEnable(GL_CLIP_DISTANCE0 + i);
    bool ok = draw_batches(drawing->frame, &pass, &drawing->batches, error);
    for (GLenum i = 0; i < 3; i++) glDisable(GL_CLIP_DISTANCE0 + i);
    drawing->batches.batches.count = drawing->batches.instances.count = drawing->waiting = 0;
    return ok &&
           (drawing->to_draw == 0 || progress_report("drawing VPL maps", drawing->done / drawing->to_draw, error));
}

/* A small object next to a VPL would hide all of it, though it covers little of the patch, and the light would blink as
 * it passed. So it is shrunk about its centre, until it fills the angle that it does from the patch as a whole. */
static mat4s shrunk_near(const Instance *instance, const Vpl *vpl) {
    vec3s centre = box_center(instance->bounds);
    float reach = SHRINK_RADII * vpl->radius, near = glms_vec3_distance(centre, vpl->eye) / reach;
    if (near >= 1) return instance->world_from_mesh;
    float large = glm_smoothstep(reach, 2 * reach, box_radius(instance->bounds)),
          scale = glm_lerp(near * (2 - near), 1, large);
    return glms_mat4_mul(glms_scale_uni(glms_translate_make(glms_vec3_scale(centre, 1 - scale)), scale),
                         instance->world_from_mesh);
}

static bool add_instances(PageDrawing *drawing, const Instance *instance, const Surface *surface, const BatchKey *key,
                          int map, unsigned faces, Error *error) {
    Batches *all = &drawing->batches;
    if ((all->batches.count == 0 || memcmp(&all->batches.items[all->batches.count - 1].key, key, sizeof *key) != 0) &&
        !ARRAY_PUSH(all->batches, ((Batch){.key = *key, .first = (uint32_t)all->instances.count}), error))
        return false;
    bool shrinks = instance->moving && drawing->settings->method->shrinks_near_occluders;
    mat4s transposed =
        glms_mat4_transpose(shrinks ? shrunk_near(instance, &drawing->vpls[map]) : instance->world_from_mesh);
    vec4s rows[3];
    for (int i = 0; i < 3; i++) rows[i] = glms_mat4_mulv(transposed, drawing->rows[map][i]);
    int column = map % VPLS_A_ROW, row = map / VPLS_A_ROW;
    for (unsigned face = 0; face < 4; face++) {
        if (!(faces >> face & 1U)) continue;
        float c = face_axes[face][0], s = face_axes[face][1];
        InstanceData data = {.rows = {glms_vec4_muladds(rows[0], c, glms_vec4_scale(rows[1], s)),
                                      glms_vec4_muladds(rows[1], c, glms_vec4_scale(rows[0], -s)), rows[2]},
                             .color = glms_vec4(surface->color, surface->alpha),
                             .pass_data = VEC4(column, row, c, s),
                             .emission = VEC4(0, 0, 0, surface->alpha_cutoff)};
        if (!ARRAY_PUSH(all->instances, data, error)) return false;
        all->batches.items[all->batches.count - 1].count++;
        drawing->waiting += key->part->count;
    }
    return (all->instances.count < INSTANCES_AT_ONCE && drawing->waiting < TRIANGLES_AT_ONCE) || flush(drawing, error);
}

/* 0 for the part itself, else one more than the index of the coarsest stand-in that is within half a texel of it. */
static int level_for(const PageDrawing *drawing, const StandIns *stand_ins, float scale, float distance,
                     const Vpl *vpl) {
    float allowed = MAX(VPL_LIFT * vpl->radius, distance / (float)drawing->settings->map_size);
    int level = 0;
    while (level < stand_ins->count && stand_ins->errors[level] * scale <= allowed) level++;
    return level;
}

static bool draw_part(PageDrawing *drawing, const Instance *instance, const Part *part, Error *error) {
    static const StandIns none;
    Mesh *mesh = instance->mesh;
    Surface surface = instance_surface(instance, part);
    bool cut = surface_is_cut(&surface, mesh);
    const StandIns *stand_ins = drawing->settings->stand_ins && !cut ? stand_ins_of(mesh, part, error) : &none;
    if (!stand_ins) return false;
    Box bounds = part_bounds(instance, part);
    float scale = 0;
    for (int i = 0; i < 3; i++) scale = MAX(scale, glms_vec4_norm(instance->world_from_mesh.col[i]));
    /* The maps are taken in groups that can share a call: by level, and by whether the backs may be left out. */
    unsigned faces[VPLS_A_PAGE], groups[VPLS_A_PAGE], used = 0;
    for (int i = 0; i < drawing->count; i++) {
        const Vpl *vpl = &drawing->vpls[i];
        faces[i] =
            drawing->wanted[i] ? faces_touched(drawing->rows[i], instance->moving ? instance->bounds : bounds) : 0;
        if (!faces[i]) continue;
        bool outside = part->closed && !cut && box_distance(instance->bounds, vpl->eye) > 0;
        groups[i] = 2U * (unsigned)level_for(drawing, stand_ins, scale, box_distance(bounds, vpl->eye), vpl) + outside;
        used |= 1U << groups[i];
    }
    for (unsigned group = 0; used >> group; group++) {
        Mesh *drawn = group < 2 ? mesh : stand_ins->meshes[group / 2 - 1];
        BatchKey key = {.mesh = drawn,
                        .part = group < 2 ? part : drawn->parts.items,
                        .maps = {[MAP_COLOR] = cut ? surface.texture : NULL},
                        .mirrored = instance->mirrored,
                        .cull_backs = group % 2};
        if (cut) key.uses = USES_HOLES | (surface.texture ? USES_TEXTURE : 0) | (mesh->has_colors ? USES_COLORS : 0);
        for (int i = 0; i < drawing->count; i++)
            if (faces[i] && groups[i] == group && !add_instances(drawing, instance, &surface, &key, i, faces[i], error))
                return false;
    }
    return true;
}

static bool casts_in(const Instance *instance, bool moving) {
    return instance->moving == moving && instance->object->casts_shadow;
}

static bool draw_casters(PageDrawing *drawing, bool moving, Error *error) {
    const Snapshot *scene = drawing->frame->scene;
    bool ok = true;
    for (size_t i = 0; ok && i < scene->instances.count; i++, drawing->done++) {
        const Instance *instance = &scene->instances.items[i];
        for (size_t p = 0; ok && casts_in(instance, moving) && p < instance->mesh->parts.count; p++)
            ok = draw_part(drawing, instance, &instance->mesh->parts.items[p], error);
    }
    for (int i = 0; i < drawing->count; i++) drawing->frame->stats.shadow_maps_drawn += drawing->wanted[i];
    return ok && flush(drawing, error);
}

static void select_page(PageDrawing *drawing, const VplSet *set, size_t page) {
    drawing->vpls = set->vpls.items + page * VPLS_A_PAGE;
    drawing->count = (int)MIN(set->vpls.count - page * VPLS_A_PAGE, VPLS_A_PAGE);
    for (int i = 0; i < drawing->count; i++) vpl_rows(&drawing->vpls[i], drawing->rows[i]);
}

uint64_t maps_bytes(const VplSet *set) {
    uint64_t texels = 0;
    for (size_t i = 0; i < set->pages.count; i++) {
        const MapPage *page = &set->pages.items[i];
        texels += (uint64_t)page->base.width * (uint64_t)page->base.height * (page->current.id ? 2 : 1);
    }
    return texels * sizeof(float);
}

void maps_drop(VplSet *set, size_t first) {
    for (; set->pages.count > first; set->pages.count--) {
        texture_free(&set->pages.items[set->pages.count - 1].base);
        texture_free(&set->pages.items[set->pages.count - 1].current);
    }
}

static bool draw_base(PageDrawing *drawing, const Rays *rays, MapPage *page, Error *error) {
    int size = drawing->settings->map_size, rows = (drawing->count + VPLS_A_ROW - 1) / VPLS_A_ROW;
    texture_free(&page->current);
    memset(page->overlaid, 0, sizeof page->overlaid);
    memset(drawing->wanted, true, sizeof drawing->wanted);
    drawing->target = &page->base;
    if (!texture_resize(&page->base, VPLS_A_ROW * size, rows * size, GL_DEPTH_COMPONENT32F, error)) return false;
    if (rays) {
        drawing->frame->stats.shadow_maps_drawn += drawing->count;
        return maps_trace(rays, drawing->vpls, drawing->count, size, &page->base, error);
    }
    if (!target_bind(NULL, &page->base, error)) return false;
    glClear(GL_DEPTH_BUFFER_BIT);
    return draw_casters(drawing, false, error);
}

bool maps_draw_static(Frame *frame, const VplSettings *settings, const Rays *rays, VplSet *set, Error *error) {
    size_t pages = (set->vpls.count + VPLS_A_PAGE - 1) / VPLS_A_PAGE;
    maps_drop(set, pages);
    if (!ARRAY_RESERVE(set->pages, pages, error)) return false;
    while (set->pages.count < pages) set->pages.items[set->pages.count++] = (MapPage){0};
    set->map_size = settings->map_size;
    PageDrawing drawing = {
        .frame = frame, .settings = settings, .to_draw = (double)(pages * frame->scene->instances.count + 1)};
    bool ok = progress_report("drawing VPL maps", 0, error);
    for (size_t i = 0; ok && i < pages; i++) {
        select_page(&drawing, set, i);
        ok = draw_base(&drawing, rays, &set->pages.items[i], error) &&
             (!rays || progress_report("drawing VPL maps", (double)(i + 1) / (double)(pages + 1), error));
    }
    batches_free(&drawing.batches);
    return ok && progress_report("drawing VPL maps", 1, error);
}

/* Wipes the moving objects from the stale maps, a run of them at a time. */
static bool restore(const PageDrawing *drawing, MapPage *page, const bool *stale, Error *error) {
    const Texture *base = &page->base;
    int size = drawing->settings->map_size;
    bool fresh = !page->current.id;
    if (!texture_resize(&page->current, base->width, base->height, base->format, error) ||
        !target_bind(NULL, &page->current, error))
        return false;
    if (fresh) target_copy(base, (const int[]){0, 0, base->width, base->height});
    for (int first = 0, end; !fresh && first < drawing->count; first = end) {
        for (end = first + 1; end < drawing->count && end % VPLS_A_ROW && stale[end] == stale[first];) end++;
        if (stale[first])
            target_copy(
                base, (const int[]){first % VPLS_A_ROW * size, first / VPLS_A_ROW * size, (end - first) * size, size});
    }
    return true;
}

static bool draw_overlay(PageDrawing *drawing, MapPage *page, Error *error) {
    const Snapshot *scene = drawing->frame->scene;
    bool all = !drawing->settings->method->skips_unaffected_maps, stale[VPLS_A_PAGE], any = false;
    uint64_t visible[VPLS_A_PAGE] = {0};
    for (size_t m = 0; m < scene->instances.count; m++) {
        const Instance *instance = &scene->instances.items[m];
        for (int i = 0; casts_in(instance, true) && i < drawing->count; i++)
            if (all || (vpl_shines(&drawing->vpls[i]) && faces_touched(drawing->rows[i], instance->bounds)))
                visible[i] = hash_word(visible[i], instance->hash);
    }
    for (int i = 0; i < drawing->count; i++) {
        any |= stale[i] = visible[i] != page->overlaid[i];
        drawing->wanted[i] = stale[i] && visible[i];
    }
    if (!any) return true;
    drawing->target = &page->current;
    bool ok = restore(drawing, page, stale, error) && draw_casters(drawing, true, error);
    if (ok) memcpy(page->overlaid, visible, sizeof visible);
    else memset(page->overlaid, 0xFF, sizeof page->overlaid);
    return ok;
}

bool maps_draw_moving(Frame *frame, const VplSettings *settings, VplSet *set, Error *error) {
    PageDrawing drawing = {.frame = frame, .settings = settings};
    bool ok = true;
    for (size_t i = 0; ok && i < set->pages.count; i++) {
        select_page(&drawing, set, i);
        ok = draw_overlay(&drawing, &set->pages.items[i], error);
    }
    batches_free(&drawing.batches);
    return ok;
}
