#include "techniques/indirect/probes/probe_textures.h"

/* OpenGL 3.3 promises 256 layers of 1,024 texels a side. */
enum { LAYER_ROWS = 512, TRIANGLES = 32, DEPTH_TEXELS = 6 * DEPTH_SIDE * DEPTH_SIDE };

/* Eight bits for each channel, under the exponent of a float. */
static uint32_t pack_color(const Irradiance *light, int term, int normal) {
    const float(*channels)[PROBE_NORMALS] = light->at[term];
    float brightest = MAX(MAX(channels[0][normal], channels[1][normal]), channels[2][normal]);
    if (!(brightest > 1e-30f && brightest < 1e36f)) return 0;
    int exponent;
    frexpf(brightest * (256.0f / 255), &exponent);
    float scale = ldexpf(1, 8 - exponent);
    uint32_t word = (uint32_t)(exponent - 8 + 127) << 24U;
    for (unsigned c = 0; c < 3; c++) word |= (uint32_t)(MAX(channels[c][normal], 0) * scale + 0.5f) << 8 * c;
    return word;
}

/* A texel has the light at the three corners of a triangle of normals, and the probe's offset: one fetch gives all. */
static void pack_light(const ProbeVolume *volume, size_t index, int terms, void *row) {
    const Probe *probe = &volume->probes[index];
    uint32_t *words = row, offset = 0;
    for (unsigned axis = 0; axis < 3; axis++) offset |= (uint32_t)(probe->offset[axis] + OFFSET_STEPS) << 10 * axis;
    for (int term = 0; term < terms; term++) {
        uint32_t colors[PROBE_NORMALS];
        for (int n = 0; n < PROBE_NORMALS; n++) colors[n] = pack_color(&volume->light[index], term, n);
        for (int triangle = 0; triangle < TRIANGLES; triangle++) {
            for (int corner = 0; corner < 3; corner++)
                *words++ = colors[triangle_normal((unsigned)triangle / 4, triangle % 4, corner)];
            *words++ = offset;
        }
    }
}

/* A texel has its own four corners, since a software driver takes four fetches for a bilinear tap. */
static void pack_depths(const Probe *probe, uint16_t *row) {
    for (int face = 0; face < 6; face++)
        for (int v = 0; v < DEPTH_SIDE; v++)
            for (int u = 0; u < DEPTH_SIDE; u++)
                for (int corner = 0; corner < 4; corner++)
                    *row++ = probe->nearness[face][v + corner / 2][u + corner % 2];
}

static GLuint new_array(GLenum format, GLenum layout, GLenum type, int width, size_t rows) {
    GLuint id;
    glGenTextures(1, &id);
    gpu_objects++;
    glBindTexture(GL_TEXTURE_2D_ARRAY, id);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, (GLint)format, width, (GLsizei)MIN(rows, LAYER_ROWS),
                 (GLsizei)((rows + LAYER_ROWS - 1) / LAYER_ROWS), 0, layout, type, NULL);
    glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    return id;
}

static void upload_layers(const ProbeTextures *textures, const ProbeVolume *volume, int terms, void *layer) {
    size_t count = grid_count(&volume->grid);
    for (size_t first = 0; first < count; first += LAYER_ROWS) {
        size_t rows = MIN(count - first, LAYER_ROWS);
        for (size_t row = 0; row < rows; row++)
            pack_light(volume, first + row, terms, (uint32_t *)layer + row * 4 * TRIANGLES * (size_t)terms);
        glBindTexture(GL_TEXTURE_2D_ARRAY, textures->light);
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, (GLint)(first / LAYER_ROWS), TRIANGLES * terms, (GLsizei)rows, 1,
                        GL_RGBA_INTEGER, GL_UNSIGNED_INT, layer);
        for (size_t row = 0; row < rows; row++)
            pack_depths(&volume->probes[first + row], (uint16_t *)layer + row * 4 * DEPTH_TEXELS);
        glBindTexture(GL_TEXTURE_2D_ARRAY, textures->depths);
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, (GLint)(first / LAYER_ROWS), DEPTH_TEXELS, (GLsizei)rows, 1,
                        GL_RGBA, GL_UNSIGNED_SHORT, layer);
    }
}

static bool upload_planes(ProbeTextures *textures, Error *error) {
    const ProbeGrid *grid = &textures->grid;
    vec4s cells[3][GRID_MOST_PLANES] = {0};
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i + 1 < grid->size[axis]; i++)
            cells[axis][i] = VEC4(grid->planes[axis][i], grid->planes[axis][i + 1], 0, 0);
    if (!texture_resize(&textures->planes, GRID_MOST_PLANES, 3, GL_RG32F, error)) return false;
    texture_upload(&textures->planes, 0, cells);
    return true;
}

bool probe_textures_upload(ProbeTextures *textures, const ProbeVolume *volume, bool with_sky, Error *error) {
    size_t count = grid_count(&volume->grid), depth_bytes = sizeof(uint16_t[DEPTH_TEXELS][4]);
    int terms = with_sky ? TERM_COUNT : 1;
    void *layer = allocate(LAYER_ROWS, depth_bytes, error);
    if (!layer) return false;
    probe_textures_free(textures);
    textures->grid = volume->grid;
    textures->bytes = count * (depth_bytes + (size_t)terms * sizeof(uint32_t[TRIANGLES][4]));
    textures->light = new_array(GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, TRIANGLES * terms, count);
    textures->depths = new_array(GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT, DEPTH_TEXELS, count);
    upload_layers(textures, volume, terms, layer);
    free(layer);
    if (gpu_check("the probes' textures", error) && upload_planes(textures, error)) return true;
    probe_textures_free(textures);
    return false;
}

void probe_textures_free(ProbeTextures *textures) {
    if (!textures->light) return;
    glDeleteTextures(2, (const GLuint[]){textures->light, textures->depths});
    gpu_objects -= 2;
    texture_free(&textures->planes);
    *textures = (ProbeTextures){0};
}

void probe_textures_add_inputs(const ProbeTextures *textures, Inputs *inputs) {
    const ProbeGrid *grid = &textures->grid;
    int spans = MAX(MAX(grid->spans[0].count, grid->spans[1].count), grid->spans[2].count);
    /* An axis with fewer spans fills up with ones that weigh nothing. */
    vec3s lows[GRID_MOST_SPANS] = {0}, highs[GRID_MOST_SPANS] = {0}, scales[GRID_MOST_SPANS] = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < grid->spans[axis].count; i++) {
            lows[i].raw[axis] = grid->spans[axis].low[i];
            highs[i].raw[axis] = grid->spans[axis].high[i];
            scales[i].raw[axis] = grid->scale.raw[axis];
        }
    }
    input_define(inputs, "PROBE_SPANS %d", spans);
    input_floats(inputs, "probe_span_lows", (const float *)lows, 3 * spans);
    input_floats(inputs, "probe_span_highs", (const float *)highs, 3 * spans);
    input_floats(inputs, "probe_span_scales", (const float *)scales, 3 * spans);
    input_vec3(inputs, "probe_shift", grid->shift);
    input_vec3(inputs, "probe_grid", VEC3(grid->size[0], grid->size[1], grid->size[2]));
    input_float(inputs, "probe_spacing", grid->spacing);
    input_float(inputs, "probe_tail", grid->tail);
    input_texture(inputs, "probe_light", textures->light, SAMPLE_NEAREST);
    input_texture(inputs, "probe_depths", textures->depths, SAMPLE_NEAREST);
    input_texture(inputs, "probe_planes", textures->planes.id, SAMPLE_NEAREST);
}
