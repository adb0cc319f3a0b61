/* What the files that prepare a COLLADA file share: its XML as plain text, in which a tag is the place of its "<". */
#pragma once

#include "import/model_import.h"

#include <ctype.h>

typedef struct {
    const char *start, *end;
} Text;

/* Gives the next tag that is not in a comment, or NULL. */
static inline const char *next_tag(const char *at) {
    while (at && (at = strchr(at, '<')) && (strncmp(at, "<!--", 4) == 0 || strncmp(at, "<![CDATA[", 9) == 0))
        at = strstr(at, at[2] == '-' ? "-->" : "]]>");
    return at;
}

static inline bool is_tag(const char *tag, const char *name) {
    size_t length = strlen(name);
    return strncmp(tag + 1, name, length) == 0 && tag[1 + length] && strchr(" \t\n/>", tag[1 + length]);
}

/* Gives the text inside the quotes of a tag's attribute, which is empty if there is none. */
static inline Text attribute_of(const char *tag, const char *name) {
    const char *end = strchrnul(tag, '>');
    size_t length = strlen(name);
    for (const char *at = tag + 1; at + length < end; at++) {
        if (!isspace((unsigned char)at[-1]) || strncmp(at, name, length) != 0) continue;
        const char *quote = at + length + strspn(at + length, " \t\n=");
        if (*quote == '"' || *quote == '\'') return (Text){quote + 1, strchrnul(quote + 1, *quote)};
    }
    return (Text){end, end};
}

static inline bool put_text(Bytes *bytes, Text text, Error *error) {
    return bytes_append(bytes, text.start, (size_t)(text.end - text.start), error);
}

/* dae_faces.c: adds the <polygons>, <trifans> or <tristrips> at `*at` to `plain`, and steps past it. */
bool dae_rewrite_faces(Import *import, const char **at, Bytes *plain, Error *error);
