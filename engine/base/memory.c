#include "base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static void out_of_memory(size_t count, size_t size, Error *error) {
    error_set(error, "out of memory: %.1f MB more were needed", (double)count * (double)size / 1e6);
}

/* Filling a large block takes one page fault for each 2 MB in place of each 4 KB. It is only advice, and may fail. */
static void prefer_large_pages(void *memory, size_t size) {
    enum { PAGE = 4096, WORTH_IT = 8 << 20 };
    size_t before = (uintptr_t)memory % PAGE;
    if (size >= WORTH_IT) madvise((char *)memory - before, size + before, MADV_HUGEPAGE);
}

void *allocate(size_t count, size_t size, Error *error) {
    void *memory = calloc(count ? count : 1, size);
    if (memory) prefer_large_pages(memory, count * size);
    else out_of_memory(count, size, error);
    return memory;
}

static rlim_t memory_cap(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

void memory_start(void) {
#ifdef M_ARENA_MAX
    if (memory_cap() != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
}

size_t memory_in_use(MemoryKind kind) {
    char text[256] = "", *at = text;
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file) return 0;
    size_t pages = 0;
    if (fgets(text, sizeof text, file))
        for (int column = 0; column <= (int)kind; column++) pages = strtoul(at, &at, 10);
    fclose(file);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

bool memory_has_room(size_t megabytes, const char *purpose, Error *error) {
    rlim_t cap = memory_cap();
    size_t needed = cap == RLIM_INFINITY ? 0 : memory_in_use(MEMORY_MAPPED) / 1000000 + megabytes;
    return needed <= cap / 1000000 || FAIL(error, "out of memory for %s: it needs a cap (ulimit -v) of %zu MB, not %zu",
                                           purpose, needed, (size_t)(cap / 1000000));
}

bool array_reserve(void *items_pointer, size_t *capacity, size_t wanted, size_t item_size, Error *error) {
    if (wanted <= *capacity) return true;
    size_t grown = *capacity + *capacity / 2 + 8;
    if (grown < wanted) grown = wanted;
    void *items;
    memcpy(&items, items_pointer, sizeof items);
    items = reallocarray(items, grown, item_size);
    if (!items) {
        out_of_memory(grown, item_size, error);
        return false;
    }
    prefer_large_pages(items, grown * item_size);
    memcpy(items_pointer, &items, sizeof items);
    *capacity = grown;
    return true;
}

bool bytes_append(Bytes *bytes, const void *data, size_t size, Error *error) {
    if (!ARRAY_RESERVE(*bytes, bytes->count + size + 1, error)) return false;
    if (size) memcpy(bytes->items + bytes->count, data, size);
    bytes->count += size;
    bytes->items[bytes->count] = 0;
    return true;
}

bool bytes_print(Bytes *bytes, Error *error, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) return FAIL(error, "out of memory");
    bool ok = bytes_append(bytes, text, (size_t)length, error);
    free(text);
    return ok;
}

void shared_start(Shared *shared, size_t bytes, void (*destroy)(Shared *)) {
    static _Atomic uint64_t last_id;
    *shared = (Shared){.references = 1, .id = ++last_id, .bytes = bytes, .destroy = destroy};
}

void shared_attach(Shared *shared, Attached slot, void *data, void (*destroy)(void *)) {
    shared->attached[slot].data = data;
    shared->attached[slot].destroy = destroy;
}

void *shared_retain(void *value) {
    if (value) ((Shared *)value)->references++;
    return value;
}

void shared_release(void *value) {
    Shared *shared = value;
    if (!shared || --shared->references > 0) return;
    for (int slot = 0; slot < ATTACHED_COUNT; slot++)
        if (shared->attached[slot].data) shared->attached[slot].destroy(shared->attached[slot].data);
    shared->destroy(shared);
}
