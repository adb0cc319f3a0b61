#include "base/progress.h"

#include "base/clock.h"

#include <stdio.h>
#include <unistd.h>

static ProgressListener *current_listener;

void progress_listen(ProgressListener *listener) { current_listener = listener; }

bool progress_report(const char *what, double fraction, Error *error) {
    static double next_line;
    static bool shown;
    bool terminal = isatty(STDERR_FILENO), done = fraction >= 1;
    double now = clock_seconds();
    if (fraction <= 0) {
        next_line = now + 0.5;
        shown = false;
    } else if (done ? shown : now >= next_line) {
        fprintf(stderr, "%s%s: %d%%%s", terminal ? "\r" : "", what, (int)(100 * fraction),
                done || !terminal ? "\n" : "");
        next_line = now + (terminal ? 0.2 : 5);
        shown = !done;
    }
    return !current_listener || current_listener(what, fraction) || FAIL(error, "%s was stopped", what);
}
