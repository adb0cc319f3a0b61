/* libFuzzer's way in. MOONSHADOW_FUZZ names the target; without it, the program lists the targets and their tests. */
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const FuzzTarget *target;

int LLVMFuzzerInitialize(const int *count, char ***arguments) {
    (void)count, (void)arguments;
    const char *name = getenv("MOONSHADOW_FUZZ");
    for (target = fuzz_targets; target->name; target++) {
        if (!name) printf("%s %s\n", target->name, target->seed_tests);
        else if (strcmp(name, target->name) == 0) return 0;
    }
    exit(name != NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error fault;
    if (target->read(data, size, &fault)) return 0;
    fprintf(stderr, "fault: %s\n", fault.message);
    abort();
}
