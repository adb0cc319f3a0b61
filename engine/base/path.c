#include "base/path.h"

#include "base/depend.h"

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void append(Path *path, const char *text) {
    strncat(path->text, text, sizeof path->text - strlen(path->text) - 1);
}

Path path_join(const char *folder, const char *name) {
    Path path = {""};
    if (name[0] != '/' && folder[0] && strcmp(folder, ".") != 0) {
        append(&path, folder);
        if (folder[strlen(folder) - 1] != '/') append(&path, "/");
    }
    append(&path, name);
    return path;
}

Path path_folder(const char *path) {
    Path folder = path_join("", path);
    char *slash = strrchr(folder.text, '/');
    if (!slash) return (Path){"."};
    slash[slash == folder.text] = 0;
    return folder;
}

bool path_has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

Path path_of_program(void) {
    Path program = {""};
    if (readlink("/proc/self/exe", program.text, sizeof program.text - 1) < 0) program.text[0] = 0;
    return program;
}

Path path_shipped(const char *name) {
    static Path root;
    if (!root.text[0]) {
        /* The program is PREFIX/bin/moonshadow, or CHECKOUT/build/CONFIGURATION/moonshadow. */
        Path prefix = path_folder(path_folder(path_of_program().text).text);
        root = path_join(prefix.text, "share/moonshadow");
        if (access(root.text, F_OK) != 0) root = path_folder(prefix.text);
    }
    return path_join(root.text, name);
}

/* Appends the entry of a folder that has this name, or else the first in the alphabet that has it in another case. */
static bool descend(Path *path, const char *name) {
    Path best = path_join(path->text, name);
    bool found = access(best.text, F_OK) == 0;
    DIR *folder = found ? NULL : opendir(path->text);
    if (folder) {
        for (const struct dirent *entry; (entry = readdir(folder));) {
            if (strcasecmp(entry->d_name, name) != 0) continue;
            Path candidate = path_join(path->text, entry->d_name);
            if (!found || strcmp(candidate.text, best.text) < 0) best = candidate;
            found = true;
        }
        closedir(folder);
    }
    *path = best;
    return found;
}

static bool find_in_any_case(const char *folder, const char *name, Path *found) {
    Path parts = path_join("", name);
    *found = path_join("", name[0] == '/' ? "/" : folder);
    char *rest = NULL;
    for (char *part = strtok_r(parts.text, "/", &rest); part; part = strtok_r(NULL, "/", &rest))
        if (!descend(found, part)) return false;
    struct stat status;
    return stat(found->text, &status) == 0 && S_ISREG(status.st_mode);
}

static Path tidy(const char *name, bool decode_escapes) {
    Path path = {""};
    for (size_t length = 0; *name && length + 1 < sizeof path.text; name++) {
        char c = *name;
        if (c == '"') continue;
        if (decode_escapes && c == '%' && isxdigit((unsigned char)name[1]) && isxdigit((unsigned char)name[2])) {
            c = (char)strtol((char[]){name[1], name[2], 0}, NULL, 16);
            name += 2;
        }
        path.text[length++] = (char)(c == '\\' ? '/' : c);
    }
    return path;
}

bool path_find_loosely(const char *name, const Path *folders, size_t folder_count, Path *found, Error *error) {
    Path spellings[] = {tidy(name, false), tidy(name, true)}, tried = {""};
    int spelling_count = strcmp(spellings[0].text, spellings[1].text) == 0 ? 1 : 2;
    for (int s = 0; s < spelling_count; s++) {
        for (const char *tail = spellings[s].text; tail; tail = strchr(tail, '/') ? strchr(tail, '/') + 1 : NULL) {
            for (size_t f = 0; f < folder_count; f++) {
                if (find_in_any_case(folders[f].text, tail, found)) return true;
                Path missing = path_join(folders[f].text, tail);
                depend_note(missing.text);
                depend_note(found->text); /* as far as it exists in another case */
                append(&tried, tried.text[0] ? ", " : "");
                append(&tried, missing.text);
            }
        }
    }
    return FAIL(error, "cannot find '%s'; tried, in any case: %s", name, tried.text);
}
