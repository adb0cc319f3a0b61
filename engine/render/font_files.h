/* The system's fonts, found through fontconfig: a monospace one, and others for the characters that it lacks. */
#pragma once

#include <stb_truetype.h>
#include <stdint.h>

/* DejaVu Sans Mono, or else the nearest to it. NULL, with a warning, if there is no font at all. */
const stbtt_fontinfo *font_files_main(void);

/* The best font that has the character. If none has, a warning names a package to install, and the result is NULL. */
const stbtt_fontinfo *font_files_find(uint32_t character);

/* The last such warning, or NULL. */
const char *font_files_problem(void);
