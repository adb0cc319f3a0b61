#include "base/error.h"

#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(Error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(Error *error, const char *format, ...) {
    Error context, cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context.message, sizeof context.message, format, arguments);
    va_end(arguments);
    error_set(error, "%s: %s", context.message, cause.message);
}

static char recent[8192];

/* Adds a line, if it is new and there is room. */
static void note_recent(const char *text) {
    size_t used = 0, size = strcspn(text, "\n");
    for (; recent[used]; used += strcspn(recent + used, "\n") + 1)
        if (strncmp(recent + used, text, size) == 0 && recent[used + size] == '\n') return;
    if (used + size + 2 <= sizeof recent) snprintf(recent + used, size + 2, "%.*s\n", (int)size, text);
}

const char *warnings_recent(void) { return recent; }

void warnings_clear_recent(void) { recent[0] = 0; }

void warn_once(const char *text) {
    note_recent(text);
    enum { REMEMBERED = 512 };
    static uint64_t said[REMEMBERED];
    static size_t count;
    uint64_t key = hash_text(0, text);
    for (size_t i = 0; i < REMEMBERED; i++)
        if (said[i] == key) return;
    said[count++ % REMEMBERED] = key;
    fprintf(stderr, "moonshadow: warning: %s\n", text);
}
