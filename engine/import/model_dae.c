/* Rewrites what Assimp gets wrong in a COLLADA file. It refuses a polygon with holes, takes a fan of triangles for the
 * polygon through its corners, misreads most kinds of camera, and cannot read a number that has a blank before it. */
#include "import/model_import.h"

#include <ctype.h>

typedef struct {
    const char *start, *end;
} Text;

typedef struct {
    Import *import;
    size_t width;     /* the indices of one corner */
    ARRAY(Text) list; /* the corners of the <p> or <h> last read */
    Bytes polygons;
    size_t count;
} Rewriter;

/* Gives the next tag that is not in a comment, or NULL. */
static const char *next_tag(const char *at) {
    while (at && (at = strchr(at, '<')) && (strncmp(at, "<!--", 4) == 0 || strncmp(at, "<![CDATA[", 9) == 0))
        at = strstr(at, at[2] == '-' ? "-->" : "]]>");
    return at;
}

static bool is_tag(const char *tag, const char *name) {
    size_t length = strlen(name);
    return strncmp(tag + 1, name, length) == 0 && tag[1 + length] && strchr(" \t\n/>", tag[1 + length]);
}

/* Gives the text inside the quotes of a tag's attribute, which is empty if there is none. */
static Text attribute_of(const char *tag, const char *name) {
    const char *end = strchrnul(tag, '>');
    size_t length = strlen(name);
    for (const char *at = tag + 1; at + length < end; at++) {
        if (!isspace((unsigned char)at[-1]) || strncmp(at, name, length) != 0) continue;
        const char *quote = at + length + strspn(at + length, " \t\n=");
        if (*quote == '"' || *quote == '\'') return (Text){quote + 1, strchrnul(quote + 1, *quote)};
    }
    return (Text){end, end};
}

static bool put_text(Bytes *bytes, Text text, Error *error) {
    return bytes_append(bytes, text.start, (size_t)(text.end - text.start), error);
}

static bool read_list(Rewriter *faces, const char *tag, Error *error) {
    const char *at = strchrnul(tag, '>'), *start = at += *at != 0;
    size_t indices = 0;
    faces->list.count = 0;
    while (*(at += strspn(at, " \t\n")) && *at != '<') {
        at += strcspn(at, " \t\n<");
        if (++indices % faces->width) continue;
        if (!ARRAY_PUSH(faces->list, ((Text){start, at}), error)) return false;
        start = at;
    }
    return indices % faces->width == 0 ||
           FAIL(error, "a face has %zu indices, but each corner needs %zu", indices, faces->width);
}

static bool put_corner(Rewriter *faces, Text corner, Error *error) {
    return bytes_append(&faces->polygons, " ", 1, error) && put_text(&faces->polygons, corner, error);
}

/* Each polygon's tag is closed as the next one opens. */
static bool start_polygon(Rewriter *faces, Error *error) {
    return bytes_print(&faces->polygons, error, "%s<p>", faces->count++ ? "</p>" : "");
}

static bool put_triangles(Rewriter *faces, bool fan, Error *error) {
    const Text *corners = faces->list.items;
    bool ok = true;
    for (size_t i = 2; ok && i < faces->list.count; i++)
        ok = start_polygon(faces, error) && put_corner(faces, corners[fan ? 0 : i - 2 + i % 2], error) &&
             put_corner(faces, corners[fan ? i - 1 : i - 1 - i % 2], error) && put_corner(faces, corners[i], error);
    return ok;
}

/* A hole goes on in the same <p> as the ring before it, which is first ended by giving its first corner twice more.
 * assimp_scene.c finds the rings again by that. */
static bool put_ring(Rewriter *faces, bool hole, Text *first, Error *error) {
    if (faces->list.count < 3 || (hole && !first->start)) return true;
    faces->import->has_holes |= hole;
    bool ok = hole || start_polygon(faces, error);
    for (int i = 0; ok && hole && i < 2; i++) ok = put_corner(faces, *first, error);
    *first = faces->list.items[0];
    for (size_t i = 0; ok && i < faces->list.count; i++) ok = put_corner(faces, faces->list.items[i], error);
    return ok;
}

/* Rewrites the element at `*at`, and steps past it. */
static bool rewrite_faces(Rewriter *faces, const char **at, Bytes *plain, Error *error) {
    const char *start = *at, *tag = start;
    bool fan = is_tag(start, "trifans"), rings = is_tag(start, "polygons"), ok = true;
    Bytes inputs = {0};
    Text first = {0};
    faces->width = 1;
    faces->count = faces->polygons.count = 0;
    while (ok && (tag = next_tag(tag + 1)) && !is_tag(tag, rings ? "/polygons" : fan ? "/trifans" : "/tristrips")) {
        if (is_tag(tag, "input")) {
            const char *end = strchrnul(tag, '>');
            faces->width =
                MAX(faces->width, (size_t)(uint16_t)strtoul(attribute_of(tag, "offset").start, NULL, 10) + 1);
            ok = put_text(&inputs, (Text){tag, end - (end[-1] == '/')}, error) && bytes_print(&inputs, error, "/>");
        } else if (is_tag(tag, "p") || is_tag(tag, "h")) {
            ok = read_list(faces, tag, error) &&
                 (rings ? put_ring(faces, tag[1] == 'h', &first, error) : put_triangles(faces, fan, error));
        }
    }
    ok = ok && ((tag && strchr(tag, '>')) || FAIL(error, "the file is cut off"));
    if (ok) *at = strchr(tag, '>') + 1;
    if (ok && faces->count)
        ok = bytes_print(plain, error, "<polygons count=\"%zu\" material=\"", faces->count) &&
             put_text(plain, attribute_of(start, "material"), error) &&
             bytes_print(plain, error, "\">%s%s</p></polygons>", inputs.count ? inputs.items : "",
                         faces->polygons.items);
    free(inputs.items);
    return ok;
}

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

static bool text_is(Text text, const char *word) {
    return (size_t)(text.end - text.start) == strlen(word) && memcmp(text.start, word, strlen(word)) == 0;
}

static void note_undrawn(Import *import, const char *tag) {
    static const char *const curves[] = {"STEP", "BEZIER", "HERMITE", "CARDINAL", "BSPLINE"};
    if (is_tag(tag, "spline") || is_tag(tag, "brep")) model_undrawn(import, "free-form curves and surfaces");
    if (is_tag(tag, "skew")) model_undrawn(import, "the skew of nodes");
    if (is_tag(tag, "morph") && text_is(attribute_of(tag, "method"), "RELATIVE")) import->relative_morphs = true;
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
    Rewriter faces = {.import = import};
    Bytes plain = {0};
    const char *text = import->contents.items, *copied = text;
    bool ok = true;
    for (const char *tag = text; ok && (tag = next_tag(tag)); tag = MAX(tag + 1, copied)) {
        note_undrawn(import, tag);
        bool lens = is_tag(tag, "perspective") || is_tag(tag, "orthographic");
        if (!(lens || is_tag(tag, "polygons") || is_tag(tag, "trifans") || is_tag(tag, "tristrips")) ||
            strchrnul(tag, '>')[-1] == '/')
            continue;
        ok = put_text(&plain, (Text){copied, tag}, error);
        copied = tag;
        if (ok && (lens ? rewrite_lens(&copied, &plain, error) : rewrite_faces(&faces, &copied, &plain, error)))
            continue;
        size_t line = 1;
        for (const char *at = text; at < tag; at++) line += *at == '\n';
        ok = FAIL_WITHIN(error, "%s:%zu", import->path, line);
    }
    ok = ok && put_text(&plain, (Text){copied, text + import->contents.count}, error);
    trim_contents(&plain);
    free(import->contents.items);
    import->contents = plain;
    free(faces.list.items);
    free(faces.polygons.items);
    return ok;
}
