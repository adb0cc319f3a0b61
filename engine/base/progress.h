/* Long work says how far it is, which keeps a window alive and lets the user stop it. */
#pragma once

#include "base/error.h"

/* Gives false to stop the work. */
typedef bool ProgressListener(const char *what, double fraction);

/* NULL for none. */
void progress_listen(ProgressListener *listener);

/* Call often, from the main thread, starting with 0 and ending with 1. Work that lasts is shown on standard error.
 * Fails if the user has stopped it. A listener may draw, even the same scene with another renderer, so bind targets
 * and programs again afterwards. */
bool progress_report(const char *what, double fraction, Error *error);
