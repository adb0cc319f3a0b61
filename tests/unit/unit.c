#include "unit.h"

#include <string.h>

static struct {
    const char *name;
    const struct CMUnitTest *tests;
    size_t count;
} suites[64];
static size_t suite_count;

void suite_add(const char *name, const struct CMUnitTest *tests, size_t count) {
    suites[suite_count].name = name;
    suites[suite_count].tests = tests;
    suites[suite_count++].count = count;
}

/* An argument picks the files whose names contain it. */
int main(int argc, char **argv) {
    int failed = 0;
    for (size_t i = 0; i < suite_count; i++)
        if (argc < 2 || strstr(suites[i].name, argv[1]))
            failed += _cmocka_run_group_tests(suites[i].name, suites[i].tests, suites[i].count, NULL, NULL);
    return failed != 0;
}
