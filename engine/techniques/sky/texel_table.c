#include "techniques/sky/texel_table.h"

#include "gpu/program.h"

enum { USUAL_WIDTH = 1024 }; /* the side that OpenGL 3.3 promises */

typedef struct {
    GLenum layout, type;
    size_t size;
} TexelForm;

static TexelForm form_of(const Texture *table) {
    if (table->format == GL_R32UI) return (TexelForm){GL_RED_INTEGER, GL_UNSIGNED_INT, sizeof(uint32_t)};
    if (table->format == GL_RGBA16) return (TexelForm){GL_RGBA, GL_UNSIGNED_SHORT, 4 * sizeof(uint16_t)};
    return (TexelForm){GL_RGBA, GL_FLOAT, sizeof(vec4s)};
}

bool table_resize(Texture *table, size_t count, GLenum format, Error *error) {
    size_t side = (size_t)gpu_limit(GL_MAX_TEXTURE_SIZE), most = MIN(side * side, (size_t)INT32_MAX / 2);
    if (count > most)
        return FAIL(error,
                    "scene.transfer needs a texture of %zu texels, past this driver's limit of %zu; give some objects "
                    "baked = false",
                    count, most);
    count = MAX(count, 1);
    size_t width = MAX(MIN(count, USUAL_WIDTH), (count + side - 1) / side);
    return texture_resize(table, (int)width, (int)((count + width - 1) / width), format, error);
}

void table_write(const Texture *table, const void *list, size_t first, size_t end) {
    TexelForm form = form_of(table);
    size_t width = (size_t)table->width;
    glBindTexture(GL_TEXTURE_2D, table->id);
    while (first < end) { /* part of a row, then whole rows, then part of a row */
        size_t x = first % width, across = MIN(width - x, end - first), rows = x ? 1 : (end - first) / across;
        glTexSubImage2D(GL_TEXTURE_2D, 0, (GLint)x, (GLint)(first / width), (GLsizei)across, (GLsizei)rows, form.layout,
                        form.type, list);
        list = (const char *)list + across * rows * form.size;
        first += across * rows;
    }
}

void *table_read(const Texture *table, Error *error) {
    TexelForm form = form_of(table);
    void *texels = allocate(table_room(table), form.size, error);
    if (!texels) return NULL;
    glBindTexture(GL_TEXTURE_2D, table->id);
    glGetTexImage(GL_TEXTURE_2D, 0, form.layout, form.type, texels);
    if (gpu_check("reading the transfer back", error)) return texels;
    free(texels);
    return NULL;
}

void table_draw(const Texture *table, size_t first, size_t end) {
    if (first >= end) return;
    int width = table->width, low = (int)first, high = (int)end - 1, rows = high / width - low / width + 1;
    if (rows == 1) glViewport(low % width, low / width, high - low + 1, 1);
    else glViewport(0, low / width, width, rows);
    program_set_integer("drawn_width", width);
    program_set_integer("drawn_first", low);
    program_set_integer("drawn_last", high);
    target_cover();
}
