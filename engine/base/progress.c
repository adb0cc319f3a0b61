#include "base/progress.h"

#include "base/clock.h"

#include <stdio.h>
#include <unistd.h>

static ProgressListener *current_listener;

void progress_listen(ProgressListener *listener) { current_listener = listener; }

bool progress_report(const char *what, double fraction, Error *error) {
    static double started, next_line;
    static bool shown;
    bool terminal = isatty(STDERR_FILENO), done = fraction >= 1;
    double now = clock_seconds();
    if (fraction <= 0) {
        started = now;
        next_line = now + 0.5;
        shown = false;
    } else if (done ? shown : now >= next_line) {
        char left[48] = "";
        double seconds = (now - started) * (1 - fraction) / fraction;
        /* The first moments say little of the pace. */
        if (seconds >= 1 && (fraction > 0.05 || now - started > 3))
            snprintf(left, sizeof left, ", about %.0f %s left", seconds < 120 ? seconds : seconds / 60,
                     seconds < 120 ? "s" : "min");
        /* On a terminal each line replaces the last, and clears what is left of it. */
        fprintf(stderr, terminal ? "\r%s: %d%%%s\033[K%s" : "%s: %d%%%s%s", what, (int)(100 * fraction), left,
                done || !terminal ? "\n" : "");
        next_line = now + (terminal ? 0.2 : 5);
        shown = !done;
    }
    return !current_listener || current_listener(what, fraction) || FAIL(error, "%s was stopped", what);
}
