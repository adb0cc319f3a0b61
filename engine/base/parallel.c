#include "base/parallel.h"

#include "base/maths.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { MOST_THREADS = 256 };

typedef struct {
    ParallelBody *body;
    void *context;
    size_t count;
    atomic_size_t next;
} Loop;

int parallel_threads(void) {
    const char *asked = getenv("MOONSHADOW_THREADS");
    long count = asked ? strtol(asked, NULL, 10) : 0;
    cpu_set_t cores;
    if (count < 1) count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return (int)MIN(count, MOST_THREADS);
}

static void *work(void *data) {
    Loop *loop = data;
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;) loop->body(loop->context, index);
    return NULL;
}

void parallel_for(size_t count, ParallelBody *body, void *context) {
    Loop loop = {.body = body, .context = context, .count = count};
    pthread_t threads[MOST_THREADS];
    size_t started = 0, wanted = MIN((size_t)parallel_threads(), count);
    while (started + 1 < wanted && pthread_create(&threads[started], NULL, work, &loop) == 0) started++;
    work(&loop);
    while (started > 0) pthread_join(threads[--started], NULL);
}
