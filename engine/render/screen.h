/* What the window shows. It outlives the scene that drew it, so the last good picture stays under an error or a bake.
 */
#pragma once

#include "render/canvas.h"

typedef enum { LAYER_SCENE, LAYER_NOTICE, LAYER_COUNT } Layer;

/* Takes over the canvas, and leaves it empty. */
void screen_set(Layer layer, Canvas *canvas);

bool screen_show(Error *error);

/* The same, under a bar that says how far some work is. */
bool screen_show_progress(const char *what, double fraction, Error *error);

/* A ProgressListener: shows a bar for work that lasts, and stops it when Escape is pressed or the window is closed. */
bool screen_progress(const char *what, double fraction);
