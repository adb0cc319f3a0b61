#include "gpu/texture.h"

typedef struct {
    GLenum format, layout, type;
} Format;

static Format format_of(GLenum format) {
    static const Format formats[] = {
        {GL_R8, GL_RED, GL_UNSIGNED_BYTE},
        {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE},
        {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE},
        {GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT},
        {GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT},
        {GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT},
        {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_FLOAT},
        {GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_FLOAT},
        {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].format == format) return formats[i];
    return (Format){format, GL_RGBA, GL_FLOAT};
}

long long gpu_bytes;

/* Of the bound texture's first level, as the driver stores it. */
static long long bound_texture_bytes(const Texture *texture) {
    static const GLenum parts[] = {GL_TEXTURE_RED_SIZE, GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_BLUE_SIZE,
                                   GL_TEXTURE_ALPHA_SIZE, GL_TEXTURE_DEPTH_SIZE};
    long long bits = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        GLint size = 0;
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, parts[i], &size);
        bits += size;
    }
    return bits / 8 * texture->width * texture->height;
}

void texture_upload(const Texture *texture, int level, const void *pixels) {
    Format format = format_of(texture->format);
    glBindTexture(GL_TEXTURE_2D, texture->id);
    glTexImage2D(GL_TEXTURE_2D, level, (GLint)format.format, MAX(texture->width >> level, 1),
                 MAX(texture->height >> level, 1), 0, format.layout, format.type, pixels);
}

bool texture_resize(Texture *texture, int width, int height, GLenum format, Error *error) {
    if (texture->id && texture->width == width && texture->height == height && texture->format == format) return true;
    texture_free(texture);
    int most = gpu_limit(GL_MAX_TEXTURE_SIZE);
    if (width > most || height > most)
        return FAIL(error, "a texture of %d x %d is past this driver's limit of %d a side", width, height, most);
    *texture = (Texture){.format = format, .width = width, .height = height};
    glGenTextures(1, &texture->id);
    gpu_objects++;
    texture_upload(texture, 0, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    gpu_bytes += texture->bytes = bound_texture_bytes(texture);
    if (gpu_check("a texture", error)) return true;
    texture_free(texture);
    return FAIL_WITHIN(error, "%d x %d", width, height);
}

void texture_free(Texture *texture) {
    if (!texture->id) return;
    glDeleteTextures(1, &texture->id);
    gpu_objects--;
    gpu_bytes -= texture->bytes;
    *texture = (Texture){0};
}

void texture_destroy(void *texture) {
    texture_free(texture);
    free(texture);
}

static const Texture *attach_texture(Image *image, Attached slot, GLenum format, const void *pixels, Error *error) {
    Texture *texture = allocate(1, sizeof *texture, error);
    if (!texture) return NULL;
    bool ok = texture_resize(texture, image->width, image->height, format, error);
    if (ok) {
        texture_upload(texture, 0, pixels);
        glGenerateMipmap(GL_TEXTURE_2D);
        ok = gpu_check("an image", error);
    }
    if (ok) shared_attach(&image->shared, slot, texture, texture_destroy);
    else texture_destroy(texture);
    return ok ? texture : NULL;
}

const Texture *texture_of_image(Image *image, Error *error) {
    if (image->shared.attached[ATTACHED_GPU].data) return image->shared.attached[ATTACHED_GPU].data;
    GLenum format = image->floats ? GL_RGBA32F : image->kind == IMAGE_COLOR ? GL_SRGB8_ALPHA8 : GL_RGBA8;
    return attach_texture(image, ATTACHED_GPU, format, image->floats ? (const void *)image->floats : image->bytes,
                          error);
}

const Texture *texture_of_cutout(Image *image, Error *error) {
    if (image->shared.attached[ATTACHED_GPU_CUTOUT].data) return image->shared.attached[ATTACHED_GPU_CUTOUT].data;
    void *pixels = allocate(image_area(image), image->floats ? sizeof(vec4s) : 4 * sizeof(uint16_t), error);
    if (!pixels) return NULL;
    for (size_t i = 0; i < image_area(image); i++) {
        vec4s texel = image_at(image, i);
        texel = glms_vec4(glms_vec3_scale(glms_vec3(texel), texel.w), texel.w);
        if (image->floats) ((vec4s *)pixels)[i] = texel;
        else
            for (size_t c = 0; c < 4; c++)
                ((uint16_t *)pixels)[4 * i + c] = (uint16_t)lrintf(texel.raw[c] * UINT16_MAX);
    }
    const Texture *texture =
        attach_texture(image, ATTACHED_GPU_CUTOUT, image->floats ? GL_RGBA32F : GL_RGBA16, pixels, error);
    free(pixels);
    return texture;
}

Image *texture_read(const Texture *texture, ImageKind kind, Error *error) {
    Format format = format_of(texture->format);
    bool bytes = texture->format == GL_SRGB8_ALPHA8,
         grey = format.layout == GL_RED || format.layout == GL_DEPTH_COMPONENT;
    Image *image = (bytes ? image_new_bytes : image_new)(texture->width, texture->height, kind, error);
    if (!image) return NULL;
    glBindTexture(GL_TEXTURE_2D, texture->id);
    glGetTexImage(GL_TEXTURE_2D, 0, grey ? format.layout : GL_RGBA, bytes ? GL_UNSIGNED_BYTE : GL_FLOAT,
                  bytes ? (void *)image->bytes : image->floats);
    for (size_t i = image_area(image); grey && i-- > 0;)
        image->floats[i] = glms_vec4(glms_vec3_broadcast(image->floats[i / 4].raw[i % 4]), 1);
    image_flip_rows(image);
    if (gpu_check("reading an image back", error)) return image;
    shared_release(image);
    return NULL;
}

static void reset_state(int width, int height, bool depth) {
    static const GLenum switches[] = {GL_CULL_FACE,           GL_BLEND,       GL_SCISSOR_TEST,
                                      GL_POLYGON_OFFSET_FILL, GL_DEPTH_CLAMP, GL_DEPTH_TEST};
    for (size_t i = 0; i < COUNT_OF(switches); i++) glDisable(switches[i]);
    if (depth) glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    glDepthMask(GL_TRUE);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glViewport(0, 0, width, height);
}

/* In OpenGL 3.3 a framebuffer is incomplete while its draw or read buffer names a colour that it lacks. */
static GLuint new_framebuffer(void) {
    GLuint framebuffer;
    GLint drawn;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &drawn);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)drawn);
    return framebuffer;
}

enum { MOST_COLORS = 8 };
static int bound_colors;

bool target_bind(const Texture *const *colors, const Texture *depth, Error *error) {
    static GLuint framebuffer;
    if (!framebuffer) framebuffer = new_framebuffer();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    GLenum names[MOST_COLORS] = {GL_NONE};
    int count = 0;
    while (colors && colors[count] && count < MOST_COLORS) count++;
    for (int i = 0; i < MAX(count, bound_colors); i++) {
        if (i < count) names[i] = GL_COLOR_ATTACHMENT0 + (GLenum)i;
        glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + (GLenum)i, GL_TEXTURE_2D,
                               i < count ? colors[i]->id : 0, 0);
    }
    bound_colors = count;
    glFramebufferTexture2D(GL_DRAW_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth ? depth->id : 0, 0);
    glDrawBuffers(MAX(count, 1), names);
    const Texture *sized = count ? colors[0] : depth;
    if (!sized) return FAIL(error, "there is nothing to draw into");
    glEnable(GL_FRAMEBUFFER_SRGB);
    reset_state(sized->width, sized->height, depth != NULL);
    if (glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE) return true;
    return FAIL(error, "the graphics driver cannot draw into %d x %d pixels; it may be out of memory", sized->width,
                sized->height);
}

void target_bind_window(int width, int height) {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDisable(GL_FRAMEBUFFER_SRGB);
    reset_state(width, height, false);
}

void target_clear(vec4s color) {
    glClearColor(color.x, color.y, color.z, color.w);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void target_copy(const Texture *source, const int rectangle[4]) {
    static GLuint framebuffer;
    if (!framebuffer) framebuffer = new_framebuffer();
    bool depth = format_of(source->format).layout == GL_DEPTH_COMPONENT;
    GLenum attachment = depth ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, attachment, GL_TEXTURE_2D, source->id, 0);
    glReadBuffer(depth ? GL_NONE : attachment);
    int x = rectangle[0], y = rectangle[1], right = x + rectangle[2], top = y + rectangle[3];
    glBlitFramebuffer(x, y, right, top, x, y, right, top, depth ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
    glFramebufferTexture2D(GL_READ_FRAMEBUFFER, attachment, GL_TEXTURE_2D, 0, 0);
}

bool target_read_depths(const int rectangle[4], void *depths) {
    GLint framebuffer, bits;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)framebuffer);
    glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, GL_DEPTH_ATTACHMENT,
                                          GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE, &bits);
    glReadPixels(rectangle[0], rectangle[1], rectangle[2], rectangle[3], GL_DEPTH_COMPONENT,
                 bits == 16 ? GL_UNSIGNED_SHORT : GL_FLOAT, depths);
    return bits == 16;
}

void target_cover(void) { target_draw_triangles(1); }

void target_draw_triangles(int count) {
    static GLuint empty;
    if (!empty) glGenVertexArrays(1, &empty);
    glBindVertexArray(empty);
    glDrawArrays(GL_TRIANGLES, 0, 3 * count);
}

void buffer_upload(Buffer *buffer, GLenum target, const void *data, size_t size, GLenum usage) {
    if (!buffer->id) {
        glGenBuffers(1, &buffer->id);
        gpu_objects++;
    }
    glBindBuffer(target, buffer->id);
    glBufferData(target, (GLsizeiptr)size, data, usage);
    gpu_bytes += (long long)size - (long long)buffer->size;
    buffer->size = size;
}

void buffer_free(Buffer *buffer) {
    if (!buffer->id) return;
    glDeleteTextures(1, &buffer->texture);
    glDeleteBuffers(1, &buffer->id);
    gpu_objects--;
    gpu_bytes -= (long long)buffer->size;
    *buffer = (Buffer){0};
}

bool buffer_as_texture(Buffer *buffer, GLenum format, const void *data, size_t texels, size_t texel_size,
                       Error *error) {
    int most = gpu_limit(GL_MAX_TEXTURE_BUFFER_SIZE);
    if (texels > (size_t)most)
        return FAIL(error, "a table of %zu entries is past this driver's limit of %d", texels, most);
    buffer_upload(buffer, GL_TEXTURE_BUFFER, texels ? data : NULL, MAX(texels, 1) * texel_size, GL_DYNAMIC_DRAW);
    if (!buffer->texture) glGenTextures(1, &buffer->texture);
    glBindTexture(GL_TEXTURE_BUFFER, buffer->texture);
    glTexBuffer(GL_TEXTURE_BUFFER, format, buffer->id);
    return gpu_check("a table", error);
}
