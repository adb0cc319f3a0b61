#include "trace/truth.h"

#include "base/clock.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "trace/tone.h"
#include "trace/truth_cache.h"

enum {
    FIRST_SAMPLES = 16,  /* before the noise is believed */
    DARK_SAMPLES = 256,  /* before paths that have all found the same are believed */
    SHARED_SAMPLES = 32, /* with fewer, the noise of replicates that share a sequence cannot be estimated */
    VISIT_SAMPLES = 64,  /* the most that a pixel gets at a time */
    BAND_PATHS = 50000,  /* for each thread, between two reports of progress */
};

#define LOUD_NOISE 0.08f  /* above this, a trace with the default samples gives a warning */
#define QUICK_SECONDS 0.1 /* an exact image that takes less is not worth a file */

static int whole_replicates(double samples) { return (int)ceil(samples / FILM_REPLICATES) * FILM_REPLICATES; }

/* Brings every pixel up to `wanted` samples. Progress is shown as a part of `expected`, and never goes back. */
static bool trace_until(const Tracer *tracer, Film *film, int wanted, double expected, double *shown, Error *error) {
    int height = film->exact->height, places = tracer->antialias * tracer->antialias;
    for (int done = film->row_samples[0]; done < wanted; done = film->row_samples[0]) {
        int samples = MIN(wanted - done, VISIT_SAMPLES);
        int rows =
            MAX(BAND_PATHS * parallel_threads() / (film->exact->width * places * (tracer->is_random ? samples : 1)), 1);
        for (int row = 0; row < height; row += rows) {
            if (!tracer_add(tracer, film, row, MIN(rows, height - row), samples, error)) return false;
            double fraction = MIN((done + (double)samples * MIN(row + rows, height) / height) / expected, 0.999);
            *shown = MAX(*shown, fraction);
            if (!progress_report("tracing", *shown, error)) return false;
        }
    }
    return true;
}

/* Noise falls with the square root of the samples, which tells how many more are needed. */
static bool trace_film(const Tracer *tracer, Film *film, const TruthGoal *goal, Error *error) {
    double shown = 0, expected = goal->most_samples;
    int wanted = isnan(goal->noise) ? goal->most_samples : MIN(FIRST_SAMPLES, goal->most_samples);
    if (isnan(goal->noise) && tracer->antialias == 1 && wanted >= SHARED_SAMPLES &&
        __builtin_popcount((unsigned)wanted) == 1)
        film->run_length = wanted / FILM_REPLICATES;
    if (!progress_report("tracing", 0, error)) return false;
    while (trace_until(tracer, film, wanted, expected, &shown, error)) {
        double noise = wanted < goal->most_samples ? film_noise(film) : 0;
        if (wanted >= goal->most_samples || (noise < goal->noise && (noise > 0 || wanted >= DARK_SAMPLES)))
            return progress_report("tracing", 1, error);
        double needed = noise > 0 ? 1.03 * wanted * (noise / goal->noise) * (noise / goal->noise) : DARK_SAMPLES;
        expected = MIN(whole_replicates(MIN(needed, LIMIT_SAMPLES)), goal->most_samples);
        wanted = (int)MIN(expected, 4.0 * wanted);
    }
    return false;
}

static bool trace_anew(Tracer *tracer, const TruthGoal *goal, Truth *truth, Error *error) {
    Film *film = film_new(tracer->snapshot->view.width, tracer->snapshot->view.height, error);
    if (film && tracer_start(tracer, film, error) && trace_film(tracer, film, goal, error))
        *truth = (Truth){film_image(film, error), film->row_samples[0] * tracer->antialias * tracer->antialias,
                         film->gave_up};
    tracer_free(tracer);
    shared_release(film);
    return truth->image != NULL;
}

static void add_warning(Bytes *warnings, const char *text) {
    Error ignored;
    bytes_print(warnings, &ignored, "%s\n", text);
    warn_once(text);
}

static void warn_of_result(const Tracer *tracer, const Request *request, const Truth *truth, Bytes *warnings) {
    Error text;
    float noise = truth->image->noise;
    if (noise >= request->noise) {
        error_set(&text,
                  "the trace stopped at %d samples with a noise of %.2g%%, above the %.2g%% that was asked for; raise "
                  "'samples'",
                  truth->samples, 100 * noise, 100 * request->noise);
        add_warning(warnings, text.message);
    } else if (noise > LOUD_NOISE && isnan(request->noise) && !thing_given(&request->thing, &request->samples)) {
        error_set(&text,
                  "the trace has a noise of %.0f%% at the default samples, which a comparison would count as error; "
                  "ask for less with 'noise', as in noise = 0.03",
                  100 * noise);
        add_warning(warnings, text.message);
    }
    if (truth->gave_up)
        add_warning(warnings, "some light was still bright after thousands of bounces, and was cut off: surfaces that "
                              "reflect all they get, or more, have no finite answer");
    const Snapshot *snapshot = tracer->snapshot;
    if (!isnan(request->bounces) && tracer->output == OUTPUT_COLOR && snapshot->lamp_count == 0 &&
        !snapshot->scene->environment && snapshot->instances.count > 0 && request->bounces > 0 &&
        !tracer->terms.reach.emitters)
        add_warning(warnings, "the scene has no light, sky or emission, so its surfaces are black: a trace with "
                              "'bounces' has no ambient light");
}

Image *truth_image(Snapshot *snapshot, const Request *request, int antialias, Bytes *warnings, Error *error) {
    Tracer tracer = tracer_plan(snapshot, request, antialias);
    int samples =
        isnan(request->noise) || thing_given(&request->thing, &request->samples) ? request->samples : LIMIT_SAMPLES;
    TruthGoal goal = {request->noise, whole_replicates((double)samples / (antialias * antialias))};
    if (!tracer.is_random) goal = (TruthGoal){NAN, FILM_REPLICATES};
    Truth truth = {0};
    TruthCache cache = {.lock = -1};
    Error problem;
    bool ok = !request->cache || truth_cache_open(&cache, &tracer, &goal, error);
    if (ok && !truth_cache_read(&cache, &tracer, &truth, &problem)) add_warning(warnings, problem.message);
    if (ok && !truth.image) {
        double started = clock_seconds();
        ok = trace_anew(&tracer, &goal, &truth, error);
        if (ok && (tracer.is_random || clock_seconds() - started > QUICK_SECONDS) &&
            !truth_cache_write(&cache, &truth, &problem))
            warn_once(problem.message);
    }
    truth_cache_close(&cache);
    if (ok) warn_of_result(&tracer, request, &truth, warnings);
    if (ok && (tracer.output != OUTPUT_COLOR || tone_map_image(snapshot, truth.image, error))) return truth.image;
    shared_release(truth.image);
    return NULL;
}
