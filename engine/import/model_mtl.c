/* MTL files. */
#include "import/model_import.h"

#include "base/file.h"
#include "base/limits.h"
#include "import/model_words.h"

typedef struct {
    Import *import;
    const char *path;
    int line;
    ModelMaterial *material;
    bool has_color, has_transparency_map, has_ambient_map;
    float gains[SLOT_COUNT];              /* of each map, by its option -mm */
    ModelMaterial mask;                   /* how it is laid */
    ModelMaterial other_maps[SLOT_COUNT]; /* how each is laid, and its name, in the text of the file */
} Mtl;

static const struct {
    const char *keyword, *feature;
} undrawn_maps[] = {
    {"bump", "bump maps"},
    {"map_bump", "bump maps"},
    {"disp", "displacement maps"},
    {"map_disp", "displacement maps"},
    {"map_Ks", "specular maps"},
    {"map_Ns", "specular maps"},
    {"refl", "reflection maps"},
    {"map_refl", "reflection maps"},
    {"decal", "decals"},
    {"map_Ps", "sheen"},
    {"map_RMA", "packed map_RMA maps"},
    {"map_ORM", "packed map_ORM maps"},
};

static const struct {
    const char *keyword;
    int slot;
} other_maps[] = {{"norm", MAP_NORMAL},
                  {"map_Kn", MAP_NORMAL},
                  {"map_Ke", MAP_EMISSION},
                  {"map_Pr", SLOT_GREY_ROUGHNESS},
                  {"map_Pm", SLOT_GREY_METALLIC}};

static bool copy_text(char **copy, const char *text, Error *error) {
    free(*copy);
    *copy = strdup(text);
    return *copy || FAIL(error, "out of memory");
}

static vec3s scaled(vec3s color, float gain) {
    return glms_vec3_clamp(glms_vec3_scale(color, gain), 0, LIMIT_COORDINATE);
}

/* They wait for the end of the material, since its colour texture has the first say in how all are laid. */
static bool add_other_maps(Mtl *mtl, Error *error) {
    Surface *surface = &mtl->material->surface;
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        const ModelMaterial *own = &mtl->other_maps[slot];
        if (!own->name) continue;
        if (slot == MAP_EMISSION && glms_vec3_eq(surface->emission, 0)) surface->emission = VEC3(1, 1, 1);
        if (slot == MAP_EMISSION) surface->emission = scaled(surface->emission, mtl->gains[slot]);
        if (slot == SLOT_GREY_ROUGHNESS) surface->roughness = MIN(mtl->gains[slot], 1);
        if (slot == SLOT_GREY_METALLIC) surface->metallic = MIN(mtl->gains[slot], 1);
        surface->microfacet |= slot == SLOT_GREY_ROUGHNESS || slot == SLOT_GREY_METALLIC;
        if (model_accept_map(mtl->import, mtl->material, slot, own) &&
            !copy_text(&mtl->material->images[slot], own->name, error))
            return false;
    }
    return true;
}

/* What can be judged only once the whole material is known. */
static void note_unused_maps(const Mtl *mtl) {
    const ModelMaterial *material = mtl->material;
    if (mtl->has_transparency_map && !material->images[SLOT_MASK])
        model_undrawn(mtl->import, "map_Tr, since exporters disagree on whether white is clear (map_d is drawn)");
    if (mtl->has_ambient_map && !material->images[MAP_COLOR]) model_undrawn(mtl->import, "ambient maps (map_Ka)");
    for (int i = 0; i < 6 && material->images[SLOT_MASK]; i++)
        if (mtl->mask.uv_transform[i / 3][i % 3] != material->uv_transform[i / 3][i % 3])
            model_undrawn(mtl->import, "a scale or offset of map_d other than that of map_Kd");
}

static bool finish_material(Mtl *mtl, Error *error) {
    if (!mtl->material) return true;
    Surface *surface = &mtl->material->surface;
    if (mtl->material->images[MAP_COLOR] && (!mtl->has_color || glms_vec3_eq(surface->color, 0)))
        surface->color = mtl->import->textures ? VEC3(1, 1, 1) : SURFACE_DEFAULT.color;
    if (mtl->material->images[MAP_COLOR] && mtl->import->textures)
        surface->color = scaled(surface->color, mtl->gains[MAP_COLOR]);
    note_unused_maps(mtl);
    surface->roughness = MIN(surface->roughness, 1);
    surface->metallic = MIN(surface->metallic, 1);
    if (surface->shininess == 0) {
        surface->specular = VEC3(0, 0, 0);
        surface->shininess = SURFACE_DEFAULT.shininess;
    }
    return add_other_maps(mtl, error);
}

static bool start_material(Mtl *mtl, const char *name, Error *error) {
    if (!finish_material(mtl, error)) return false;
    Import *import = mtl->import;
    *mtl = (Mtl){import, .path = mtl->path, .line = mtl->line};
    if (!ARRAY_PUSH(import->materials, MODEL_MATERIAL_DEFAULT, error)) return false;
    mtl->material = &import->materials.items[import->materials.count - 1];
    mtl->material->surface.shininess = 0;
    return copy_text(&mtl->material->name, name, error) && copy_text(&mtl->material->library, mtl->path, error);
}

static bool read_number(const char *keyword, char **rest, float *number, Error *error) {
    double value;
    char *word = take_word(rest);
    if (!word_is_number(word, &value)) return FAIL(error, "%s needs a number, not '%.40s'", keyword, word);
    *number = (float)fmin(fmax(value, 0), LIMIT_COORDINATE);
    return true;
}

/* One number stands for grey. */
static bool read_color(Mtl *mtl, const char *keyword, char *rest, vec3s *color, Error *error) {
    if (strstr(rest, "spectral") || strstr(rest, "xyz")) {
        model_undrawn(mtl->import, "spectral and XYZ colours");
        return true;
    }
    if (!read_number(keyword, &rest, &color->x, error)) return false;
    color->y = color->z = color->x;
    return !*skip_blanks(rest) ||
           (read_number(keyword, &rest, &color->y, error) && read_number(keyword, &rest, &color->z, error));
}

/* Takes the numbers that come next, and leaves a name such as "1.png" or "2 red.png". */
static int take_numbers(char **rest, float *numbers, int most) {
    int count = 0;
    for (char *end; count < most; *rest = end) {
        float value = strtof(*rest, &end);
        if (end == *rest || !is_blank(*end) || !isfinite(value)) break;
        numbers[count++] = value;
    }
    return count;
}

static bool take_option(char **rest, const char *option) {
    char *at = skip_blanks(*rest);
    size_t length = strlen(option);
    if (strncasecmp(at, option, length) != 0 || !is_blank(at[length])) return false;
    *rest = at + length;
    return true;
}

/* The option -mm makes each value of a map `base + gain * value`. A gain alone is a factor, which most maps have. */
static void read_range(Mtl *mtl, int slot, char **rest) {
    float range[2] = {0, 1};
    take_numbers(rest, range, 2);
    bool factor = range[0] == 0 && range[1] >= 0 && slot != MAP_NORMAL && slot != SLOT_MASK;
    if (factor) mtl->gains[slot] = range[1];
    else if (range[0] != 0 || range[1] != 1) model_undrawn(mtl->import, "the base and gain of a map (-mm)");
}

/* Applies the options before a texture's name to `material`, and gives the name. */
static char *read_map(Mtl *mtl, int slot, char *rest, ModelMaterial *material) {
    static const char *const ignored[] = {"-blendu", "-blendv", "-bm",   "-boost",
                                          "-cc",     "-texres", "-type", "-colorspace"};
    rest = name_in(rest);
    mtl->gains[slot] = 1;
    for (const char *before = NULL; before != rest;) {
        before = rest;
        float numbers[3];
        if (take_option(&rest, "-s"))
            for (int i = take_numbers(&rest, numbers, 3); i-- > 0;)
                if (i < 2) material->uv_transform[i][i] = numbers[i];
        if (take_option(&rest, "-o"))
            for (int i = take_numbers(&rest, numbers, 3); i-- > 0;)
                if (i < 2) material->uv_transform[i][2] = numbers[i];
        if (take_option(&rest, "-t"))
            for (int i = take_numbers(&rest, numbers, 3); i-- > 0;)
                if (numbers[i] != 0) model_undrawn(mtl->import, "the turbulence of a map (-t)");
        if (take_option(&rest, "-mm")) read_range(mtl, slot, &rest);
        if (take_option(&rest, "-imfchan") && strpbrk(take_word(&rest), "rgbz") && slot >= SLOT_MASK)
            model_undrawn(mtl->import, "the choice of a map's channel (-imfchan)");
        if (take_option(&rest, "-clamp") && strcasecmp(take_word(&rest), "on") == 0)
            material->surface.wrap[0] = material->surface.wrap[1] = WRAP_CLAMP;
        for (size_t i = 0; i < COUNT_OF(ignored); i++)
            if (take_option(&rest, ignored[i])) take_word(&rest);
    }
    return skip_blanks(rest);
}

static bool read_texture(Mtl *mtl, char *rest, bool mask, Error *error) {
    ModelMaterial *material = mtl->material, own = MODEL_MATERIAL_DEFAULT;
    const char *name = read_map(mtl, mask ? SLOT_MASK : MAP_COLOR, rest, &own);
    if (mask) mtl->mask = own;
    if (!mask || !material->images[MAP_COLOR]) {
        memcpy(material->uv_transform, own.uv_transform, sizeof own.uv_transform);
        memcpy(material->surface.wrap, own.surface.wrap, sizeof own.surface.wrap);
    }
    if (!*name || strcmp(name, ".") == 0) return true; /* Blender's word for an image that was never saved */
    if (!mask || !material->images[MAP_COLOR]) material->line = mtl->line;
    return copy_text(mask ? &material->images[SLOT_MASK] : &material->images[MAP_COLOR], name, error);
}

static void note_undrawn(Import *import, const char *keyword, const char *rest) {
    double value = strtod(rest, NULL);
    if (strcasecmp(keyword, "d") == 0 ? value < 1 : strcasecmp(keyword, "Tr") == 0 && value > 0 && value < 1)
        model_undrawn(import, "blended transparency");
    if (value > 0 &&
        (strcasecmp(keyword, "Ps") == 0 || strcasecmp(keyword, "Pc") == 0 || strcasecmp(keyword, "aniso") == 0))
        model_undrawn(import, "sheen, clear coats and anisotropy");
    if (strcasecmp(keyword, "illum") == 0 && value >= 3 && value <= 9 && value != 4)
        model_undrawn(import, "mirrors and glass");
    for (size_t i = 0; i < COUNT_OF(undrawn_maps); i++)
        if (strcasecmp(keyword, undrawn_maps[i].keyword) == 0) model_undrawn(import, undrawn_maps[i].feature);
}

static bool read_line(Mtl *mtl, char *rest, Error *error) {
    const char *keyword = take_word(&rest);
    if (strcasecmp(keyword, "newmtl") == 0) return start_material(mtl, name_in(rest), error);
    if (!mtl->material) return true;
    if (strcasecmp(keyword, "map_Kd") == 0) return read_texture(mtl, rest, false, error);
    if (strcasecmp(keyword, "map_d") == 0) return read_texture(mtl, rest, true, error);
    for (size_t i = 0; i < COUNT_OF(other_maps); i++) {
        if (strcasecmp(keyword, other_maps[i].keyword) != 0) continue;
        ModelMaterial *own = &mtl->other_maps[other_maps[i].slot];
        *own = MODEL_MATERIAL_DEFAULT;
        char *name = read_map(mtl, other_maps[i].slot, rest, own);
        own->name = *name && strcmp(name, ".") != 0 ? name : NULL;
        return true;
    }
    cut_comment(rest);
    Surface *surface = &mtl->material->surface;
    mtl->has_transparency_map |= strcasecmp(keyword, "map_Tr") == 0;
    mtl->has_ambient_map |= strcasecmp(keyword, "map_Ka") == 0;
    mtl->has_color |= strcasecmp(keyword, "Kd") == 0;
    surface->microfacet |= strcasecmp(keyword, "Pr") == 0 || strcasecmp(keyword, "Pm") == 0;
    if (strcasecmp(keyword, "Pr") == 0) return read_number(keyword, &rest, &surface->roughness, error);
    if (strcasecmp(keyword, "Pm") == 0) return read_number(keyword, &rest, &surface->metallic, error);
    if (strcasecmp(keyword, "Kd") == 0) return read_color(mtl, keyword, rest, &surface->color, error);
    if (strcasecmp(keyword, "Ks") == 0) return read_color(mtl, keyword, rest, &surface->specular, error);
    if (strcasecmp(keyword, "Ke") == 0) return read_color(mtl, keyword, rest, &surface->emission, error);
    if (strcasecmp(keyword, "Ns") == 0) return read_number(keyword, &rest, &surface->shininess, error);
    note_undrawn(mtl->import, keyword, rest);
    return true;
}

bool model_read_mtl(Import *import, const char *path, Error *error) {
    for (size_t i = 0; i < import->materials.count; i++)
        if (strcmp(import->materials.items[i].library, path) == 0) return true;
    Bytes text = {0};
    Mtl mtl = {import, .path = path};
    bool ok = file_read_text(path, &text, error) && (text.count == 0 || file_check_data(path, error));
    for (char *rest = text.items; ok && rest;) {
        mtl.line++;
        ok = read_line(&mtl, strsep(&rest, "\n"), error) || FAIL_WITHIN(error, "%s:%d", path, mtl.line);
    }
    ok = ok && finish_material(&mtl, error);
    free(text.items);
    return ok;
}
