/* Runs a file's decoder in a child process, so that a library that crashes or hangs on bad data takes nothing down. */
#pragma once

#include "base/error.h"

#include <stdio.h>

typedef bool IsolatedJob(const void *input, FILE *output, Error *error);

/* Gives what the job wrote, as a stream for the caller to read and close, or NULL.
 * The files that the job read become dependencies of this process. */
FILE *isolate(IsolatedJob *job, const void *input, Error *error);

/* A job is stopped after a few seconds or a gigabyte. It calls this to gain time and memory for more bytes of input. */
void isolate_allow(size_t bytes);

/* Reads exactly this much of a job's output. */
bool isolate_read(FILE *output, void *data, size_t size, Error *error);
