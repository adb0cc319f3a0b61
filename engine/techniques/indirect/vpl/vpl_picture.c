#include "techniques/indirect/vpl/vpl_picture.h"

#include "scene/view.h"
#include "techniques/indirect/vpl/vpl.h"
#include "techniques/indirect/vpl/vpl_maps.h"

static vec4s grey(float level) { return VEC4(level, level, level, 1); }

static void put(Image *image, int x, int y, vec4s color) {
    if (x >= 0 && y >= 0 && x < image->width && y < image->height) image->floats[image_index(image, x, y)] = color;
}

static void put_dot(Image *image, int x, int y, int radius, vec4s color) {
    for (int down = -radius; down <= radius; down++)
        for (int across = -radius; across <= radius; across++)
            if (across * across + down * down <= radius * radius + radius / 2) put(image, x + across, y + down, color);
}

static vec4s hue_of(vec3s flux, float level) {
    return glms_vec4(glms_vec3_scale(flux, level / MAX(glms_vec3_max(flux), FLT_MIN)), 1);
}

static vec4s mark_of(const Vpl *vpl, bool moving) {
    return moving ? VEC4(1, 0.8, 0, 1) : vpl_is_occluded(vpl) ? grey(0) : grey(1);
}

/* A sheet for `count` cells, about as wide as it is high. */
static Image *sheet_for(size_t count, int cell, int *columns, ImageKind kind, Error *error) {
    *columns = (int)ceil(sqrt((double)count));
    Image *image = image_new(*columns * cell, ((int)count + *columns - 1) / *columns * cell, kind, error);
    for (size_t i = 0; image && i < image_area(image); i++) image->floats[i] = grey(0);
    return image;
}

typedef struct {
    Image *image;
    uint16_t *patches; /* for each pixel, one more than the index of its VPL */
    int columns, cell, first_cell;
} Sheet;

static void paint_patches(const Sheet *sheet, const VplSet *set, bool moving, bool dots) {
    for (size_t i = 0; set->vpls.count && i < set->texels.count; i++) {
        const Texel *texel = &set->texels.items[i];
        if (texel->photon) continue;
        const LampFace *face = &set->faces.items[texel->face];
        const Vpl *vpl = &set->vpls.items[texel->vpl];
        int at = sheet->first_cell + texel->face, zoom = sheet->cell / face->side,
            left = at % sheet->columns * sheet->cell, top = at / sheet->columns * sheet->cell;
        if (dots && i == vpl->centre)
            put_dot(sheet->image, left + texel->x * zoom + zoom / 2, top + texel->y * zoom + zoom / 2, 1,
                    mark_of(vpl, moving));
        if (dots) continue;
        int half = face->stride / 2 * zoom, side = face->stride * zoom;
        vec4s color = hue_of(texel->flux, 0.1f + 0.4f * fabsf(glms_vec3_dot(texel->normal, face->forward)));
        for (int y = texel->y * zoom - half, bottom = MIN(y + side, sheet->cell); y < bottom; y++) {
            for (int x = texel->x * zoom - half, right = MIN(x + side, sheet->cell); x < right; x++) {
                put(sheet->image, left + x, top + y, color);
                sheet->patches[image_index(sheet->image, left + x, top + y)] = (uint16_t)(texel->vpl + 1);
            }
        }
    }
}

static Image *quadtree_picture(const Bounce *bounce, Error *error) {
    const VplSet *sets[] = {&bounce->fixed, &bounce->moving};
    size_t faces = bounce->fixed.faces.count + bounce->moving.faces.count;
    if (faces == 0) {
        error_set(error, "all the VPLs come from emissive surfaces, so no light has a map of patches");
        return NULL;
    }
    Sheet sheet = {.cell = 1};
    for (int s = 0; s < 2; s++)
        for (size_t i = 0; i < sets[s]->faces.count; i++) sheet.cell = MAX(sheet.cell, sets[s]->faces.items[i].side);
    if (faces <= 16) sheet.cell *= MAX(512 / sheet.cell, 1);
    if (!(sheet.image = sheet_for(faces, sheet.cell, &sheet.columns, IMAGE_COLOR, error)) ||
        !(sheet.patches = allocate(image_area(sheet.image), sizeof *sheet.patches, error))) {
        shared_release(sheet.image);
        return NULL;
    }
    size_t width = (size_t)sheet.image->width;
    for (int dots = 0; dots < 2; dots++) {
        for (int s = 0; s < 2; s++) {
            sheet.first_cell = s ? (int)bounce->fixed.faces.count : 0;
            paint_patches(&sheet, sets[s], s, dots);
        }
        for (size_t i = width; !dots && i < image_area(sheet.image); i++)
            if (sheet.patches[i] != sheet.patches[i - 1] || sheet.patches[i] != sheet.patches[i - width])
                sheet.image->floats[i] = grey(0.01f);
    }
    free(sheet.patches);
    return sheet.image;
}

/* `middle` is the distance that shows as mid-grey. */
static bool paint_maps(const Sheet *sheet, const VplSet *set, size_t page, float middle, Error *error) {
    Image *maps = texture_read(page_texture(&set->pages.items[page]), IMAGE_DATA, error);
    if (!maps) return false;
    int size = set->map_size;
    for (size_t i = page * VPLS_A_PAGE; i < MIN(set->vpls.count, (page + 1) * VPLS_A_PAGE); i++) {
        int map = (int)(i % VPLS_A_PAGE), at = sheet->first_cell + (int)i, left = map % VPLS_A_ROW * size,
            top = maps->height - (map / VPLS_A_ROW + 1) * size;
        for (int y = 0; y < size; y++) {
            for (int x = 0; x < size; x++) {
                float depth = maps->floats[image_index(maps, left + x, top + y)].x,
                      nearness = (1 - depth) * middle / (VPL_NEAR * set->vpls.items[i].radius);
                put(sheet->image, at % sheet->columns * sheet->cell + x, at / sheet->columns * sheet->cell + y,
                    grey(1 / (1 + nearness)));
            }
        }
    }
    shared_release(maps);
    return true;
}

static Image *maps_picture(const Frame *frame, const Bounce *bounce, Error *error) {
    const VplSet *sets[] = {&bounce->fixed, &bounce->moving};
    Sheet sheet = {0};
    size_t count = 0;
    for (int s = 0; s < 2; s++) {
        if (sets[s]->pages.count == 0) continue;
        count += sets[s]->vpls.count;
        sheet.cell = sets[s]->map_size + 1;
    }
    if (count == 0) {
        error_set(error, "the VPLs have no maps: see 'visibility' and 'moving_visibility' of ms.vpl");
        return NULL;
    }
    bool ok = (sheet.image = sheet_for(count, sheet.cell, &sheet.columns, IMAGE_DATA, error)) != NULL;
    for (int s = 0; s < 2; s++) {
        for (size_t page = 0; ok && page < sets[s]->pages.count; page++)
            ok = paint_maps(&sheet, sets[s], page, box_radius(frame->scene->bounds), error);
        sheet.first_cell = (int)bounce->fixed.vpls.count;
    }
    if (!ok) shared_release(sheet.image);
    return ok ? sheet.image : NULL;
}

static void mark_in_scene(const View *view, const Image *depths, const Vpl *vpl, bool moving, Image *image) {
    /* The marker is moved toward the eye by the patch's size, so that a curved patch does not hide its own VPL. */
    vec3s toward_eye =
              view->orthographic ? glms_vec3_negate(view->forward) : unit(glms_vec3_sub(view->position, vpl->position)),
          nearer = along(vpl->position, toward_eye, vpl->radius + view_pixel_size(view, vpl->position));
    vec4s clip = glms_mat4_mulv(view->clip_from_world, glms_vec4(vpl->position, 1)),
          tested = glms_mat4_mulv(view->clip_from_world, glms_vec4(nearer, 1));
    if (!(fabsf(clip.x) < clip.w && fabsf(clip.y) < clip.w && fabsf(clip.z) < clip.w)) return;
    int x = MIN((int)((1 + clip.x / clip.w) / 2 * (float)image->width), image->width - 1),
        y = MIN((int)((1 - clip.y / clip.w) / 2 * (float)image->height), image->height - 1),
        radius = 1 + image->height / 300;
    if (tested.w > 0 && (1 + tested.z / tested.w) / 2 > depths->floats[image_index(depths, x, y)].x) return;
    put_dot(image, x, y, radius + 1, mark_of(vpl, moving));
    put_dot(image, x, y, radius, hue_of(vpl->flux, vpl->lit));
}

static Image *scene_picture(const Frame *frame, const Bounce *bounce, Error *error) {
    Image *colors = texture_read(&frame->color, IMAGE_COLOR, error),
          *depths = colors ? texture_read(&frame->depth, IMAGE_DATA, error) : NULL,
          *image = depths ? image_new(colors->width, colors->height, IMAGE_COLOR, error) : NULL;
    for (size_t i = 0; image && i < image_area(image); i++) image->floats[i] = image_at(colors, i);
    const VplSet *sets[] = {&bounce->fixed, &bounce->moving};
    for (int s = 0; image && s < 2; s++)
        for (size_t i = 0; i < sets[s]->vpls.count; i++)
            mark_in_scene(&frame->scene->view, depths, &sets[s]->vpls.items[i], s, image);
    shared_release(colors);
    shared_release(depths);
    return image;
}

Image *vpl_picture(const Frame *frame, VplPicture picture, Error *error) {
    const Bounce *bounce = bounce_of(frame);
    if (!bounce) {
        error_set(error, "this renderer's last frame had no VPL; set scene.indirect, and render a lit scene first");
        return NULL;
    }
    if (picture == PICTURE_QUADTREE) return quadtree_picture(bounce, error);
    return (picture == PICTURE_MAPS ? maps_picture : scene_picture)(frame, bounce, error);
}
