#include "render/screen.h"

#include "base/clock.h"
#include "gpu/window.h"

#include <stdio.h>

static Canvas layers[LAYER_COUNT];

void screen_set(Layer layer, Canvas *canvas) {
    canvas_free(&layers[layer]);
    layers[layer] = *canvas;
    *canvas = (Canvas){0};
}

static bool show_under(const Canvas *top, Error *error) {
    WindowSize size = window_size();
    if (size.width == 0) return true;
    target_bind_window(size.width, size.height);
    target_clear(VEC4(0.07, 0.08, 0.1, 1));
    for (int i = 0; i <= LAYER_COUNT; i++)
        if (!canvas_draw(i < LAYER_COUNT ? &layers[i] : top, size.width, size.height, error)) return false;
    window_swap();
    return gpu_check("the window", error);
}

bool screen_show(Error *error) { return show_under(&(Canvas){0}, error); }

static bool add_bar(Canvas *canvas, const char *what, double fraction, Error *error) {
    WindowSize size = window_size();
    char text[160];
    snprintf(text, sizeof text, "%.100s: %2d%%   (Esc stops it)", what, (int)(100 * fraction));
    float point = size.scale;
    int letters = (int)lroundf(13 * point);
    float width = canvas_text_size(text, letters).x;
    float x = roundf(((float)size.width - width) / 2), y = roundf(MAX((float)size.height - 140 * point, 14 * point));
    return canvas_rectangle(canvas, VEC4(x - 20 * point, y - 14 * point, width + 40 * point, 64 * point), 10 * point,
                            VEC4(0.08, 0.09, 0.12, 0.94), error) &&
           canvas_text(canvas, VEC2(x, y), text, letters, VEC4(0.91, 0.92, 0.95, 1), error) &&
           canvas_rectangle(canvas, VEC4(x, y + 28 * point, width, 6 * point), 3 * point, VEC4(1, 1, 1, 0.15), error) &&
           canvas_rectangle(canvas, VEC4(x, y + 28 * point, width * fraction, 6 * point), 3 * point,
                            VEC4(0.96, 0.76, 0.36, 1), error);
}

bool screen_show_progress(const char *what, double fraction, Error *error) {
    Canvas bar = {0};
    bool ok = add_bar(&bar, what, fraction, error) && show_under(&bar, error);
    canvas_free(&bar);
    return ok;
}

bool screen_progress(const char *what, double fraction) {
    static double next_look;
    if (fraction <= 0) next_look = clock_seconds() + 0.3;
    if (fraction >= 1 || clock_seconds() < next_look) return true;
    window_wait(0);
    Error error;
    if (!screen_show_progress(what, fraction, &error)) warn_once(error.message);
    next_look = clock_seconds() + 0.2;
    return !window_take_key("escape") && !window_is_closing();
}
