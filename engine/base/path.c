#include "base/path.h"

#include "base/depend.h"
#include "base/text.h"

#include <ctype.h>
#include <dirent.h>
#include <iconv.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wctype.h>

static void append(Path *path, const char *text) {
    size_t length = strlen(path->text), added = strnlen(text, sizeof path->text - length - 1);
    memcpy(path->text + length, text, added);
    path->text[length + added] = 0;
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

static unsigned letter_at(const char *text, uint32_t first, uint32_t count) {
    uint32_t code = *text ? text_next_character(&text) : 0;
    return code >= first && code < first + count ? code - first + 1 : 0;
}

/* The next character in lower case. Hangul letters are joined into a syllable, since macOS stores them apart. */
static uint32_t next_folded(const char **text) {
    enum {
        LEAD = 0x1100,
        VOWEL = 0x1161,
        TAIL = 0x11A8,
        SYLLABLE = 0xAC00,
        LEADS = 19,
        VOWELS = 21,
        TAILS = 27,
        SIZE = 3
    };
    unsigned lead = letter_at(*text, LEAD, LEADS), vowel = lead ? letter_at(*text + SIZE, VOWEL, VOWELS) : 0;
    if (vowel) {
        unsigned tail = letter_at(*text + 2 * SIZE, TAIL, TAILS);
        *text += (tail ? 3 : 2) * SIZE;
        return SYLLABLE + ((lead - 1) * VOWELS + vowel - 1) * (TAILS + 1) + tail;
    }
    const char *start = *text;
    uint32_t code = text_next_character(text);
    if (code == 0xFFFD) { /* stray bytes must not all be alike */
        *text = start + 1;
        return 0xDC00 + (unsigned char)*start;
    }
    static locale_t unicode;
    if (!unicode) unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    return unicode ? towlower_l(code, unicode) : towlower(code);
}

static bool names_match(const char *a, const char *b) {
    while (*a && *b)
        if (next_folded(&a) != next_folded(&b)) return false;
    return !*a && !*b;
}

/* Appends the entry of a folder that has this name, or else the first in the alphabet that has it in another case. */
static bool descend(Path *path, const char *name) {
    Path best = path_join(path->text, name);
    bool found = access(best.text, F_OK) == 0;
    DIR *folder = found ? NULL : opendir(path->text);
    if (folder) {
        for (const struct dirent *entry; (entry = readdir(folder));) {
            if (!names_match(entry->d_name, name)) continue;
            Path candidate = path_join(path->text, entry->d_name);
            if (!found || strcmp(candidate.text, best.text) < 0) best = candidate;
            found = true;
        }
        closedir(folder);
    }
    *path = best;
    return found;
}

bool path_find_in_any_case(const char *folder, const char *name, Path *found) {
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

/* The name in UTF-8, or "" if it is not in this encoding. */
static Path recoded(const char *name, const char *encoding) {
    Path result = {""}, source = path_join("", name);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return result;
    char *from = source.text, *to = result.text;
    size_t left = strlen(from), room = sizeof result.text - 1;
    if (iconv(converter, &from, &left, &to, &room) == (size_t)-1) result.text[0] = 0;
    iconv_close(converter);
    return result;
}

/* Adds to `tried` unless it is NULL. */
static bool find_by_tails(const Path *name, const Path *folders, size_t folder_count, Path *found, Path *tried) {
    for (const char *tail = name->text; tail && *tail; tail = strchr(tail, '/') ? strchr(tail, '/') + 1 : NULL) {
        for (size_t f = 0; f < folder_count; f++) {
            if (path_find_in_any_case(folders[f].text, tail, found)) return true;
            Path missing = path_join(folders[f].text, tail);
            depend_note(missing.text);
            depend_allow_any_case(missing.text);
            if (!tried) continue;
            append(tried, tried->text[0] ? ", " : "");
            append(tried, missing.text);
        }
    }
    return false;
}

bool path_find_loosely(const char *name, const Path *folders, size_t folder_count, Path *found, Error *error) {
    /* Exporters on Windows write names in the computer's own code page. */
    static const char *const code_pages[] = {"CP949", "CP1252", "CP932", "GBK", "CP1251"};
    Path plain = tidy(name, false), decoded = tidy(name, true), tried = {""};
    if (find_by_tails(&plain, folders, folder_count, found, &tried)) return true;
    if (strcmp(plain.text, decoded.text) != 0 && find_by_tails(&decoded, folders, folder_count, found, &tried))
        return true;
    for (size_t i = 0; i < COUNT_OF(code_pages) && !recoded(name, "UTF-8").text[0]; i++) {
        Path guess = tidy(recoded(name, code_pages[i]).text, false);
        if (find_by_tails(&guess, folders, folder_count, found, NULL)) return true;
    }
    return FAIL(error, "cannot find '%s'; tried, in any case: %s", name, tried.text);
}
