/* The one window of the process, and its input. It lasts until the process ends, as its context must. */
#pragma once

#include "base/error.h"

typedef enum {
    EVENT_KEY,
    EVENT_TEXT,
    EVENT_BUTTON,
    EVENT_MOVE,
    EVENT_SCROLL,
    EVENT_DROP,
    EVENT_EXPOSE,
    EVENT_MODIFIER
} EventKind;

typedef struct {
    EventKind kind;
    char *name; /* of the key or button; the typed text; the dropped path */
    bool down, repeated, shift, control, alt;
    bool twice;    /* the second press of a double click */
    double x, y;   /* of the pointer, in points from the top left */
    double amount; /* notches of the wheel, away from the user */
} Event;

typedef struct {
    int width, height; /* in pixels; both 0 while it is minimised */
    float scale;       /* pixels a point: 2 on a typical HiDPI screen */
} WindowSize;

/* Opens it and adopts its context, so call it before anything else starts OpenGL. The size is in points or pixels. */
bool window_open(int width, int height, bool in_points, Error *error);
void window_set_title(const char *title);
WindowSize window_size(void);

/* Gathers events, waiting at most this long for the first. */
void window_wait(double seconds);

/* The oldest event that is waiting, or NULL. It is valid until the next call. */
const Event *window_next_event(void);

/* Whether a press of this key is waiting; if so, it is taken out. */
bool window_take_key(const char *name);

/* Whether the user has closed it, or pressed Ctrl+Q. */
bool window_is_closing(void);
void window_swap(void);
