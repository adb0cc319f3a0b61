/* Unit tests in C. Each file lists its tests with SUITE, and the program runs them all. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

void suite_add(const char *name, const struct CMUnitTest *tests, size_t count);

#define TEST(name) static void name(void **state __attribute__((unused)))

#define SUITE(...)                                                                                                     \
    __attribute__((constructor)) static void add_suite(void) {                                                         \
        static const struct CMUnitTest tests[] = {__VA_ARGS__};                                                        \
        suite_add(__FILE__, tests, sizeof tests / sizeof tests[0]);                                                    \
    }

/* Fails with the error's message unless the call succeeds. The trap tells the analyser that a failure does not return.
 */
#define assert_ok(call, error)                                                                                         \
    do {                                                                                                               \
        if (!(call)) {                                                                                                 \
            fail_msg("%s", (error).message);                                                                           \
            __builtin_trap();                                                                                          \
        }                                                                                                              \
    } while (0)
