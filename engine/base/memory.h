/* Allocation that reports failure, growing arrays and reference counts. */
#pragma once

#include "base/error.h"

#include <stdint.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed memory, or NULL with the error filled. */
void *allocate(size_t count, size_t size, Error *error);

/* Under a cap on memory, as `ulimit -v` sets, keeps threads from each reserving a heap. Call it first. */
void memory_start(void);

/* Fails if such a cap leaves fewer megabytes, for a library that would crash rather than tell. */
bool memory_has_room(size_t megabytes, const char *purpose, Error *error);

/* A column of /proc/self/statm, in bytes, or 0 if it cannot be read. */
typedef enum { MEMORY_MAPPED = 0, MEMORY_DATA = 5 } MemoryKind;
size_t memory_in_use(MemoryKind kind);

#define ARRAY(Item)                                                                                                    \
    struct {                                                                                                           \
        Item *items;                                                                                                   \
        size_t count, capacity;                                                                                        \
    }

bool array_reserve(void *items_pointer, size_t *capacity, size_t wanted, size_t item_size, Error *error);

/* NOLINTBEGIN(bugprone-sizeof-expression): the items may well be pointers. */
#define ARRAY_RESERVE(array, wanted, error)                                                                            \
    array_reserve(&(array).items, &(array).capacity, wanted, sizeof *(array).items, error)
/* NOLINTEND(bugprone-sizeof-expression) */
#define ARRAY_PUSH(array, item, error)                                                                                 \
    (ARRAY_RESERVE(array, (array).count + 1, error) && ((array).items[(array).count++] = (item), true))

/* Bytes, always followed by a zero so that text is a C string. */
typedef ARRAY(char) Bytes;

bool bytes_append(Bytes *bytes, const void *data, size_t size, Error *error);
bool bytes_print(Bytes *bytes, Error *error, const char *format, ...) PRINTF_LIKE(3);

/* What a higher layer derives from a shared value, and which dies with it. */
typedef enum {
    ATTACHED_GPU,
    ATTACHED_RAYS,
    ATTACHED_STAND_IN,
    ATTACHED_TWINS,
    ATTACHED_EDGES,
    ATTACHED_HALF_SIZE,
    ATTACHED_CUTOUT_HALF_SIZE,
    ATTACHED_GPU_CUTOUT,
    ATTACHED_SKY_SUMS,
    ATTACHED_SKY_LAYOUTS,
    ATTACHED_COUNT
} Attached;

/* The first member of an immutable value with several owners: a mesh or an image. */
typedef struct Shared {
    int references;
    uint64_t id;     /* never used twice in a process */
    uint64_t digest; /* see scene/digest.h; 0 until it is asked for */
    size_t bytes;
    void (*destroy)(struct Shared *);
    struct {
        void *data;
        void (*destroy)(void *);
    } attached[ATTACHED_COUNT];
} Shared;

void shared_start(Shared *shared, size_t bytes, void (*destroy)(Shared *));
void shared_attach(Shared *shared, Attached slot, void *data, void (*destroy)(void *));

/* Both accept NULL. */
void *shared_retain(void *value);
void shared_release(void *value);
