#include "render/font.h"

#include "base/file.h"
#include "base/hash.h"

#include <glob.h>
#include <stb_truetype.h>
#include <stdio.h>

enum { SIDE = 2048, SLOTS = 8192 };

static stbtt_fontinfo font;
static Bytes font_file;
static Texture texture;

/* Glyphs fill the texture row by row. When it is full, all are forgotten. */
static struct {
    struct {
        uint32_t key;
        Glyph glyph;
    } slots[SLOTS];
    int count, x, y, row_height;
} atlas;

static bool load_first(const char *pattern) {
    glob_t found;
    Error ignored;
    bool ok = glob(pattern, GLOB_BRACE, NULL, &found) == 0 && file_read(found.gl_pathv[0], &font_file, &ignored) &&
              stbtt_InitFont(&font, (const unsigned char *)font_file.items, 0);
    globfree(&found);
    if (ok) return true;
    free(font_file.items);
    font_file = (Bytes){0};
    return false;
}

#define FONT_FOLDERS "/usr/{,local/}share/fonts/{,*/,*/*/}"

static bool have_font(void) {
    static bool sought;
    if (!sought && !load_first(FONT_FOLDERS "DejaVuSansMono.ttf"))
        warn_once(load_first(FONT_FOLDERS "*Mono{-Regular,}.ttf")
                      ? "DejaVu Sans Mono is not installed, so the window uses another font"
                      : "the window shows no text, since DejaVu Sans Mono is not installed (on Debian: apt install "
                        "fonts-dejavu-core)");
    sought = true;
    return font_file.items != NULL;
}

int font_advance(int size) {
    if (!have_font()) return size * 3 / 5;
    int advance;
    stbtt_GetCodepointHMetrics(&font, '0', &advance, NULL);
    return (int)lroundf((float)advance * stbtt_ScaleForMappingEmToPixels(&font, (float)size));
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
    if (atlas.slots[slot_of(key)].key || !have_font()) return true;
    if (!texture_resize(&texture, SIDE, SIDE, GL_R8, error)) return false;
    unsigned char *pixels =
        stbtt_GetCodepointBitmap(&font, 0, stbtt_ScaleForMappingEmToPixels(&font, (float)size), (int)character,
                                 &glyph->width, &glyph->height, &glyph->left, &glyph->top);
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
