/* A document as records: each of its meshes and then its tables, or one mesh with the transforms of the nodes baked
 * in. A mesh has a part for each material. */
#include "import/model_triangles.h"

#include "base/isolate.h"

typedef struct {
    Import *import;
    const Document *document;
    FILE *output;
    ARRAY(PlacedPrimitive) placed; /* those of the mesh being written */
    size_t triangles;
    bool *images_written;
} Writer;

static bool place_mesh(Writer *writer, size_t mesh, const Placement *placement, Error *error) {
    Run run = writer->document->meshes.items[mesh];
    for (size_t i = 0; i < run.count; i++) {
        PlacedPrimitive placed = {&writer->document->primitives.items[run.first + i], writer->placed.count, *placement};
        writer->triangles += placed.primitive->triangles;
        if (writer->triangles > LIMIT_TRIANGLES)
            return FAIL(error, "the model has more triangles than the limit of %d", LIMIT_TRIANGLES);
        if (!ARRAY_PUSH(writer->placed, placed, error)) return false;
    }
    return true;
}

static bool place_nodes(Writer *writer, Error *error) {
    const Document *document = writer->document;
    Placement *placements = document->placements.items;
    for (size_t i = 0; i < document->tables.nodes.count; i++) {
        const ModelNode *node = &document->tables.nodes.items[i];
        if (node->parent != NO_ITEM) placements[i] = placement_compose(&placements[node->parent], &placements[i]);
        if (node->mesh != NO_ITEM && !place_mesh(writer, (size_t)node->mesh, &placements[i], error)) return false;
    }
    isolate_allow(writer->triangles * 16); /* instances make much of a small file */
    return true;
}

static void choose_origin(const Writer *writer, double origin[3]) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < writer->placed.count; i++) {
        const PlacedPrimitive *placed = &writer->placed.items[i];
        for (size_t v = 0; v < placed->primitive->vertices; v++) {
            vec3s p = placed->primitive->positions[v];
            double point[3];
            placement_apply(&placed->mesh_from_primitive, (double[]){p.x, p.y, p.z}, 1, point);
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = MIN(point[axis], low[axis]);
                high[axis] = MAX(point[axis], high[axis]);
            }
        }
    }
    if (model_is_far(low, high))
        for (int axis = 0; axis < 3; axis++) origin[axis] = (low[axis] + high[axis]) / 2;
}

static const char *last_name(const char *path) {
    for (const char *slash; (slash = strpbrk(path, "/\\"));) path = slash + 1;
    return path;
}

/* FBX names an embedded image by the file that it once was. Gives -1 if there is none. */
static long embedded_image(const Document *document, const char *name) {
    long similar = -1;
    for (long i = 0; i < (long)document->images.count; i++) {
        const char *candidate = document->images.items[i].name;
        if (name[0] == '*' ? strtol(name + 1, NULL, 10) == i : strcmp(candidate, name) == 0) return i;
        if (strcmp(last_name(candidate), last_name(name)) == 0) similar = i;
    }
    return similar;
}

static bool find_texture(Writer *writer, const ModelMaterial *material, int slot, ModelTexture *texture,
                         const void **data, Error *error) {
    const Import *import = writer->import;
    long index = embedded_image(writer->document, material->images[slot]);
    if (index >= 0) {
        const EmbeddedImage *image = &writer->document->images.items[index];
        if (!image->data || image->size == 0) return FAIL(error, "an embedded image is damaged");
        snprintf(texture->name.text, sizeof texture->name.text, "embedded image %ld", index + 1);
        texture->embedded = true;
        texture->size = writer->images_written[index] ? 0 : image->size;
        writer->images_written[index] = true;
        *data = image->data;
        return true;
    }
    Path folders[] = {path_folder(material->library ? material->library : import->path), path_folder(import->path)};
    size_t count = strcmp(folders[0].text, folders[1].text) == 0 ? 1 : 2;
    if (path_find_loosely(material->images[slot], folders, count, &texture->name, error)) return true;
    error_prefix(error, "a texture is missing (`textures = false` loads the model without any)");
    if (material->library) error_prefix(error, "%s:%d", material->library, material->line);
    return false;
}

static bool end_part(Writer *writer, const Primitive *primitive, Error *error) {
    const ModelMaterial *material = &writer->document->materials.items[primitive->material];
    ModelRecord record = {RECORD_PART, .surface = material->surface};
    if (material->absent && primitive->colors) record.surface.color = VEC3(1, 1, 1);
    ModelTexture textures[SLOT_COUNT] = {0};
    const void *data[SLOT_COUNT] = {0};
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        if (!material->images[slot]) continue;
        if (writer->import->textures && find_texture(writer, material, slot, &textures[slot], &data[slot], error)) {
            record.slots |= 1U << (unsigned)slot;
            continue;
        }
        model_drop_map(&record.surface, slot);
        if (!writer->import->textures) continue;
        if (slot == MAP_COLOR || slot == SLOT_MASK) return false;
        model_warn(writer->import, "the map '%s' is left out, since it cannot be found", material->images[slot]);
    }
    fwrite(&record, sizeof record, 1, writer->output);
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        if (record.slots >> slot & 1U) fwrite(&textures[slot], sizeof textures[slot], 1, writer->output);
        if (data[slot]) fwrite(data[slot], 1, textures[slot].size, writer->output);
    }
    return true;
}

/* Primitives with the same key share a part. */
static size_t part_key(const PlacedPrimitive *placed) {
    return 2 * placed->primitive->material + (placed->primitive->colors != NULL);
}

static int by_part(const void *left, const void *right) {
    const PlacedPrimitive *a = left, *b = right;
    if (part_key(a) != part_key(b)) return part_key(a) < part_key(b) ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* Writes what has been placed as one mesh. */
static bool write_mesh(Writer *writer, Error *error) {
    PlacedPrimitive *placed = writer->placed.items;
    size_t count = writer->placed.count;
    ModelRecord mesh = {.kind = RECORD_MESH};
    for (size_t i = 0; i < count; i++) {
        const Primitive *primitive = placed[i].primitive;
        mesh.has_uvs |= primitive->uvs != NULL;
        mesh.has_tangents |= primitive->tangents != NULL;
        mesh.deformable |= primitive->stride || primitive->target_count;
        mesh.stride = (uint32_t)MAX(mesh.stride, primitive->stride);
    }
    if (!mesh.deformable) choose_origin(writer, mesh.origin);
    if (count) qsort(placed, count, sizeof *placed, by_part);
    for (size_t i = 0; i < count; i++) {
        bool last = i + 1 == count || part_key(&placed[i + 1]) != part_key(&placed[i]);
        if (!model_write_triangles(writer->import, &placed[i], &mesh, writer->output, error) ||
            (last && !end_part(writer, placed[i].primitive, error)))
            return false;
    }
    fwrite(&mesh, sizeof mesh, 1, writer->output);
    writer->placed.count = 0;
    return true;
}

static bool check_joints(const Document *document, const ModelNode *node, Error *error) {
    Run run = node->joints.count ? document->meshes.items[node->mesh] : (Run){0};
    const char *name = model_name(&document->tables, node->name);
    for (size_t p = run.first; p < run.first + run.count; p++) {
        const Primitive *primitive = &document->primitives.items[p];
        for (size_t i = 0; i < primitive->vertices * primitive->stride; i++) {
            Influence influence = primitive->influences[i];
            if (isfinite(influence.weight) && (influence.weight <= 0 || influence.joint < node->joints.count)) continue;
            if (!isfinite(influence.weight)) error_set(error, "has a weight that is not a number");
            else
                error_set(error, "names joint %u, which is out of range: its skin has %u", influence.joint,
                          node->joints.count);
            return FAIL_WITHIN(error, "mesh %d, of the node '%s': vertex %zu", node->mesh, name ? name : "",
                               i / primitive->stride);
        }
    }
    return true;
}

static bool write_meshes(Writer *writer, Error *error) {
    const Document *document = writer->document;
    const ModelTables *tables = &document->tables;
    if (document->primitives.count + tables->lights.count + tables->cameras.count + tables->clips.count == 0)
        return FAIL(error, "the model has no triangles; points and lines are not drawn");
    if (!writer->import->whole_scene) return place_nodes(writer, error) && write_mesh(writer, error);
    bool ok = true;
    for (size_t i = 0; ok && i < tables->nodes.count; i++) ok = check_joints(document, &tables->nodes.items[i], error);
    for (size_t i = 0; ok && i < document->meshes.count; i++)
        ok = place_mesh(writer, i, &PLACEMENT_IDENTITY, error) && write_mesh(writer, error);
    return ok;
}

static void write_table(const void *items, size_t count, size_t size, FILE *output) {
    fwrite(&count, sizeof count, 1, output);
    if (count) fwrite(items, size, count, output);
}

static void write_end(Import *import, FILE *output) {
    if (import->undrawn.count) model_warn(import, "not drawn: %s", import->undrawn.items);
    fwrite(&(ModelRecord){RECORD_END, .warnings_size = import->warnings.count}, sizeof(ModelRecord), 1, output);
    if (import->warnings.count) fwrite(import->warnings.items, 1, import->warnings.count, output);
    if (!import->whole_scene) return;
    const ModelTables *tables = &import->document.tables;
#define WRITE_TABLE(table) write_table(tables->table.items, tables->table.count, sizeof *tables->table.items, output);
    EACH_MODEL_TABLE(WRITE_TABLE)
#undef WRITE_TABLE
}

bool model_write(Import *import, FILE *output, Error *error) {
    Document *document = &import->document;
    Writer writer = {import, document, output,
                     .images_written = document_allocate(document, document->images.count, sizeof(bool), error)};
    bool ok = (writer.images_written && write_meshes(&writer, error)) || FAIL_WITHIN(error, "%s", import->path);
    if (ok) write_end(import, output);
    free(writer.placed.items);
    return ok;
}
