#include "gpu/source.h"

#include "base/depend.h"
#include "base/file.h"
#include "base/maths.h"
#include "base/path.h"
#include "gpu/driver_log.h"
#include "gpu/private_names.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

enum { MOST_RUNS = 512 };

static bool append_line(Source *source, const char *line, size_t length, Error *error) {
    source->lines++;
    /* GLSL 3.30 has no line continuation, so lines are joined here, and blank ones follow to keep the count. */
    bool continues = length > 0 && line[length - 1] == '\\';
    length -= continues;
    source->joined++;
    size_t start = source->text.count;
    if (!bytes_append(&source->text, line, length, error)) return false;
    /* Some drivers refuse other bytes than ASCII, even in comments. */
    for (char *c = source->text.items + start; c < source->text.items + source->text.count; c++)
        if ((unsigned char)*c >= 0x80 || !*c) *c = '?';
    for (; !continues && source->joined > 0; source->joined--)
        if (!bytes_append(&source->text, "\n", 1, error)) return false;
    return true;
}

static bool start_run(Source *source, const char *path, int line, Error *error) {
    if (source->runs.count >= MOST_RUNS) return FAIL(error, "%s: there are too many includes", path);
    SourceRun run = {strdup(path), source->lines + 1, line - source->lines - 1, source->scope};
    if (run.path && ARRAY_PUSH(source->runs, run, error)) return true;
    free(run.path);
    return FAIL(error, "out of memory");
}

/* What follows this directive on a line, or NULL. */
static const char *after_directive(const char *line, const char *word) {
    line += strspn(line, " \t");
    if (*line != '#') return NULL;
    line += 1 + strspn(line + 1, " \t");
    return strncmp(line, word, strlen(word)) == 0 ? line + strlen(word) + strspn(line + strlen(word), " \t") : NULL;
}

static bool find_include(const char *from, const char *quoted, Path *found, Error *error) {
    size_t length = *quoted == '"' || *quoted == '<' ? strcspn(quoted + 1, "\">\n") : 0;
    Path name = {""};
    if (length == 0 || length >= sizeof name.text) return FAIL(error, "expected #include \"FILE\"");
    memcpy(name.text, quoted + 1, length);
    Path beside = path_join(path_folder(from).text, name.text),
         shipped = path_join(path_shipped("shaders").text, name.text);
    depend_note(beside.text);
    if (realpath(beside.text, found->text) || realpath(shipped.text, found->text)) return true;
    return FAIL(error, "cannot find '%s'; tried %s and %s", name.text, beside.text, shipped.text);
}

static bool append_file(Source *source, const char *path, Error *error);

static bool append_private(Source *source, const char *path, const char *prefix, Error *error) {
    if (source->scope) return FAIL(error, "%s: a slot cannot be included here", path);
    size_t start = source->text.count;
    source->scope = ++source->scopes;
    bool ok = append_file(source, path, error) && private_names_prefix(&source->text, start, prefix, error);
    source->scope = 0;
    return ok;
}

/* `slot` runs to the end of its line. The defines give its files in lines of the form "@SLOT NAME", or
 * "@SLOT =PREFIX NAME" for a private one. */
static bool append_slot(Source *source, const char *slot, Error *error) {
    size_t length = strcspn(slot, " \t\n");
    for (const char *line = source->defines; *line; line += strcspn(line, "\n") + 1) {
        if (line[0] != '@' || strncmp(line + 1, slot, length) != 0 || line[length + 1] != ' ') continue;
        const char *rest = line + length + 2;
        char prefix[32] = "";
        if (*rest == '=') {
            memcpy(prefix, rest + 1, MIN(strcspn(rest + 1, " "), sizeof prefix - 1));
            rest += strcspn(rest, " ") + 1;
        }
        Path name = {""};
        memcpy(name.text, rest, MIN(strcspn(rest, "\n"), sizeof name.text - 1));
        Path path = path_join(path_shipped("shaders").text, name.text);
        const char *found = realpath(path.text, name.text) ? name.text : path.text;
        if (!(*prefix ? append_private(source, found, prefix, error) : append_file(source, found, error))) return false;
    }
    return true;
}

static bool append_file(Source *source, const char *path, Error *error) {
    for (size_t i = 0; i < source->runs.count; i++)
        if (source->runs.items[i].scope == source->scope && strcmp(source->runs.items[i].path, path) == 0) return true;
    Bytes file = {0};
    bool ok = file_read_text(path, &file, error) && start_run(source, path, 1, error);
    for (size_t at = 0, number = 1; ok && at < file.count; number++) {
        const char *line = file.items + at, *included = after_directive(line, "include");
        size_t length = strcspn(line, "\n");
        at += length + 1;
        Path found;
        if (!included) ok = append_line(source, line, after_directive(line, "version") ? 0 : length, error);
        else if (strncmp(included, "SLOT_", 5) == 0)
            ok = append_slot(source, included, error) && start_run(source, path, (int)number + 1, error);
        else if (!find_include(path, included, &found, error)) ok = FAIL_WITHIN(error, "%s:%zu", path, number);
        else ok = append_file(source, found.text, error) && start_run(source, path, (int)number + 1, error);
    }
    free(file.items);
    return ok;
}

bool source_read(Source *source, const char *path, const char *defines, Error *error) {
    source->defines = defines;
    if (!append_line(source, "#version 330 core", strlen("#version 330 core"), error)) return false;
    for (const char *line = defines; *line; line += strcspn(line, "\n") + 1)
        if (line[0] != '@' && !append_line(source, line, strcspn(line, "\n"), error)) return false;
    return append_file(source, path, error);
}

void source_free(Source *source) {
    for (size_t i = 0; i < source->runs.count; i++) free(source->runs.items[i].path);
    free(source->runs.items);
    free(source->text.items);
}

static bool is_word_letter(char c) { return isalnum((unsigned char)c) || c == '_'; }

/* Passes over space, comments and directives, and gives the length of the word or sign that follows. */
static size_t next_token(const char **text) {
    for (const char *at = *text;; *text = at) {
        if (isspace((unsigned char)*at)) at++;
        else if (*at == '#' || strncmp(at, "//", 2) == 0) at += strcspn(at, "\n");
        else if (strncmp(at, "/*", 2) == 0) at = strstr(at + 2, "*/") ? strstr(at + 2, "*/") + 2 : strchr(at, 0);
        else break;
    }
    size_t length = **text != 0;
    while (is_word_letter(**text) && is_word_letter((*text)[length])) length++;
    return length;
}

ProgramOutputs source_outputs(const Source *source) {
    ProgramOutputs outputs = {0};
    enum { ELSEWHERE, AFTER_OUT, AT_NAMES } place = ELSEWHERE;
    int depth = 0;
    const char *at = source->text.items;
    for (size_t length; (length = next_token(&at)); at += length) {
        depth += (*at == '(' || *at == '{') - (*at == ')' || *at == '}');
        if (*at == ';') place = ELSEWHERE;
        else if (depth == 0 && length == 3 && strncmp(at, "out", 3) == 0) place = AFTER_OUT;
        else if (place == AFTER_OUT && length == 4 && strncmp(at, "vec4", 4) == 0) place = AT_NAMES;
        else if (place == AT_NAMES && is_word_letter(*at) && outputs.count++ < MOST_OUTPUTS)
            memcpy(outputs.names[outputs.count - 1], at, MIN(length, sizeof outputs.names[0] - 1));
    }
    return outputs;
}

void source_explain(const Source *source, const char *log, Error *error) {
    Complaint complaint = driver_log_complaint(log);
    const SourceRun *run = source->runs.items;
    for (size_t i = 0; i < source->runs.count; i++)
        if (source->runs.items[i].first_line <= complaint.line) run = &source->runs.items[i];
    error_set(error, "%s:%d: %.*s", run->path, MAX(complaint.line + run->offset, 1), complaint.length, complaint.text);
}
