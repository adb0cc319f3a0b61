#include "base/drawing.h"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

/* Pango finds a font for each script, and breaks lines. With hinting off, a text has one width in every format. */
static PangoLayout *layout_of(const char *text, Typeface typeface) {
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, false);
    PangoLayout *layout = pango_layout_new(context);
    g_object_unref(context);

    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family(font, typeface.family);
    pango_font_description_set_absolute_size(font, typeface.size * PANGO_SCALE);
    pango_font_description_set_weight(font, typeface.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);

    /* A search of the PDF for "filter" would miss it if "fi" were one glyph. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(false));
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

TextLine text_first_line(const char *text, Typeface typeface, double width) {
    PangoLayout *layout = layout_of(text, typeface);
    pango_layout_set_width(layout, pango_units_from_double(width));
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    PangoLayoutLine *line = pango_layout_get_line_readonly(layout, 0);
    PangoRectangle extent;
    pango_layout_line_get_extents(line, NULL, &extent);
    TextLine result = {(size_t)line->length, pango_units_to_double(extent.width),
                       pango_layout_get_unknown_glyphs_count(layout) > 0};
    g_object_unref(layout);
    return result;
}

bool font_is_installed(const char *family) {
    PangoFontFamily **families;
    int count;
    bool found = false;
    pango_font_map_list_families(pango_cairo_font_map_get_default(), &families, &count);
    for (int i = 0; i < count; i++) found |= g_ascii_strcasecmp(pango_font_family_get_name(families[i]), family) == 0;
    g_free((void *)families);
    return found;
}

static void paint_text(cairo_t *cairo, const Mark *mark) {
    PangoLayout *layout = layout_of(mark->text, mark->typeface);
    cairo_move_to(cairo, mark->x, mark->y);
    pango_cairo_show_layout_line(cairo, pango_layout_get_line_readonly(layout, 0));
    g_object_unref(layout);
}

/* Cairo keeps a pixel as one word. Whatever is transparent is shown over white. */
static cairo_surface_t *surface_of(const Image *picture) {
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, picture->width, picture->height);
    uint32_t *words = (void *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; words && i < image_area(picture); i++) {
        const uint8_t *rgba = picture->bytes + 4 * i;
        for (int c = 0; c < 3; c++) words[i] = words[i] << 8U | (255U - (255U - rgba[c]) * rgba[3] / 255U);
    }
    if (words) cairo_surface_mark_dirty(surface);
    return surface;
}

/* A picture that is enlarged shows its pixels as squares, and one that is reduced is averaged. */
static void paint_picture(cairo_t *cairo, const Mark *mark, bool reduced) {
    cairo_surface_t *surface = surface_of(mark->picture);
    cairo_save(cairo);
    cairo_translate(cairo, mark->x, mark->y);
    cairo_scale(cairo, mark->width / mark->picture->width, mark->height / mark->picture->height);
    cairo_set_source_surface(cairo, surface, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(cairo_get_source(cairo), reduced ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
    cairo_rectangle(cairo, 0, 0, mark->picture->width, mark->picture->height);
    cairo_fill(cairo);
    cairo_restore(cairo);
    cairo_surface_destroy(surface);
}

static void paint_box(cairo_t *cairo, const Mark *mark) {
    double inset = mark->stroke / 2;
    cairo_rectangle(cairo, mark->x + inset, mark->y + inset, mark->width - 2 * inset, mark->height - 2 * inset);
    cairo_set_line_width(cairo, mark->stroke);
    if (mark->stroke > 0) cairo_stroke(cairo);
    else cairo_fill(cairo);
}

/* Moves a picture or box onto whole pixels, so that its edges are sharp. */
static Mark on_pixels(Mark mark, double scale) {
    double *lengths[] = {&mark.width, &mark.height, &mark.stroke};
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        if (*lengths[i] > 0) *lengths[i] = fmax(round(*lengths[i] * scale), 1) / scale;
    mark.x = round(mark.x * scale) / scale;
    mark.y = round(mark.y * scale) / scale;
    return mark;
}

/* `scale` is in pixels to the point, and 0 for a surface that has no pixels. */
static bool paint(const Drawing *drawing, cairo_surface_t *surface, double scale, Error *error) {
    cairo_t *cairo = cairo_create(surface);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_paint(cairo);
    if (scale > 0) cairo_scale(cairo, scale, scale);
    for (size_t i = 0; i < drawing->count; i++) {
        Mark mark = scale > 0 ? on_pixels(drawing->marks[i], scale) : drawing->marks[i];
        cairo_set_source_rgb(cairo, mark.color[0], mark.color[1], mark.color[2]);
        if (mark.kind == MARK_TEXT) paint_text(cairo, &mark);
        else if (mark.kind == MARK_BOX) paint_box(cairo, &mark);
        else paint_picture(cairo, &mark, scale > 0 && round(mark.width * scale) < mark.picture->width);
    }
    cairo_status_t status = cairo_status(cairo);
    cairo_destroy(cairo);
    cairo_surface_finish(surface);
    if (!status) status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return !status || FAIL(error, "cannot draw the figure: %s", cairo_status_to_string(status));
}

Image *drawing_to_image(const Drawing *drawing, double scale, Error *error) {
    long long width = llround(drawing->width * scale), height = MAX(llround(drawing->height * scale), 1);
    if (!image_check_size(width, height, error)) return NULL;
    Image *image = image_new_bytes((int)width, (int)height, IMAGE_COLOR, error);
    if (!image) return NULL;
    cairo_surface_t *surface = cairo_image_surface_create_for_data(image->bytes, CAIRO_FORMAT_RGB24, image->width,
                                                                   image->height, 4 * image->width);
    if (!paint(drawing, surface, scale, error)) {
        shared_release(image);
        return NULL;
    }
    for (size_t i = 0; i < image_area(image); i++) {
        uint32_t word;
        memcpy(&word, image->bytes + 4 * i, 4);
        memcpy(image->bytes + 4 * i, (uint8_t[]){(uint8_t)(word >> 16U), (uint8_t)(word >> 8U), (uint8_t)word, 255}, 4);
    }
    return image;
}

static cairo_status_t append_to_file(void *file, const unsigned char *data, unsigned size) {
    Error ignored;
    return bytes_append(file, data, size, &ignored) ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

bool drawing_to_pdf(const Drawing *drawing, Bytes *file, Error *error) {
    cairo_surface_t *surface =
        cairo_pdf_surface_create_for_stream(append_to_file, file, drawing->width, drawing->height);
    /* Every pdfLaTeX takes this version. */
    cairo_pdf_surface_restrict_to_version(surface, CAIRO_PDF_VERSION_1_4);
    return paint(drawing, surface, 0, error);
}
