/* Two-dimensional textures and buffers, and drawing into textures. All start zeroed. */
#pragma once

#include "base/image.h"
#include "gpu/context.h"

typedef struct {
    GLuint id;
    GLenum format; /* a sized one, such as GL_RGBA32F */
    int width, height;
    long long bytes;
} Texture;

/* What all textures and buffers hold now, without mipmaps. */
extern long long gpu_bytes;

/* Gives it this size and format. Its contents are kept only if it had them already. */
bool texture_resize(Texture *texture, int width, int height, GLenum format, Error *error);
void texture_free(Texture *texture);
/* The same for one on the heap, which is freed too; for shared_attach. */
void texture_destroy(void *texture);

/* Replaces one level. The pixels are bytes for 8-bit formats, 16-bit words for GL_RGBA16, 32-bit words for integer
 * ones, and else floats. */
void texture_upload(const Texture *texture, int level, const void *pixels);

/* The image with mipmaps, kept for as long as the image. Its top row is at v = 0. */
const Texture *texture_of_image(Image *image, Error *error);

/* The same with each colour times its alpha, in 16 bits or as floats. */
const Texture *texture_of_cutout(Image *image, Error *error);

/* A colour or depth texture as an image, upright. This waits for the GPU. One channel is repeated as grey. */
Image *texture_read(const Texture *texture, ImageKind kind, Error *error);

/* Directs drawing to all of these textures, of which any may be NULL; NULL ends `colors`. It resets the state: depth
 * test and writes on if there is a depth texture; no culling, blending, scissor, polygon offset or depth clamp. */
bool target_bind(const Texture *const *colors, const Texture *depth, Error *error);
#define COLORS(...)                                                                                                    \
    (const Texture *const[]) { __VA_ARGS__, NULL }

/* The same for the window. */
void target_bind_window(int width, int height);

/* Clears the target, or its scissor box: colours to this, and depth to 1. */
void target_clear(vec4s color);

/* Copies a rectangle (x, y, width, height) of a texture to the same place in the target's depth or first colour. */
void target_copy(const Texture *source, const int rectangle[4]);

/* Reads a rectangle of the target's depths, from its bottom row: as 16-bit words if it has 16 bits, and else as floats.
 * Gives whether they are words. `depths` must have room for floats. */
bool target_read_depths(const int rectangle[4], void *depths);

/* Covers the viewport with one triangle; see shaders/render/screen.vert. */
void target_cover(void);

/* Draws triangles whose vertex shader places them by gl_VertexID. */
void target_draw_triangles(int count);

typedef struct {
    GLuint id;
    GLuint texture; /* a view of it for texelFetch, once buffer_as_texture has made one */
    size_t size;    /* in bytes */
} Buffer;

/* Replaces its contents, and leaves it bound to `target`. */
void buffer_upload(Buffer *buffer, GLenum target, const void *data, size_t size, GLenum usage);
void buffer_free(Buffer *buffer);

/* Fills it for a samplerBuffer. Fails if the driver allows fewer texels. */
bool buffer_as_texture(Buffer *buffer, GLenum format, const void *data, size_t texels, size_t texel_size, Error *error);
