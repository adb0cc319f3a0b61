/* Lines and words of a text model. They are cut out in place, so the text must end with a zero. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }

static inline char *skip_blanks(char *text) {
    while (is_blank(*text)) text++;
    return text;
}

static inline char *trimmed(char *text) {
    text = skip_blanks(text);
    for (size_t length = strlen(text); length > 0 && is_blank(text[length - 1]);) text[--length] = 0;
    return text;
}

/* Gives the next word and steps past it; "" at the end of the line. */
static inline char *take_word(char **line) {
    char *word = skip_blanks(*line), *end = word;
    while (*end && !is_blank(*end)) end++;
    *line = end + (*end != 0);
    *end = 0;
    return word;
}

/* Whether the whole word is a finite number. A decimal comma, which some exporters write, becomes a point. */
static inline bool word_is_number(char *word, double *value) {
    char *end, *comma = strchr(word, ',');
    if (comma) *comma = '.';
    *value = strtod(word, &end);
    return end != word && !*end && isfinite(*value);
}

/* Ends a line of numbers at its "#", but for that of "1.#IND", which is how Windows prints what is not a number. */
static inline void cut_comment(char *line) {
    for (char *mark = strchr(line, '#'); mark; mark = strchr(mark + 1, '#'))
        if (mark == line || mark[-1] != '.') *mark = 0;
}

/* The rest of a line as a material's name, which may hold "#": 3ds Max writes "Material #25". */
static inline char *name_in(char *line) {
    char *comment = strstr(line, " # ");
    if (comment) *comment = 0;
    return trimmed(line);
}
