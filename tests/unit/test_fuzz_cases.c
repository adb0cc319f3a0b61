/* Replays the inputs that `./dev fuzz` once found faults with, and hands them back to it as seeds. */
#include "../fuzz/fuzz.h"
#include "unit.h"

#include "base/file.h"

#include <glob.h>
#include <stdio.h>
#include <string.h>

/* Gives the number of files that match the pattern, which starts at the project's root. */
static size_t replay(const FuzzTarget *target, const char *pattern) {
    glob_t found = {0};
    glob(pattern, 0, NULL, &found);
    size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        Error error;
        Bytes file = {0};
        assert_ok(file_read(found.gl_pathv[i], &file, &error), error);
        /* With no room after the bytes, the sanitizer sees a read past their end. */
        uint8_t *exact = malloc(file.count ? file.count : 1);
        assert_non_null(exact);
        memcpy(exact, file.items, file.count);
        if (!target->read(exact, file.count, &error)) fail_msg("%s: %s", found.gl_pathv[i], error.message);
        fuzz_keep_seed(target->name, exact, file.count);
        free(exact);
        free(file.items);
    }
    globfree(&found);
    return count;
}

TEST(inputs_that_once_found_faults_find_none) {
    for (const FuzzTarget *target = fuzz_targets; target->name; target++) {
        char pattern[256];
        snprintf(pattern, sizeof pattern, "tests/fuzz/cases/%s/*", target->name);
        replay(target, pattern);
    }
}

TEST(stored_results_and_journals_are_read_again_once_written) {
    assert_true(replay(&(FuzzTarget){.name = "results", .read = fuzz_results}, "tests/formats/*/results.json") > 0);
    assert_true(replay(&(FuzzTarget){.name = "journal", .read = fuzz_journal}, "tests/formats/*/journal.jsonl") > 0);
}

SUITE(cmocka_unit_test(inputs_that_once_found_faults_find_none),
      cmocka_unit_test(stored_results_and_journals_are_read_again_once_written))
