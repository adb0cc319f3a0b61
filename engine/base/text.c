#include "base/text.h"

#include "base/maths.h"

#include <ctype.h>
#include <iconv.h>
#include <string.h>

static bool starts_with(const Bytes *text, const char *mark, size_t size) {
    return text->count >= size && memcmp(text->items, mark, size) == 0;
}

/* Without a mark, UTF-16 shows in the zeros between the first characters, which are ASCII in all that we read. */
static const char *wide_encoding(const Bytes *text) {
    const char *c = text->items;
    if (starts_with(text, "\xFF\xFE\0\0", 4) || starts_with(text, "\0\0\xFE\xFF", 4)) return "UTF-32";
    if (starts_with(text, "\xFF\xFE", 2) || starts_with(text, "\xFE\xFF", 2)) return "UTF-16";
    if (text->count >= 4 && c[0] && !c[1] && c[2] && !c[3]) return "UTF-16LE";
    if (text->count >= 4 && !c[0] && c[1] && !c[2] && c[3]) return "UTF-16BE";
    return NULL;
}

static bool convert(Bytes *text, const char *encoding, Error *error) {
    size_t left = text->count, capacity = left * 2 + 1, room = capacity - 1;
    char *converted = allocate(capacity, 1, error), *from = text->items, *to = converted;
    if (!converted) return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    bool opened = (intptr_t)converter != -1;
    bool ok = opened && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    if (opened) iconv_close(converter);
    free(text->items);
    *text = (Bytes){converted, (size_t)(to - converted), capacity};
    return ok || FAIL(error, "the file starts as %s text but is cut off or damaged; save it as UTF-8", encoding);
}

bool text_decode(Bytes *text, Error *error) {
    const char *encoding = wide_encoding(text);
    if (encoding && !convert(text, encoding, error)) return false;
    char *c = text->items;
    size_t from = 0, to = 0;
    while (text->count - from >= 3 && memcmp(c + from, "\xEF\xBB\xBF", 3) == 0) from += 3;
    for (; from < text->count; from++) {
        if (c[from] != '\r') c[to++] = c[from];
        else if (c[from + 1] != '\n') c[to++] = '\n';
    }
    if (to > 0 && c[to - 1] == '\x1A') to--; /* the end-of-file mark of DOS */
    c[to] = 0;
    text->count = to;
    return true;
}

/* Insertions, deletions, changes and swaps of neighbours, case aside. */
static size_t edit_distance(const char *a, const char *b) {
    enum { LONGEST = 40 };
    size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST), cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                bool differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
                best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + differ);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    size_t distance = 2 * edit_distance(nearest->wanted, candidate);
    if (strlen(nearest->wanted) > 2 && strlen(candidate) > 2 &&
        (strstr(candidate, nearest->wanted) || strstr(nearest->wanted, candidate)))
        distance = MIN(distance, 3);
    if (nearest->best &&
        (distance > nearest->distance || (distance == nearest->distance && strcmp(candidate, nearest->best) > 0)))
        return;
    nearest->best = candidate;
    nearest->distance = distance;
}

uint32_t text_next_character(const char **text) {
    uint32_t code = (unsigned char)*(*text)++;
    if (code < 0x80) return code;
    if (code < 0xC2 || code > 0xF4) return 0xFFFD;
    unsigned more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    for (code &= 0x3FU >> more; more > 0; more--) {
        if (((unsigned char)**text & 0xC0U) != 0x80) return 0xFFFD;
        code = code << 6U | ((unsigned char)*(*text)++ & 0x3FU);
    }
    return code;
}
