/* Readers of files, as `./dev fuzz` and the tests try them on arbitrary bytes.
 * A new target needs a function, a row in targets.c, and tests that call fuzz_keep_seed. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* False means that the reader is at fault. To refuse the bytes with a proper message is no fault. */
typedef bool FuzzReader(const uint8_t *data, size_t size, Error *fault);

typedef struct {
    const char *name; /* also of its folder in tests/fuzz/cases, which holds inputs that once found faults */
    FuzzReader *read;
    const char *seed_tests; /* names the test files that make its seeds, with blanks between */
} FuzzTarget;

/* Ends with an empty row. */
extern const FuzzTarget fuzz_targets[];

FuzzReader fuzz_image, fuzz_model, fuzz_transfer, fuzz_results, fuzz_journal;

/* Saves a file for a target to start from, if MOONSHADOW_SEEDS names a folder. */
void fuzz_keep_seed(const char *target, const void *data, size_t size);
