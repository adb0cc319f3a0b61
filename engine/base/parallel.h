/* Loops on all cores. */
#pragma once

#include <stddef.h>

typedef void ParallelBody(void *context, size_t index);

/* The cores that this process may use, or MOONSHADOW_THREADS. */
int parallel_threads(void);

/* Calls `body` for each index below `count`, in any order, and returns when all are done. */
void parallel_for(size_t count, ParallelBody *body, void *context);
