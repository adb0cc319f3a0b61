/* Rewrites what Assimp gets wrong in a COLLADA file: some faces, most kinds of camera, morph targets, what may be left
 * out, and any number that has a blank before it. */
#include "import/dae.h"

/* A controller that morphs a mesh. Both are as a URL names them, without the "#". */
typedef struct {
    Text id, base;
} Morph;

typedef struct {
    Import *import;
    ARRAY(Morph) morphs;
    bool has_bare_faces; /* which name no material */
    const char *copied;  /* the text before this has been dealt with */
    Bytes plain;
} Dae;

/* The number in the element of this name, between two places; or NaN. */
static double number_in(Text text, const char *name) {
    for (const char *tag = text.start; (tag = next_tag(tag + 1)) && tag < text.end;)
        if (is_tag(tag, name) && strchr(tag, '>')) return strtod(strchr(tag, '>') + 1, NULL);
    return NAN;
}

/* Makes a lens square, so that its horizontal angle, which alone Assimp passes on well, is the vertical one. A negative
 * angle stands for the height of an orthographic view. */
static bool rewrite_lens(const char **at, Bytes *plain, Error *error) {
    bool orthographic = is_tag(*at, "orthographic");
    Text lens = {*at, strstr(*at, orthographic ? "</orthographic" : "</perspective")};
    if (!lens.end || !strchr(lens.end, '>')) return FAIL(error, "the file is cut off");
    *at = strchr(lens.end, '>') + 1;
    double aspect = number_in(lens, "aspect_ratio"), near = number_in(lens, "znear"), far = number_in(lens, "zfar");
    double x = number_in(lens, orthographic ? "xmag" : "xfov"), y = number_in(lens, orthographic ? "ymag" : "yfov");
    if (!(aspect > 0)) aspect = 1;
    if (!(y > 0)) y = orthographic ? x / aspect : 2 * atan(tan(radians(x) / 2) / aspect) / radians(1);
    return bytes_print(plain, error,
                       "<perspective><xfov>%.9g</xfov><aspect_ratio>1</aspect_ratio>"
                       "<znear>%.9g</znear><zfar>%.9g</zfar></perspective>",
                       y > 0 ? (orthographic ? -2 * y : y) : 0, fmax(near, 0), fmax(far, 0));
}

static bool skip_to(Dae *dae, const char *place, const char *resume, Error *error) {
    Text before = {dae->copied, place};
    dae->copied = resume;
    return put_text(&dae->plain, before, error);
}

static Text id_in(Text url) { return (Text){url.start + (url.start < url.end), url.end}; }

/* The <morph> in the <controller> at a tag, or NULL. */
static const char *morph_in(const char *tag) {
    if (!is_tag(tag, "controller")) return NULL;
    do tag = next_tag(tag + 1);
    while (tag && !is_tag(tag, "morph") && !is_tag(tag, "skin") && !is_tag(tag, "/controller"));
    return tag && is_tag(tag, "morph") ? tag : NULL;
}

static bool find_morphs(Dae *dae, Error *error) {
    for (const char *tag = dae->copied; (tag = next_tag(tag)); tag++) {
        const char *morph = morph_in(tag);
        if (!morph) continue;
        model_undrawn(dae->import, "morph targets");
        if (!ARRAY_PUSH(dae->morphs, ((Morph){attribute_of(tag, "id"), id_in(attribute_of(morph, "source"))}), error))
            return false;
    }
    return true;
}

/* Makes a URL that names a morph name its mesh. */
static bool bypass_morph(Dae *dae, Text url, Error *error) {
    Text id = id_in(url);
    for (const Morph *morph = dae->morphs.items; morph && morph < dae->morphs.items + dae->morphs.count; morph++) {
        size_t length = (size_t)(morph->id.end - morph->id.start);
        if (length && (size_t)(id.end - id.start) == length && memcmp(id.start, morph->id.start, length) == 0)
            return skip_to(dae, id.start, id.end, error) && put_text(&dae->plain, morph->base, error);
    }
    return true;
}

/* Assimp 5.2 refuses any file with morph targets, and writes outside its memory for a channel that animates them. */
static bool remove_morphs(Dae *dae, const char *tag, Error *error) {
    if (is_tag(tag, "skin")) return bypass_morph(dae, attribute_of(tag, "source"), error);
    if (is_tag(tag, "instance_controller")) return bypass_morph(dae, attribute_of(tag, "url"), error);
    if (is_tag(tag, "channel")) {
        Text target = attribute_of(tag, "target");
        size_t length = (size_t)(target.end - target.start);
        if (!length || (memchr(target.start, '/', length) && !memmem(target.start, length, "morph-weights", 13)))
            return true;
        /* Assimp passes over a target with two slashes. */
        return skip_to(dae, target.start, target.end, error) && bytes_print(&dae->plain, error, "//");
    }
    if (!morph_in(tag)) return true;
    const char *end = strstr(tag, "</controller");
    if (!end || !strchr(end, '>')) return FAIL(error, "the file is cut off");
    return skip_to(dae, tag, strchr(end, '>') + 1, error);
}

static bool insert(Dae *dae, const char *place, const char *text, Error *error) {
    return skip_to(dae, place, place, error) && bytes_append(&dae->plain, text, strlen(text), error);
}

/* Assimp skips a camera without a name, takes a skin's missing matrix for zeros, and gives faces without a material the
 * one whose id sorts first. */
static bool add_defaults(Dae *dae, const char *tag, Error *error) {
    static const char *const faces[] = {"triangles", "polylist", "polygons", "trifans", "tristrips"};
    static const char matrix[] = "<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>";
    static const char material[] = "<library_effects><effect id='!'/></library_effects><library_materials>"
                                   "<material id='!' name='" AI_DEFAULT_MATERIAL_NAME "'><instance_effect url='#!'/>"
                                   "</material></library_materials>";
    const char *end = strchrnul(tag, '>');
    for (size_t i = 0; i < COUNT_OF(faces); i++)
        dae->has_bare_faces |= is_tag(tag, faces[i]) && attribute_of(tag, "material").start == end;
    if (is_tag(tag, "camera") && attribute_of(tag, "name").start == end)
        return insert(dae, tag + strlen("<camera"), " name=''", error);
    if (is_tag(tag, "skin") && *end && dae->copied <= end) return insert(dae, end + 1, matrix, error);
    return !(is_tag(tag, "/COLLADA") && dae->has_bare_faces) || insert(dae, tag, material, error);
}

static bool rewrite_element(Dae *dae, const char *tag, Error *error) {
    const char *end = strchrnul(tag, '>');
    if (end[-1] != '/' && (is_tag(tag, "perspective") || is_tag(tag, "orthographic")))
        return skip_to(dae, tag, tag, error) && rewrite_lens(&dae->copied, &dae->plain, error);
    if (end[-1] != '/' && (is_tag(tag, "polygons") || is_tag(tag, "trifans") || is_tag(tag, "tristrips")))
        return skip_to(dae, tag, tag, error) && dae_rewrite_faces(dae->import, &dae->copied, &dae->plain, error);
    return remove_morphs(dae, tag, error);
}

static void note_undrawn(Import *import, const char *tag) {
    static const char *const curves[] = {"STEP", "BEZIER", "HERMITE", "CARDINAL", "BSPLINE"};
    if (is_tag(tag, "spline") || is_tag(tag, "brep")) model_undrawn(import, "free-form curves and surfaces");
    if (is_tag(tag, "skew")) model_undrawn(import, "the skew of nodes");
    if (import->whole_scene && is_tag(tag, "animation_clip")) model_undrawn(import, "the division into clips");
    if (!import->whole_scene || !is_tag(tag, "Name_array")) return;
    const char *names = strchrnul(tag, '>');
    for (size_t i = 0; i < COUNT_OF(curves); i++)
        if (memmem(names, strcspn(names, "<"), curves[i], strlen(curves[i])))
            model_undrawn(import, "steps and curves between keys (the keys are joined by straight lines)");
}

/* Takes out the blanks that touch a tag. */
static void trim_contents(Bytes *text) {
    size_t kept = 0;
    for (size_t i = 0; i < text->count; i++) {
        char c = text->items[i];
        if (isspace((unsigned char)c) && kept && text->items[kept - 1] == '>') continue;
        while (c == '<' && kept && isspace((unsigned char)text->items[kept - 1])) kept--;
        text->items[kept++] = c;
    }
    if (text->items) text->items[text->count = kept] = 0;
}

bool model_prepare_dae(Import *import, Error *error) {
    if (strncmp(import->contents.items, "PK\3\4", 4) == 0)
        return FAIL(error, "%s is a ZIP archive; unpack it, and load the DAE file inside", import->path);
    if (!model_prepare_text(import, error)) return false;
    const char *text = import->contents.items;
    Dae dae = {import, .copied = text};
    bool ok = find_morphs(&dae, error);
    for (const char *tag = text; ok && (tag = next_tag(tag)); tag = MAX(tag + 1, dae.copied)) {
        note_undrawn(import, tag);
        if (rewrite_element(&dae, tag, error) && add_defaults(&dae, tag, error)) continue;
        size_t line = 1;
        for (const char *at = text; at < tag; at++) line += *at == '\n';
        ok = FAIL_WITHIN(error, "%s:%zu", import->path, line);
    }
    ok = ok && skip_to(&dae, text + import->contents.count, NULL, error);
    trim_contents(&dae.plain);
    free(import->contents.items);
    import->contents = dae.plain;
    free(dae.morphs.items);
    return ok;
}
