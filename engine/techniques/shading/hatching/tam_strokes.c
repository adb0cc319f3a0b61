/* Draws a tonal art map. Strokes follow one another along evenly spaced rows, as a hand lays them, and each level keeps
 * every second row of the one before. A darker tone only widens and lengthens strokes and brings in more rows, so tones
 * and levels nest by construction. The rows of a tile at twice the size fall on those of the tile itself, which lets
 * shaders/techniques/shading/hatching/hatch_improved.glsl pass from one size to the next without end. */
#include "techniques/shading/hatching/tam_strokes.h"

#include "base/parallel.h"
#include "base/random.h"

enum { ROW_MULTIPLE = 8, LEAST_ROWS = 4, KEY_TONES = 6 };

#define ROW_SPACING 3.0 /* in stroke widths */

/* The shape of a stroke, chosen by eye to look drawn by hand. Lengths are shares of the stroke's own. */
#define LANDING 0.05f     /* over which it widens at its start */
#define LIFTING 0.22f     /* over which it narrows at its end */
#define START_WIDTH 1.15f /* over its mean width */
#define TAPER 0.3f        /* the width that it loses from start to end */
#define RIPPLE 0.1f       /* of its width, */
#define RIPPLE_RADIANS 14 /* which goes through this phase along it */
#define WAVE_RADIANS 9    /* the phase that its sideways wave goes through */
#define BOW_MEAN 0.4f     /* taken from its bow, so that it stays about centred on its row */
#define OVERSHOOT 1.08f   /* it runs a little into the next stroke of its row */

/* How much strokes differ at random. */
#define JOINT_JITTER 0.3f /* of where one ends and the next starts, in strokes */
#define WIDTH_JITTER 0.16f
#define PRESSURE_JITTER 0.4f /* at a grain of 1 */
#define LEAST_REACH 2.5f     /* thin strokes are short too: the share drawn is this many times the key width, */
#define REACH_JITTER 1.2f    /* and up to this many times more */

/* The parts of `wobble` that go to each way of straying from the row. */
static const struct {
    float shift, tilt, bow, bow_jitter, wave;
} straying = {.shift = 0.25f, .tilt = 0.55f, .bow = 0.3f, .bow_jitter = 0.4f, .wave = 0.16f};

/* The width of strokes, over the spacing of the rows: on even and odd rows, then on even and odd crossing rows. */
static const float key_widths[KEY_TONES + 1][4] = {
    {0, 0, 0, 0},
    {0.27f, 0, 0, 0},
    {0.30f, 0.26f, 0, 0},
    {0.44f, 0.42f, 0, 0},
    {0.46f, 0.44f, 0.30f, 0.28f},
    {0.56f, 0.52f, 0.48f, 0.44f},
    {0.76f, 0.70f, 0.66f, 0.60f},
};

typedef struct {
    ArtMap *art;
    const StrokeStyle *style;
    int wave[2]; /* rows lie where its dot product with a point of the unit tile is whole, so they tile at any slant */
    int levels;
} Plan;

/* One level of one tone. */
typedef struct {
    uint8_t *texels;
    int side;
    float grain;
    uint64_t seed;
} Canvas;

/* In texels of the canvas. */
typedef struct {
    vec2s start, along;
    float length, width;
    float reach;                         /* the part of its length that is drawn */
    float shift, tilt, bow, wave, phase; /* how it strays from its row */
    float pressure;
} Stroke;

static float signed_random(uint64_t *state) { return 2 * random_next(state) - 1; }

static float stray_at(const Stroke *stroke, float t) {
    float middle = 2 * t - 1;
    return stroke->shift + stroke->tilt * middle + stroke->bow * (middle * middle - BOW_MEAN) +
           stroke->wave * sinf(WAVE_RADIANS * t + stroke->phase);
}

/* A stroke widens quickly at its start and narrows slowly at its end, as that of a pen does. */
static float width_at(const Stroke *stroke, float t) {
    float landing = glm_clamp_zo(t / LANDING), lifting = glm_clamp_zo((stroke->reach - t) / LIFTING);
    return stroke->width * sqrtf(landing * lifting) *
           (START_WIDTH - TAPER * t + RIPPLE * sinf(RIPPLE_RADIANS * t + 3 * stroke->phase));
}

static void deposit(const Canvas *canvas, const int at[2], float ink) {
    unsigned mask = (unsigned)canvas->side - 1;
    size_t index = ((unsigned)at[1] & mask) * (size_t)canvas->side + ((unsigned)at[0] & mask);
    uint64_t state = hash_word(canvas->seed, index);
    float tooth = 1 - canvas->grain * random_next(&state);
    canvas->texels[index] = (uint8_t)lrintf((float)canvas->texels[index] * (1 - ink * tooth));
}

/* Steps along the axis that the stroke follows most closely, and covers a short run of texels across it. */
static void draw_stroke(const Canvas *canvas, const Stroke *stroke) {
    int axis = fabsf(stroke->along.y) > fabsf(stroke->along.x), other = !axis, at[2];
    float run = stroke->along.raw[axis], from = stroke->start.raw[axis], to = from + run * stroke->length;
    for (at[axis] = (int)floorf(MIN(from, to)); (float)at[axis] < MAX(from, to); at[axis]++) {
        float distance = ((float)at[axis] + 0.5f - from) / run, t = distance / stroke->length;
        float half = width_at(stroke, t) / 2 / fabsf(run);
        float middle = stroke->start.raw[other] + stroke->along.raw[other] * distance + stray_at(stroke, t) / run;
        for (at[other] = (int)floorf(middle - half); half > 0 && (float)at[other] < middle + half; at[other]++)
            deposit(canvas, at,
                    stroke->pressure *
                        (MIN((float)at[other] + 1, middle + half) - MAX((float)at[other], middle - half)));
    }
}

static int common_factor(int a, int b) { return b ? common_factor(b, a % b) : abs(a); }

/* How many levels after the finest still have a stroke. Once row 0 alone is left, it loses every second stroke. */
static int rank_of(int row, int rows, int stroke) {
    return row ? __builtin_ctz((unsigned)row) : __builtin_ctz((unsigned)rows) + __builtin_ctz((unsigned)stroke | 256U);
}

/* Where a stroke starts in its row's loop, in strokes. */
static float joint_of(uint64_t row_seed, int stroke, int strokes) {
    uint64_t state = hash_word(row_seed, (uint64_t)(stroke % strokes));
    return (float)stroke + JOINT_JITTER * signed_random(&state);
}

/* Strokes that stray by this many rows lie on one another, and lose about this part of their width squared. */
static float overlap_at(double wobble) { return (float)(0.4 * wobble * wobble / (wobble * wobble + 4)); }

static void draw_rows(const Plan *plan, const Canvas *canvas, int level, bool crossing, const float widths[2]) {
    const StrokeStyle *style = plan->style;
    int a = crossing ? -plan->wave[1] : plan->wave[0], b = plan->wave[!crossing], rows = common_factor(a, b);
    float count = hypotf((float)a, (float)b), side = (float)canvas->side, loop = side * count / (float)rows;
    float spacing = (float)plan->art->size / count, stray = (float)style->wobble * side / count;
    /* A coarser level has fewer rows to stray into, so its strokes are thinned to keep the tone. */
    float thinning = overlap_at(style->wobble) - overlap_at(ldexp(style->wobble, -level));
    int strokes = MAX(1, (int)lround(count / (double)rows / style->length));
    vec2s across = VEC2(a / count, b / count), along = VEC2(across.y, -across.x);
    for (int row = 0; row < rows; row++) {
        uint64_t row_seed = hash_word(hash_word((uint64_t)style->seed, crossing), (uint64_t)row), state = row_seed;
        float stagger = (float)strokes * random_next(&state), step = loop / (float)strokes;
        for (int i = 0; i < strokes; i++) {
            int rank = rank_of(row, rows, i);
            if (rank < level) continue;
            float width = widths[rank == level], from = joint_of(row_seed, i, strokes);
            state = hash_word(~row_seed, (uint64_t)i);
            Stroke stroke = {.along = along, .length = OVERSHOOT * step * (joint_of(row_seed, i + 1, strokes) - from)};
            stroke.start =
                glms_vec2_muladds(along, step * (stagger + from), glms_vec2_scale(across, (float)row * side / count));
            stroke.width = width * (1 - thinning * width) * spacing * (1 + WIDTH_JITTER * signed_random(&state)) /
                           (1 - canvas->grain / 2);
            stroke.reach = fminf(1, width * (LEAST_REACH + REACH_JITTER * random_next(&state)));
            stroke.shift = straying.shift * stray * signed_random(&state);
            stroke.tilt = straying.tilt * stray * signed_random(&state);
            stroke.bow = stray * (straying.bow + straying.bow_jitter * signed_random(&state));
            stroke.wave = straying.wave * stray * random_next(&state);
            stroke.phase = 2 * GLM_PIf * random_next(&state);
            stroke.pressure = 1 - PRESSURE_JITTER * canvas->grain * random_next(&state);
            draw_stroke(canvas, &stroke);
        }
    }
}

static void draw_tone(void *context, size_t tone) {
    const Plan *plan = context;
    /* A map of few tones stops short of the darkest key, which has hardly any paper left. */
    float key = (float)(tone + 1) * (KEY_TONES + 1) / (float)(plan->art->tones + 1), widths[4];
    if (plan->art->tones > KEY_TONES) key = (float)(tone + 1) * KEY_TONES / (float)plan->art->tones;
    int below = MIN((int)key, KEY_TONES - 1);
    for (int i = 0; i < 4; i++)
        widths[i] = glm_lerp(key_widths[below][i], key_widths[below + 1][i], key - (float)below);
    for (int level = 0; level < plan->levels; level++) {
        Canvas canvas = {art_texels(plan->art, (int)tone, level), plan->art->size >> level, (float)plan->style->grain,
                         hash_word((uint64_t)plan->style->seed, (uint64_t)level)};
        memset(canvas.texels, UINT8_MAX, (size_t)canvas.side * (size_t)canvas.side);
        draw_rows(plan, &canvas, level, false, widths);
        draw_rows(plan, &canvas, level, true, widths + 2);
    }
}

int art_draw_strokes(ArtMap *art, const StrokeStyle *style) {
    double multiples = MAX(1, art->size / (ROW_SPACING * style->width) / ROW_MULTIPLE), angle = radians(style->angle);
    Plan plan = {art, style,
                 .wave = {ROW_MULTIPLE * (int)lround(multiples * sin(angle)),
                          ROW_MULTIPLE * (int)lround(multiples * cos(angle))}};
    double rows = hypot(plan.wave[0], plan.wave[1]);
    plan.levels = (int)log2(rows / LEAST_ROWS) + 1;
    art->along = VEC2(plan.wave[1] / rows, -plan.wave[0] / rows);
    parallel_for((size_t)art->tones, draw_tone, &plan);
    return plan.levels;
}
