/* Finds the cause in the log of a driver's shader compiler or linker. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *text; /* one line, without its place; it does not end with a zero */
    int length;
    int line;              /* in the text that the driver was given, or 0 */
    bool of_vertex_shader; /* known only in NVIDIA's link log */
} Complaint;

/* The first error, passing over headings and warnings. */
Complaint driver_log_complaint(const char *log);
