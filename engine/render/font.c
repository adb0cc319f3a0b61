#include "render/font.h"

#include "base/hash.h"
#include "base/text.h"
#include "render/font_files.h"

enum { SIDE = 2048, SLOTS = 8192 };

static Texture texture;

/* Glyphs fill the texture row by row. When it is full, all are forgotten. */
static struct {
    struct {
        uint32_t key;
        Glyph glyph;
    } slots[SLOTS];
    int count, x, y, row_height;
} atlas;

static float advance_in_ems(const stbtt_fontinfo *font, uint32_t character) {
    int advance;
    stbtt_GetCodepointHMetrics(font, (int)character, &advance, NULL);
    return (float)advance * stbtt_ScaleForMappingEmToPixels(font, 1);
}

int font_advance(int size) {
    const stbtt_fontinfo *font = font_files_main();
    return font ? (int)lroundf(advance_in_ems(font, '0') * (float)size) : size * 3 / 5;
}

int font_columns(uint32_t character) {
    const float widest_narrow = 0.8f; /* in ems: a column has about 0.6, and Hangul or Han 0.9 to 1 */
    const stbtt_fontinfo *font = character > '~' ? font_files_find(character) : NULL;
    if (!font || font == font_files_main()) return 1;
    float advance = advance_in_ems(font, character);
    return advance == 0 ? 0 : advance > widest_narrow ? 2 : 1;
}

/* The arithmetic is that of the Unicode Standard's section on conjoining jamo. */
uint32_t font_next_character(const char **text) {
    enum { LEAD = 0x1100, LEADS = 19, VOWEL = 0x1161, VOWELS = 21, TAIL = 0x11A7, TAILS = 28, SYLLABLE = 0xAC00 };
    uint32_t first = text_next_character(text);
    const char *rest = *text;
    if (first - LEAD >= LEADS || !*rest) return first;
    uint32_t vowel = text_next_character(&rest) - VOWEL;
    if (vowel >= VOWELS) return first;
    *text = rest;
    uint32_t tail = *rest ? text_next_character(&rest) - TAIL : 0;
    if (tail > 0 && tail < TAILS) *text = rest;
    else tail = 0;
    return SYLLABLE + ((first - LEAD) * VOWELS + vowel) * TAILS + tail;
}

/* A character that no font has is drawn as the main font's box. One from another font is centred in its columns. */
static unsigned char *draw_glyph(uint32_t character, int size, Glyph *glyph) {
    const stbtt_fontinfo *font = font_files_find(character);
    if (!font) font = font_files_main();
    unsigned char *pixels =
        stbtt_GetCodepointBitmap(font, 0, stbtt_ScaleForMappingEmToPixels(font, (float)size), (int)character,
                                 &glyph->width, &glyph->height, &glyph->left, &glyph->top);
    float spare = (float)(font_columns(character) * font_advance(size)) - advance_in_ems(font, character) * (float)size;
    if (font != font_files_main()) glyph->left += (int)lroundf(spare / 2);
    return pixels;
}

static void make_room(Glyph *glyph) {
    if (atlas.x + glyph->width > SIDE) {
        atlas.y += atlas.row_height;
        atlas.x = atlas.row_height = 0;
    }
    if (atlas.y + glyph->height > SIDE || atlas.count > SLOTS / 2) memset(&atlas, 0, sizeof atlas);
    glyph->x = atlas.x;
    glyph->y = atlas.y;
    atlas.x += glyph->width;
    atlas.row_height = MAX(atlas.row_height, glyph->height);
}

static size_t slot_of(uint32_t key) {
    size_t at = hash_word(0, key) % SLOTS;
    while (atlas.slots[at].key && atlas.slots[at].key != key) at = (at + 1) % SLOTS;
    return at;
}

bool font_glyph(uint32_t character, int size, Glyph *glyph, Error *error) {
    uint32_t key = character * (FONT_LARGEST + 1) + (uint32_t)size;
    *glyph = atlas.slots[slot_of(key)].glyph;
    if (atlas.slots[slot_of(key)].key || !font_files_main()) return true;
    if (!texture_resize(&texture, SIDE, SIDE, GL_R8, error)) return false;
    unsigned char *pixels = draw_glyph(character, size, glyph);
    make_room(glyph);
    glBindTexture(GL_TEXTURE_2D, texture.id);
    if (pixels)
        glTexSubImage2D(GL_TEXTURE_2D, 0, glyph->x, glyph->y, glyph->width, glyph->height, GL_RED, GL_UNSIGNED_BYTE,
                        pixels);
    stbtt_FreeBitmap(pixels, NULL);
    size_t at = slot_of(key);
    atlas.slots[at].key = key;
    atlas.slots[at].glyph = *glyph;
    atlas.count++;
    return true;
}

const Texture *font_texture(void) { return &texture; }
