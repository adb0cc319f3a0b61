/* Bakes that are kept: by a renderer from frame to frame, and on disk from run to run. */
#pragma once

#include "techniques/sky/bake.h"

typedef struct {
    uint64_t identity; /* like the bake's key, but of meshes and images by id, which is quick */
    Bake bake;
    bool used;
} CachedBake;

/* Starts zeroed. */
typedef struct {
    ARRAY(CachedBake *) entries;
    bool unsaved; /* the one file that the settings name lacks a bake */
} TransferCache;

/* Finds, loads or bakes a group's transfer. One that is `transient` will not be needed again, and is not saved. */
const CachedBake *transfer_cache_get(TransferCache *cache, Frame *frame, const Snapshot *group,
                                     const Transfer *settings, bool transient, Error *error);

/* Drops the bakes that were not asked for since the last call, and saves what is left to save. */
void transfer_cache_settle(TransferCache *cache, Frame *frame, const Transfer *settings);

void transfer_cache_free(TransferCache *cache);
