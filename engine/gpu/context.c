#include "gpu/context.h"

#include "base/maths.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "gpu/devices.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>
#include <string.h>

int gpu_objects, gpu_device_number;
GpuFaults gpu_faults;
static bool started, held_to_minimums;

static bool renderer_is(const char *name) {
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    return renderer && strstr(renderer, name);
}

/* NULL if it is not set, or empty. */
static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

bool gpu_adopt(GLADloadfunc load, Error *error) {
    if (gladLoadGL(load) < GLAD_MAKE_VERSION(3, 3)) return FAIL(error, "the graphics driver lacks OpenGL 3.3");
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glDisable(GL_DITHER);
    bool softpipe = renderer_is("softpipe");
    gpu_faults = (GpuFaults){.no_primitive_id = softpipe, .no_bilinear_compare = softpipe};
    held_to_minimums = variable("MOONSHADOW_GL_MINIMUMS") != NULL;
    started = true;
    return true;
}

static bool start_on(EGLenum platform, void *device) {
    static const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    static const EGLint core[] = {
        EGL_CONTEXT_MAJOR_VERSION,           3,       EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(platform, device, NULL);
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL)) return false;
    EGLConfig config;
    EGLint count = 0;
    if (eglBindAPI(EGL_OPENGL_API) && eglChooseConfig(display, wanted, &config, 1, &count) && count > 0) {
        EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, core);
        if (context != EGL_NO_CONTEXT && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) return true;
    }
    eglTerminate(display);
    return false;
}

static bool start_on_any(const Devices *devices, const DeviceOrder *order) {
    for (int i = 0; i < order->count; i++) {
        if (!start_on(EGL_PLATFORM_DEVICE_EXT, devices->items[order->indices[i]].handle)) continue;
        gpu_device_number = order->indices[i] + 1;
        return true;
    }
    return false;
}

bool gpu_start(Error *error) {
    if (started) return true;
    enum { DRIVER_MB = 260, THREAD_MB = 17 }; /* Mesa's software driver, which has two stacks for each core */
    if (!memory_has_room(DRIVER_MB + THREAD_MB * (size_t)MIN(parallel_threads(), 32), "the graphics driver", error))
        return false;
    DeviceWish wish = {variable("MOONSHADOW_DEVICE"), getenv("CUDA_VISIBLE_DEVICES") != NULL};
    Devices devices = {0};
    DeviceOrder order;
    if (wish.number || !getenv("LIBGL_ALWAYS_SOFTWARE")) devices_list(&devices, wish.follows_cuda);
    if (!devices_order(&devices, wish, &order, error)) return false;
    if (order.hides_all_gpus)
        warn_once("CUDA_VISIBLE_DEVICES shows none of the GPUs, so none is used; MOONSHADOW_DEVICE overrides that");
    if (start_on_any(&devices, &order)) return gpu_adopt(eglGetProcAddress, error);
    if (wish.number)
        return FAIL(error, "MOONSHADOW_DEVICE names %s, which gives no OpenGL 3.3 context",
                    devices.items[order.indices[0]].name);
    /* Mesa's surfaceless platform serves where the list of devices is empty or refuses. */
    if (start_on(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY)) return gpu_adopt(eglGetProcAddress, error);
    return FAIL(error, "found no OpenGL 3.3 driver. No GPU is needed: install Mesa's software driver (on Debian: apt "
                       "install libegl-mesa0 libgl1-mesa-dri)");
}

bool gpu_check(const char *what, Error *error) {
    GLenum first = glGetError();
    if (first == GL_NO_ERROR) return true;
    for (int i = 0; i < 16 && glGetError() != GL_NO_ERROR; i++) {}
    if (first == GL_OUT_OF_MEMORY) return FAIL(error, "the graphics driver is out of memory for %s", what);
    return FAIL(error, "OpenGL error 0x%04X in %s", first, what);
}

int gpu_limit(GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    if (!held_to_minimums) return value;
    switch (name) {
    case GL_MAX_TEXTURE_IMAGE_UNITS: return 16;
    case GL_MAX_VERTEX_OUTPUT_COMPONENTS: return 64;
    case GL_MAX_TEXTURE_BUFFER_SIZE: return 65536;
    default: return value;
    }
}

bool gpu_is_software(void) { return renderer_is("llvmpipe") || renderer_is("softpipe"); }
