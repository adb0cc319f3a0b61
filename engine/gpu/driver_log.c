/* Mesa writes "0:12(5): error: CAUSE", NVIDIA "0(12) : error C1008: CAUSE", and AMD "ERROR: 0:12: CAUSE". In a link log
 * the place is usually absent. NVIDIA and AMD put headings first. */
#include "gpu/driver_log.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static bool starts_with(const char *text, const char *start) { return strncasecmp(text, start, strlen(start)) == 0; }

static bool holds(Complaint line, const char *words) {
    return memmem(line.text, (size_t)line.length, words, strlen(words)) != NULL;
}

static Complaint without_place(const char *line) {
    enum { MOST_LINES = 100000000 };
    const char *place = strncmp(line, "ERROR: ", strlen("ERROR: ")) == 0 ? line + strlen("ERROR: ") : line;
    place += *place == '0';
    long number = 0;
    if ((*place == ':' || *place == '(') && isdigit((unsigned char)place[1])) {
        number = strtol(place + 1, NULL, 10);
        line = place + strspn(place, "0123456789(): ");
    }
    return (Complaint){
        .text = line, .length = (int)strcspn(line, "\r\n"), .line = number < MOST_LINES ? (int)number : 0};
}

typedef enum { BLANK, HEADING, WARNING, REMARK, CAUSE } LineKind;

static LineKind kind_of(const char *line, Complaint complaint) {
    if (strspn(complaint.text, " -") >= (size_t)complaint.length) return BLANK;
    if (starts_with(complaint.text, "warning") || starts_with(complaint.text, "preprocessor warning")) return WARNING;
    if (starts_with(line, "Vertex info") || starts_with(line, "Fragment info") || starts_with(line, "Link info") ||
        holds(complaint, "shader(s) ") || holds(complaint, "shader failed to compile") ||
        holds(complaint, "shader was successfully compiled") || holds(complaint, "link error: INVALID_OPERATION"))
        return HEADING;
    return complaint.text != line || starts_with(line, "error") ? CAUSE : REMARK;
}

Complaint driver_log_complaint(const char *log) {
    static const char silence[] = "the graphics driver refused the shader, and gave no reason";
    Complaint best = {.text = silence, .length = (int)strlen(silence)};
    LineKind best_kind = BLANK;
    bool of_vertex_shader = false;
    for (const char *line = log; *line; line += strcspn(line, "\n"), line += *line != 0) {
        Complaint complaint = without_place(line);
        LineKind kind = kind_of(line, complaint);
        if (kind == HEADING) of_vertex_shader = starts_with(line, "Vertex info");
        if (kind <= best_kind) continue;
        best = complaint;
        best.of_vertex_shader = of_vertex_shader;
        best_kind = kind;
    }
    return best;
}
