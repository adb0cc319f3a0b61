#include "base/error.h"

#include "base/hash.h"

#include <stdarg.h>
#include <stdio.h>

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

void warn_once(const char *text) {
    enum { REMEMBERED = 512 };
    static uint64_t said[REMEMBERED];
    static size_t count;
    uint64_t key = hash_text(0, text);
    for (size_t i = 0; i < REMEMBERED; i++)
        if (said[i] == key) return;
    said[count++ % REMEMBERED] = key;
    fprintf(stderr, "moonshadow: warning: %s\n", text);
}
