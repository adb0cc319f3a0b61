/* ms.tam: its settings, the user's own images, and the cache. */
#include "techniques/shading/hatching/tam.h"

#include "base/hash.h"
#include "techniques/shading/hatching/tam_strokes.h"

enum { CACHED_MAPS = 8, WIDEST_DEFAULT_SIDE = 1024 };

int art_maps_made;

static void destroy(Shared *shared) {
    free(((ArtMap *)shared)->texels);
    free(shared);
}

static ArtMap *art_new(const Tam *tam, Error *error) {
    size_t bytes = (size_t)tam->tones * (4 * (size_t)tam->size * (size_t)tam->size / 3);
    ArtMap *art = allocate(1, sizeof *art, error);
    if (!art) return NULL;
    *art = (ArtMap){.tones = tam->tones,
                    .size = tam->size,
                    .levels = __builtin_ctz((unsigned)tam->size) + 1,
                    .along = VEC2(cos(radians(tam->angle)), -sin(radians(tam->angle))),
                    .texels = allocate(bytes, 1, error)};
    shared_start(&art->shared, bytes, destroy);
    if (art->texels) return art;
    shared_release(art);
    return NULL;
}

/* A rectangle of an image: x, y, width and height. */
typedef struct {
    const Image *image;
    int x, y, width, height;
} Source;

/* Where a level lies in a sheet of tiles this wide. */
static Source place_in_sheet(const Image *sheet, int size, int tone, int level) {
    int side = size >> level;
    return (Source){sheet, tone * size + (level ? size - 2 * side : 0), level ? size : 0, side, side};
}

static int sheet_side(const Image *sheet) { return sheet->height / 3 * 2; }

/* Each texel is the mean of the pixels under it. What is transparent is paper. */
static void resample(Source source, uint8_t *texels, int side) {
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            int left = x * source.width / side, right = MAX(left + 1, (x + 1) * source.width / side);
            int top = y * source.height / side, bottom = MAX(top + 1, (y + 1) * source.height / side);
            float sum = 0;
            for (int row = top; row < bottom; row++) {
                for (int column = left; column < right; column++) {
                    vec4s pixel = image_at(source.image, image_index(source.image, source.x + column, source.y + row));
                    float value = glm_lerp(1, luminance(glms_vec3(pixel)), pixel.w);
                    sum += value > 0 ? MIN(value, 1) : 0;
                }
            }
            texels[y * side + x] = (uint8_t)lrintf(UINT8_MAX * sum / (float)((right - left) * (bottom - top)));
        }
    }
}

/* Gives the number of levels read. */
static int read_images(ArtMap *art, const Tam *tam) {
    int levels = tam->sheet ? MIN(art->levels, __builtin_ctz((unsigned)sheet_side(tam->sheet)) + 1) : 1;
    for (int tone = 0; tone < art->tones; tone++) {
        for (int level = 0; level < levels; level++) {
            const Image *image = tam->sheet ? tam->sheet : tam->images->items[tone];
            resample(tam->sheet ? place_in_sheet(image, sheet_side(image), tone, level)
                                : (Source){image, 0, 0, image->width, image->height},
                     art_texels(art, tone, level), art->size >> level);
        }
    }
    return levels;
}

static void halve(const uint8_t *from, uint8_t *to, int side) {
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++) {
            const uint8_t *p = &from[4 * y * side + 2 * x];
            to[y * side + x] = (uint8_t)((p[0] + p[1] + p[2 * side] + p[2 * side + 1] + 2) / 4);
        }
    }
}

/* A tone's contrast is its variance, over the greatest that its mean allows. */
static void measure(ArtMap *art, int tone) {
    uint64_t sum = 0, squares = 0;
    for (const uint8_t *p = art_texels(art, tone, 0), *end = art_texels(art, tone, 1); p < end; p++) {
        sum += *p;
        squares += (uint64_t)*p * *p;
    }
    double full = (double)UINT8_MAX * art->size * art->size, mean = (double)sum / full;
    double variance = (double)squares / (full * UINT8_MAX) - mean * mean;
    art->means[tone] = (float)mean;
    art->contrast += (float)(variance / MAX(mean * (1 - mean), 1e-6) / art->tones);
}

static int draw_strokes(ArtMap *art, const Tam *tam) {
    return art_draw_strokes(art,
                            &(StrokeStyle){tam->seed, tam->length, tam->width, tam->angle, tam->wobble, tam->grain});
}

static ArtMap *make(const Tam *tam, Error *error) {
    ArtMap *art = art_new(tam, error);
    if (!art) return NULL;
    int filled = tam->images || tam->sheet ? read_images(art, tam) : draw_strokes(art, tam);
    for (int tone = 0; tone < art->tones; tone++) {
        for (int level = filled; level < art->levels; level++)
            halve(art_texels(art, tone, level - 1), art_texels(art, tone, level), art->size >> level);
        measure(art, tone);
        if (tone == 0 || art->means[tone] <= art->means[tone - 1]) continue;
        error_set(error, "tone %d is lighter than tone %d (%.3f against %.3f); they must run from light to dark",
                  tone + 1, tone, art->means[tone], art->means[tone - 1]);
        shared_release(art);
        return NULL;
    }
    art_maps_made++;
    return art;
}

ArtMap *tam_art(const Tam *tam, Error *error) {
    static struct {
        uint64_t key;
        ArtMap *art;
    } cache[CACHED_MAPS + 1]; /* the last used comes first */
    Tam settings;
    if (tam) settings = *tam;
    else thing_start(&settings.thing, &tam_type);
    if (!thing_check(&settings.thing, error)) return NULL;
    settings.thing.given = 0;
    uint64_t key = thing_hash(0, &settings.thing);
    int at = 0;
    while (at < CACHED_MAPS && cache[at].art && cache[at].key != key) at++;
    ArtMap *art = cache[at].art ? cache[at].art : make(&settings, error);
    if (!art) {
        error_prefix(error, "ms.tam");
        return NULL;
    }
    memmove(cache + 1, cache, (size_t)at * sizeof *cache);
    cache[0].key = key;
    cache[0].art = art;
    shared_release(cache[CACHED_MAPS].art);
    cache[CACHED_MAPS].art = NULL;
    return art;
}

static void paste(const ArtMap *art, int tone, int level, Image *image, int left, int top) {
    const uint8_t *texels = art_texels(art, tone, level);
    for (int y = 0, side = art->size >> level; y < side; y++)
        for (int x = 0; x < side; x++)
            image->floats[image_index(image, left + x, top + y)] =
                glms_vec4(glms_vec3_broadcast((float)texels[y * side + x] / UINT8_MAX), 1);
}

Image *art_image(const ArtMap *art, int tone, int level, Error *error) {
    Image *image = image_new(art->size >> level, art->size >> level, IMAGE_COLOR, error);
    if (image) paste(art, tone, level, image, 0, 0);
    return image;
}

Image *art_sheet(const ArtMap *art, Error *error) {
    Image *sheet = image_new(art->tones * art->size, art->size / 2 * 3, IMAGE_COLOR, error);
    if (!sheet) return NULL;
    for (size_t i = 0; i < image_area(sheet); i++) sheet->floats[i] = VEC4(1, 1, 1, 1);
    for (int tone = 0; tone < art->tones; tone++) {
        for (int level = 0; level < art->levels; level++) {
            Source place = place_in_sheet(sheet, art->size, tone, level);
            paste(art, tone, level, sheet, place.x, place.y);
        }
    }
    return sheet;
}

static bool is_power_of_two(int n) { return n > 0 && (n & (n - 1)) == 0; }

static int tones_given_by_images(const Tam *tam) {
    return tam->sheet ? tam->sheet->width / MAX(sheet_side(tam->sheet), 1) : (int)tam->images->count;
}

static void settle(Thing *thing) {
    Tam *tam = (Tam *)thing;
    bool pencil = tam->preset == PRESET_PENCIL;
    if (!thing_given(thing, &tam->length)) tam->length = pencil ? 0.45 : 0.3;
    if (!thing_given(thing, &tam->width)) tam->width = pencil ? 1.2 : 1.5;
    if (!thing_given(thing, &tam->wobble)) tam->wobble = pencil ? 1 : 0.5;
    if (!thing_given(thing, &tam->grain)) tam->grain = pencil ? 0.7 : 0;
    const Image *first = tam->images && tam->images->count ? tam->images->items[0] : NULL;
    int wanted = tam->sheet ? sheet_side(tam->sheet) : first ? MIN(first->width, WIDEST_DEFAULT_SIDE) : 256;
    if (!thing_given(thing, &tam->tones)) tam->tones = tam->sheet || tam->images ? tones_given_by_images(tam) : 6;
    if (thing_given(thing, &tam->size)) return;
    for (tam->size = LEAST_TAM_SIDE; tam->size < MIN(wanted, MOST_TAM_SIDE);) tam->size *= 2;
}

static bool check(const Thing *thing, Error *error) {
    const Tam *tam = (const Tam *)thing;
    const Image *sheet = tam->sheet;
    if (!is_power_of_two(tam->size)) return FAIL(error, "'size' must be a power of two, not %d", tam->size);
    if (!sheet && !tam->images) return true;
    if (sheet && tam->images) return FAIL(error, "it takes 'images' or 'sheet', not both");
    if (sheet && (sheet->height % 3 || !is_power_of_two(sheet_side(sheet)) || sheet->width % sheet_side(sheet)))
        return FAIL(error, "a 'sheet' of %d x %d is not laid out as tam:save does it; give single tones as 'images'",
                    sheet->width, sheet->height);
    const char *field = sheet ? "sheet" : "images";
    int count = tones_given_by_images(tam);
    if (count < 1 || count > MOST_TONES)
        return FAIL(error, "'%s' must hold 1 to %d tones, not %d", field, MOST_TONES, count);
    return count == tam->tones || FAIL(error, "'tones' is %d, but '%s' holds %d", tam->tones, field, count);
}

const Type tam_type = {
    .name = "tam",
    .family = "tam",
    .size = sizeof(Tam),
    .settle = settle,
    .check = check,
    .help = "A tonal art map: tiles of strokes from light to dark, for `ms.shading.hatching`.",
    .fields = FIELDS(
        FIELD(CHOICE, Tam, preset, .choices = CHOICES("pen", "pencil"),
              .help = "the defaults of `length`, `width`, `wobble` and `grain`"),
        FIELD(INTEGER, Tam, tones, .initial = 6, .min = 1, .max = MOST_TONES, .help = "steps between paper and ink"),
        FIELD(INTEGER, Tam, size, .initial = 256, .min = LEAST_TAM_SIDE, .max = MOST_TAM_SIDE,
              .help = "side of the finest level, a power of two"),
        FIELD(INTEGER, Tam, seed, .initial = 1, .help = "chooses the strokes"),
        FIELD(NUMBER, Tam, length, .initial = 0.3, .min = 0.02, .max = 1, .help = "of a stroke, as a part of the side"),
        FIELD(NUMBER, Tam, width, .initial = 1.5, .min = 0.75, .max = 16,
              .help = "of a stroke in the middle tones, in texels; rows are three widths apart"),
        FIELD(NUMBER, Tam, angle, .min = -360, .max = 360,
              .help = "of the first strokes, in degrees anticlockwise; with your own images, the angle that they have"),
        FIELD(NUMBER, Tam, wobble, .initial = 0.5, .min = 0, .max = 4, .help = "how far strokes stray, in rows"),
        FIELD(NUMBER, Tam, grain, .min = 0, .max = 1, .help = "how much of a stroke the paper's tooth takes away"),
        FIELD(LIST, Tam, images, .none = "nil", .help = "your own tones, lightest first, in place of drawn ones"),
        FIELD(IMAGE, Tam, sheet, .none = "nil", .help = "a file from `tam:save`, in place of drawn tones"), ),
};
