/* Rewrites faces as plain <polygons>. Assimp refuses a polygon with holes, and takes a fan of triangles for the polygon
 * through its corners. */
#include "import/dae.h"

typedef struct {
    Import *import;
    size_t width;     /* the indices of one corner */
    ARRAY(Text) list; /* the corners of the <p> or <h> last read */
    Bytes polygons;
    size_t count;
} Rewriter;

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

static bool rewrite(Rewriter *faces, const char **at, Bytes *plain, Error *error) {
    const char *start = *at, *tag = start;
    bool fan = is_tag(start, "trifans"), rings = is_tag(start, "polygons"), ok = true;
    Bytes inputs = {0};
    Text first = {0};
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

bool dae_rewrite_faces(Import *import, const char **at, Bytes *plain, Error *error) {
    Rewriter faces = {import, .width = 1};
    bool ok = rewrite(&faces, at, plain, error);
    free(faces.list.items);
    free(faces.polygons.items);
    return ok;
}
