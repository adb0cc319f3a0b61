/* PLY files: vertices, faces and strips, with the attributes that scanners and mesh tools give them. */
#include "import/faces.h"
#include "import/ply_colors.h"

/* The properties of an element that mean something here. Any may be NULL. */
typedef struct {
    const PlyProperty *position[3], *normal[3], *uv[2], *material, *texture;
    const PlyProperty *corners, *corner_uvs;
} Columns;

typedef struct {
    Import *import;
    Ply ply;
    Faces faces;
    Columns columns; /* of the element being read */
    PlyColors vertex_colors, face_colors, material_colors;
    bool vertex_uvs, vertex_normals, by_face_color;
    ARRAY(uint32_t) vertex_textures;
} Reader;

typedef bool RecordReader(Reader *reader, Error *error);

static bool is_named(const PlyElement *element, const char *name) { return strcasecmp(element->name, name) == 0; }
static bool has_faces(const PlyElement *element) {
    return is_named(element, "face") || is_named(element, "faces") || is_named(element, "polygon") ||
           is_named(element, "tristrips");
}

static const PlyElement *find_element(const Ply *ply, const char *name) {
    for (size_t e = 0; e < ply->elements.count; e++)
        if (is_named(&ply->elements.items[e], name) && ply->elements.items[e].count) return &ply->elements.items[e];
    return NULL;
}

static Columns columns_of(const Reader *reader, const PlyElement *element) {
    const Ply *ply = &reader->ply;
    Columns columns = {
        .position = {ply_find(ply, element, "x", false), ply_find(ply, element, "y", false),
                     ply_find(ply, element, "z", false)},
        .normal = {ply_find(ply, element, "nx normal_x", false), ply_find(ply, element, "ny normal_y", false),
                   ply_find(ply, element, "nz normal_z", false)},
        .uv = {ply_find(ply, element, "u s texture_u texture_s tx", false),
               ply_find(ply, element, "v t texture_v texture_t ty", false)},
        .material = reader->material_colors.items.count ? ply_find(ply, element, "material_index", false) : NULL,
        .texture = ply->textures.count > 1 ? ply_find(ply, element, "texnumber", false) : NULL,
        .corners = ply_find(ply, element, "vertex_indices vertex_index vertex_ids vertices indices", true),
        .corner_uvs = ply_find(ply, element, "texcoord texcoords uv", true)};
    if (!columns.normal[1] || !columns.normal[2]) columns.normal[0] = NULL;
    if (!columns.uv[1]) columns.uv[0] = NULL;
    return columns;
}

static double value_of(const Reader *reader, const PlyProperty *property) {
    return property ? ply_value(&reader->ply, property, 0) : 0;
}

static bool read_index(double value, size_t count, const char *noun, uint32_t *index, Error *error) {
    if (!(value >= 0 && value < (double)count && value == floor(value)))
        return FAIL(error, "%s %.10g, but the file has %zu", noun, value, count);
    *index = (uint32_t)value;
    return true;
}

/* Gives the document's material for a texture. The one after the textures' has none, and a negative number names it. */
static bool read_texture(const Reader *reader, uint32_t *material, Error *error) {
    double number = value_of(reader, reader->columns.texture);
    size_t textures = reader->ply.textures.count;
    *material = (uint32_t)textures;
    return number < 0 || read_index(number, textures, "it names texture", material, error);
}

static bool add_normal(Reader *reader, Error *error) {
    const PlyProperty *const *normal = reader->columns.normal;
    vec3s value = VEC3(value_of(reader, normal[0]), value_of(reader, normal[1]), value_of(reader, normal[2]));
    return ARRAY_PUSH(reader->faces.normals, value, error);
}

/* A record's own colour comes before its material's. */
static bool add_colors(Reader *reader, PlyColors *colors, size_t corners, Error *error) {
    if (ply_has_colors(colors)) return ply_add_colors(&reader->ply, colors, corners, error);
    if (!reader->columns.material) return true;
    const PlyColors *table = &reader->material_colors;
    double number = value_of(reader, reader->columns.material);
    uint32_t index;
    colors->srgb = table->srgb;
    if (number < 0) return ARRAY_PUSH(colors->items, VEC4(1, 1, 1, 1), error);
    return read_index(number, table->items.count, "it names material", &index, error) &&
           ARRAY_PUSH(colors->items, table->items.items[index], error);
}

static bool read_material(Reader *reader, Error *error) {
    return !ply_has_colors(&reader->material_colors) ||
           ply_add_colors(&reader->ply, &reader->material_colors, 0, error);
}

static bool read_vertex(Reader *reader, Error *error) {
    const Columns *columns = &reader->columns;
    Position position;
    uint32_t texture;
    if (!columns->position[0] || !columns->position[1]) return FAIL(error, "it has no properties named x and y");
    for (int axis = 0; axis < 3; axis++) position.raw[axis] = value_of(reader, columns->position[axis]);
    vec2s uv = VEC2(faces_float(value_of(reader, columns->uv[0])), faces_float(value_of(reader, columns->uv[1])));
    return ARRAY_PUSH(reader->faces.positions, position, error) && (!columns->normal[0] || add_normal(reader, error)) &&
           (!columns->uv[0] || ARRAY_PUSH(reader->faces.uvs, uv, error)) &&
           (!columns->texture ||
            (read_texture(reader, &texture, error) && ARRAY_PUSH(reader->vertex_textures, texture, error))) &&
           add_colors(reader, &reader->vertex_colors, 0, error);
}

/* Where a face's own attributes start in the lists of Faces, or NO_INDEX. */
typedef struct {
    uint32_t uvs, normal, colors;
    bool corner_colors;
    uint32_t material;
} FaceAttributes;

static bool read_face_attributes(Reader *reader, FaceAttributes *own, Error *error) {
    const Columns *columns = &reader->columns;
    Faces *faces = &reader->faces;
    size_t corners = columns->corners->count, colors = reader->face_colors.items.count;
    *own = (FaceAttributes){NO_INDEX, NO_INDEX, NO_INDEX, .material = 0};
    if (faces->by_vertex) return true;
    if (columns->corner_uvs && columns->corner_uvs->count) {
        if (columns->corner_uvs->count != 2 * corners)
            return FAIL(error, "it has %zu numbers for the UVs of %zu corners", columns->corner_uvs->count, corners);
        own->uvs = (uint32_t)faces->uvs.count;
        const double *numbers = &reader->ply.values.items[columns->corner_uvs->first];
        for (size_t i = 0; i < corners; i++)
            if (!ARRAY_PUSH(faces->uvs, VEC2(numbers[2 * i], numbers[2 * i + 1]), error)) return false;
    }
    if (columns->normal[0] && !reader->vertex_normals && !reader->import->smooth_given) {
        own->normal = (uint32_t)faces->normals.count;
        if (!add_normal(reader, error)) return false;
    }
    if (reader->by_face_color && !add_colors(reader, &reader->face_colors, corners, error)) return false;
    if (reader->face_colors.items.count > colors) own->colors = (uint32_t)colors;
    own->corner_colors = reader->face_colors.items.count > colors + 1;
    if (columns->texture && !read_texture(reader, &own->material, error)) return false;
    if (columns->corner_uvs && own->uvs == NO_INDEX && !reader->vertex_uvs)
        own->material = (uint32_t)reader->ply.textures.count;
    return true;
}

static bool add_corner(Reader *reader, FaceAttributes *own, size_t place, Error *error) {
    uint32_t vertex;
    if (!read_index(ply_value(&reader->ply, reader->columns.corners, place), reader->faces.positions.count,
                    "a face names vertex", &vertex, error))
        return false;
    Corner corner = {vertex, reader->vertex_uvs ? vertex : NO_INDEX, reader->vertex_normals ? vertex : own->normal,
                     reader->by_face_color ? own->colors : vertex};
    if (own->uvs != NO_INDEX) corner.uv = own->uvs + (uint32_t)place;
    if (own->corner_colors) corner.color += (uint32_t)place;
    if (reader->vertex_textures.count && !reader->columns.texture)
        own->material = reader->vertex_textures.items[vertex];
    return ARRAY_PUSH(reader->faces.face, corner, error);
}

static bool read_face(Reader *reader, Error *error) {
    FaceAttributes own;
    bool ok = read_face_attributes(reader, &own, error);
    for (size_t i = 0; ok && i < reader->columns.corners->count; i++) ok = add_corner(reader, &own, i, error);
    return ok && faces_end_face(reader->import, &reader->faces, (FaceStyle){own.material, 0}, error);
}

/* A strip ends with its list or at -1, which an unsigned type holds as its greatest value. */
static bool read_strips(Reader *reader, Error *error) {
    const PlyProperty *list = reader->columns.corners;
    double greatest = ldexp(1, 8 * list->type->size) - 1;
    FaceAttributes own;
    bool ok = read_face_attributes(reader, &own, error);
    for (size_t i = 0, length = 0; ok && i < list->count; i++) {
        double value = ply_value(&reader->ply, list, i);
        length = value == -1 || (value == greatest && value >= (double)reader->faces.positions.count) ? 0 : length + 1;
        if (length < 3) continue;
        size_t swap = length % 2 == 0; /* every second triangle runs the other way round */
        ok = add_corner(reader, &own, i - 2 + swap, error) && add_corner(reader, &own, i - 1 - swap, error) &&
             add_corner(reader, &own, i, error) &&
             faces_end_face(reader->import, &reader->faces, (FaceStyle){own.material, 0}, error);
    }
    return ok;
}

/* Without a reader, it only steps past the element. */
static bool read_element(Reader *reader, const PlyElement *element, RecordReader *read, Error *error) {
    reader->columns = columns_of(reader, element);
    for (size_t i = 0; i < element->count && element->properties; i++)
        if (!ply_read_record(&reader->ply, element, error) || (read && !read(reader, error)))
            return FAIL_WITHIN(error, "%.40s %zu of %zu", element->name, i + 1, element->count);
    return true;
}

/* Steps through the file as far as one element, and reads that. The header may list the elements in any order. */
typedef struct {
    char *at;
    int line;
} Bookmark;

static bool visit(Reader *reader, Bookmark *starts, const PlyElement *element, RecordReader *read, Error *error) {
    Ply *ply = &reader->ply;
    size_t wanted = (size_t)(element - ply->elements.items), e = wanted;
    while (!starts[e].at) e--;
    ply->at = starts[e].at;
    ply->line = starts[e].line;
    for (; e <= wanted; e++) {
        if (!read_element(reader, &ply->elements.items[e], e == wanted ? read : NULL, error)) return false;
        starts[e + 1] = (Bookmark){ply->at, ply->line};
    }
    return true;
}

static bool all_alike(const PlyColors *colors) {
    for (size_t i = 1; i < colors->items.count; i++)
        if (!glms_vec4_eqv(colors->items.items[i], colors->items.items[0])) return false;
    return true;
}

/* Colours of vertices come before those of faces, unless they are one colour that an exporter has filled in. */
static void plan_faces(Reader *reader) {
    const Ply *ply = &reader->ply;
    reader->vertex_uvs = reader->faces.uvs.count > 0;
    reader->vertex_normals = reader->faces.normals.count > 0;
    reader->faces.by_vertex = reader->vertex_textures.count == 0;
    for (size_t e = 0; e < ply->elements.count; e++) {
        const PlyElement *element = &ply->elements.items[e];
        if (!has_faces(element) || !element->count) continue;
        Columns columns = columns_of(reader, element);
        PlyColors colors = ply_colors_of(ply, element);
        bool colored = ply_has_colors(&colors) || columns.material;
        reader->by_face_color |= colored && all_alike(&reader->vertex_colors);
        if (colored && !reader->by_face_color)
            model_undrawn(reader->import, "colours of faces beside those of vertices");
        if (reader->by_face_color || columns.corner_uvs || columns.texture || columns.normal[0])
            reader->faces.by_vertex = false;
    }
}

static bool read_faces(Reader *reader, Bookmark *starts, const PlyElement *element, Error *error) {
    Columns columns = columns_of(reader, element);
    if (!columns.corners) return FAIL(error, "its faces have no list named vertex_indices");
    PlyColors *colors = &reader->face_colors, spelling = ply_colors_of(&reader->ply, element);
    if (colors->items.count && !ply_has_colors(&spelling) != !ply_has_colors(colors))
        return FAIL(error, "only some of its lists of faces have colours, which cannot be read");
    memcpy(colors->channels, spelling.channels, sizeof spelling.channels);
    colors->packed = spelling.packed;
    colors->list = spelling.list;
    for (size_t p = 0; p < element->properties; p++) {
        const PlyProperty *list = &reader->ply.properties.items[element->first_property + p];
        if (list->count_type && list != columns.corners && list != columns.corner_uvs && list != colors->list)
            model_warn(reader->import, "the list '%.40s' of its faces is not read", list->name);
    }
    return visit(reader, starts, element, is_named(element, "tristrips") ? read_strips : read_face, error);
}

static bool read_body(Reader *reader, Bookmark *starts, Error *error) {
    Ply *ply = &reader->ply;
    const PlyElement *materials = find_element(ply, "material"), *vertices = find_element(ply, "vertex");
    if (!vertices) return FAIL(error, "it has no vertices");
    reader->material_colors = ply_colors_of(ply, materials);
    reader->vertex_colors = ply_colors_of(ply, vertices);
    if (materials && !visit(reader, starts, materials, read_material, error)) return false;
    ply_scale_colors(&reader->material_colors);
    if (!visit(reader, starts, vertices, read_vertex, error)) return false;
    if (ply_has_colors(&reader->vertex_colors)) ply_scale_colors(&reader->vertex_colors);
    plan_faces(reader);
    for (const PlyElement *element = ply->elements.items; element < ply->elements.items + ply->elements.count;
         element++) {
        if (is_named(element, "edge") && element->count) model_undrawn(reader->import, "lines and points");
        if (is_named(element, "multi_texture_face")) model_undrawn(reader->import, "textures by multi_texture_face");
        if (has_faces(element) && element->count && !read_faces(reader, starts, element, error)) return false;
    }
    if (ply_has_colors(&reader->face_colors)) ply_scale_colors(&reader->face_colors);
    size_t count = ply->elements.count;
    if (!starts[count].at && !visit(reader, starts, &ply->elements.items[count - 1], NULL, error)) return false;
    ply->at = starts[count].at;
    bool rest = ply->at + strspn(ply->at, " \t\r\n") < ply->end;
    if (rest && !ply->free_form) model_warn(reader->import, "it holds more than its header lists, which is left out");
    return !(rest && ply->free_form) || FAIL(error, "it holds more than its header lists");
}

/* A material for each texture, and then one without. Where nothing names a material, the first colours the model. */
static bool finish(Reader *reader, Error *error) {
    Import *import = reader->import;
    for (size_t i = 0; i <= reader->ply.textures.count; i++) {
        ModelMaterial material = MODEL_MATERIAL_DEFAULT;
        material.absent = i == reader->ply.textures.count || !reader->faces.uvs.count;
        if (!material.absent) {
            const char *name = reader->ply.textures.items[i];
            char *copy = document_allocate(&import->document, strlen(name) + 1, 1, error);
            if (!copy) return false;
            material.images[MAP_COLOR] = memcpy(copy, name, strlen(name) + 1);
            material.surface.color = VEC3(1, 1, 1);
        } else if (reader->material_colors.items.count) {
            const float *color = reader->material_colors.items.items[0].raw;
            for (int c = 0; c < 3; c++)
                material.surface.color.raw[c] =
                    reader->material_colors.srgb ? linear_from_srgb(glm_clamp_zo(color[c])) : glm_clamp_zo(color[c]);
        }
        if (!ARRAY_PUSH(import->document.materials, material, error)) return false;
    }
    if (reader->ply.textures.count && !reader->faces.uvs.count) model_undrawn(import, "a texture without UVs");
    PlyColors *colors = reader->by_face_color ? &reader->face_colors : &reader->vertex_colors;
    import->srgb_colors = colors->srgb;
    reader->faces.colors.items = colors->items.items;
    reader->faces.colors.count = colors->items.count;
    colors->items.items = NULL;
    return faces_finish(import, &reader->faces, error) || FAIL_WITHIN(error, "%s", import->path);
}

static bool read_file(Import *import, bool free_form, Error *error) {
    Reader reader = {import, .ply.free_form = free_form};
    Ply *ply = &reader.ply;
    bool ok = ply_read_header(ply, &import->contents, error), has_lines = !ok || ply->encoding == PLY_TEXT;
    Bookmark *starts = ok ? allocate(ply->elements.count + 1, sizeof *starts, error) : NULL;
    if (starts) starts[0] = (Bookmark){ply->at, ply->line};
    ok = starts && read_body(&reader, starts, error);
    if (!ok && has_lines) error_prefix(error, "%s:%d", import->path, ply->line);
    else if (!ok) error_prefix(error, "%s", import->path);
    ok = ok && finish(&reader, error);
    free(starts);
    free(reader.vertex_colors.items.items);
    free(reader.face_colors.items.items);
    free(reader.material_colors.items.items);
    free(reader.vertex_textures.items);
    faces_free(&reader.faces);
    ply_free(ply);
    return ok;
}

/* Text has a record on each line, as a rule, and errors are told by that rule. A file that breaks it is still read if
 * its numbers are exactly those that the header calls for. */
bool model_read_ply(Import *import, Error *error) {
    const Bytes *file = &import->contents;
    const char *binary = strcasestr(file->items, "binary_"), *body = strcasestr(file->items, "end_header");
    const char *ascii = strcasestr(file->items, "format ascii");
    bool text = !binary || !body || binary > body || (ascii && ascii < body);
    if (text && !model_prepare_text(import, error)) return false;
    return read_file(import, false, error) || (text && file->items && read_file(import, true, &(Error){""}));
}
