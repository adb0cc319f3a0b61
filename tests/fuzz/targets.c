#include "fuzz.h"

#include "base/file.h"
#include "base/hash.h"

#include <stdio.h>

const FuzzTarget fuzz_targets[] = {
    {"images", fuzz_image, "test_images.c test_image_formats.lua test_image_floats.lua"},
    {"models", fuzz_model, "test_model test_model_scenes.lua"},
    {"transfer", fuzz_transfer, "test_transfer_reader"},
    {"results", fuzz_results, "test_fuzz_cases"},
    {"journal", fuzz_journal, "test_fuzz_cases"},
    {0},
};

void fuzz_keep_seed(const char *target, const void *data, size_t size) {
    const char *folder = getenv("MOONSHADOW_SEEDS");
    if (!folder) return;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s/%016llx", folder, target, (unsigned long long)hash_bytes(0, data, size));
    Error error;
    if (!file_write(path, data, size, &error)) warn_once(error.message);
}
