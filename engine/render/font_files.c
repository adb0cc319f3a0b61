#include "render/font_files.h"

#include "base/file.h"

#include <fontconfig/fontconfig.h>
#include <stdio.h>
#include <string.h>

#define MAIN_FAMILY "DejaVu Sans Mono"

typedef struct {
    bool tried;
    Bytes file; /* empty if it cannot be drawn */
    stbtt_fontinfo info;
} Face;

static FcFontSet *fonts; /* best first */
static Face *faces;      /* one for each of those */
static char problem[200];

static void list_fonts(void) {
    static bool listed;
    if (listed) return;
    listed = true;
    FcPattern *wanted = FcNameParse((const FcChar8 *)MAIN_FAMILY ",monospace:weight=80:slant=0");
    if (!wanted) return;
    FcResult result;
    FcConfigSubstitute(NULL, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    fonts = FcFontSort(NULL, wanted, FcFalse, NULL, &result);
    FcPatternDestroy(wanted);
    if (fonts && fonts->nfont > 0) faces = calloc((size_t)fonts->nfont, sizeof *faces);
}

static bool is_outline_font(const FcPattern *font) {
    FcChar8 *format;
    FcBool coloured = FcFalse;
    FcPatternGetBool(font, FC_COLOR, 0, &coloured);
    return !coloured && FcPatternGetString(font, FC_FONTFORMAT, 0, &format) == FcResultMatch &&
           (strcmp((const char *)format, "TrueType") == 0 || strcmp((const char *)format, "CFF") == 0);
}

static bool load(const FcPattern *font, Face *face) {
    enum { FACES_A_FILE = 65536, HEADER_BYTES = 16 }; /* fontconfig counts a variable font's styles in the high bits */
    FcChar8 *path;
    int index = 0;
    Error ignored;
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    if (!is_outline_font(font) || FcPatternGetString(font, FC_FILE, 0, &path) != FcResultMatch ||
        !file_read((const char *)path, &face->file, &ignored) || face->file.count < HEADER_BYTES)
        return false;
    const unsigned char *data = (const unsigned char *)face->file.items;
    int start = stbtt_GetFontOffsetForIndex(data, index % FACES_A_FILE);
    return start >= 0 && stbtt_InitFont(&face->info, data, start);
}

/* The place of the first font that has the character and can be drawn, or -1. */
static int first_with(uint32_t character) {
    list_fonts();
    for (int i = 0; faces && i < fonts->nfont; i++) {
        FcCharSet *characters;
        if (FcPatternGetCharSet(fonts->fonts[i], FC_CHARSET, 0, &characters) != FcResultMatch ||
            !FcCharSetHasChar(characters, character))
            continue;
        Face *face = &faces[i];
        if (!face->tried && !load(fonts->fonts[i], face)) {
            free(face->file.items);
            face->file = (Bytes){0};
        }
        face->tried = true;
        if (face->file.items && stbtt_FindGlyphIndex(&face->info, (int)character)) return i;
    }
    return -1;
}

const stbtt_fontinfo *font_files_main(void) {
    static bool sought;
    static const stbtt_fontinfo *found;
    if (sought) return found;
    sought = true;
    int place = first_with('0');
    FcChar8 *family = NULL;
    if (place >= 0) {
        found = &faces[place].info;
        FcPatternGetString(fonts->fonts[place], FC_FAMILY, 0, &family);
    }
    if (!found)
        warn_once("the window shows no text, since no font is installed (on Debian: apt install fonts-dejavu-core)");
    else if (!family || strcmp((const char *)family, MAIN_FAMILY) != 0)
        warn_once(MAIN_FAMILY " is not installed, so the window uses another font (on Debian: apt install "
                              "fonts-dejavu-core)");
    return found;
}

static void report_missing(uint32_t character) {
    static const struct {
        uint32_t first, last;
        const char *script, *package;
    } blocks[] = {
        {0x1100, 0x11FF, "Hangul", "fonts-wqy-microhei"},
        {0x3130, 0x318F, "Hangul", "fonts-wqy-microhei"},
        {0xAC00, 0xD7FF, "Hangul", "fonts-wqy-microhei"},
        {0x2E80, 0x9FFF, "Chinese or Japanese", "fonts-noto-cjk"},
        {0xF900, 0xFAFF, "Chinese or Japanese", "fonts-noto-cjk"},
        {0xFF00, 0xFFEF, "Chinese or Japanese", "fonts-noto-cjk"},
        {0x20000, 0x3FFFF, "Chinese or Japanese", "fonts-noto-cjk"},
        {0x2300, 0x2BFF, "some symbols", "fonts-symbola"},
        {0x1F000, 0x1FAFF, "some symbols", "fonts-symbola"},
        {0, UINT32_MAX, "some letters", "fonts-noto-core"},
    };
    size_t at = 0;
    while (character < blocks[at].first || character > blocks[at].last) at++;
    snprintf(problem, sizeof problem, "no installed font has %s, so the window shows boxes (on Debian: apt install %s)",
             blocks[at].script, blocks[at].package);
    warn_once(problem);
}

const stbtt_fontinfo *font_files_find(uint32_t character) {
    int place = first_with(character);
    bool is_control = character < 0xA0 && (character < ' ' || character > '~');
    if (place < 0 && !is_control && font_files_main()) report_missing(character);
    return place < 0 ? NULL : &faces[place].info;
}

const char *font_files_problem(void) { return problem[0] ? problem : NULL; }
