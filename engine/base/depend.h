/* The files that this process has read or looked for. Reloading, the asset cache and resuming rest on it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    char *path;
    uint64_t stamp;   /* the file's when it was last read */
    uint64_t read_at; /* later than every mark taken before that */
    uint64_t written; /* its stamp when this process last wrote it, or 0 */
    bool any_case;    /* a file of this name in another case would serve */
} Dependency;

/* Changes whenever the file does; 0 if there is no such file. */
uint64_t file_stamp(const char *path);

/* Call before reading, so that a save during the read shows as a change. */
void depend_note(const char *path);
void depend_note_stamped(const char *path, uint64_t stamp);

/* From now on, while a file that has been noted is missing, it has the stamp of one that is named so in another case.
 */
void depend_allow_any_case(const char *path);

/* Call after writing. What a process has written itself is no news to it, even if it has read that file. */
void depend_note_written(const char *path);

/* The stamp that this process left on a file that it had read, or 0. */
uint64_t depend_written(const char *path);

uint64_t depend_mark(void);

/* Steps through the files read since a mark; start `cursor` at 0. Gives NULL at the end. */
const Dependency *depend_next(uint64_t mark, size_t *cursor);
