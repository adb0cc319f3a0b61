/* Errors as values, and warnings that are said once. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

typedef struct {
    char message[2048];
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts "CONTEXT: " before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Fills an error and is false, so that a function can `return FAIL(error, ...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_WITHIN(...) (error_prefix(__VA_ARGS__), false)

/* Prints a warning on standard error, unless this process has printed it already. */
void warn_once(const char *text);

/* What warn_once has been given since the last clearing, printed or not, a line each. */
const char *warnings_recent(void);
void warnings_clear_recent(void);
