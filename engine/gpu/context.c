#include "gpu/context.h"

#include "base/maths.h"
#include "base/memory.h"
#include "base/parallel.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>
#include <string.h>

int gpu_objects;
static bool started;

bool gpu_adopt(GLADloadfunc load, Error *error) {
    if (gladLoadGL(load) < GLAD_MAKE_VERSION(3, 3)) return FAIL(error, "the graphics driver lacks OpenGL 3.3");
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glDisable(GL_DITHER);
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

bool gpu_start(Error *error) {
    if (started) return true;
    enum { DRIVER_MB = 260, THREAD_MB = 17 }; /* Mesa's software driver, which has two stacks for each core */
    if (!memory_has_room(DRIVER_MB + THREAD_MB * (size_t)MIN(parallel_threads(), 32), "the graphics driver", error))
        return false;
    /* Drivers list real devices first. Mesa's surfaceless platform serves where that list is empty or refuses. */
    EGLDeviceEXT devices[16];
    EGLint count = 0;
    PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    if (!query || getenv("LIBGL_ALWAYS_SOFTWARE") || !query(16, devices, &count)) count = 0;
    bool ok = false;
    for (int i = 0; i < count && !ok; i++) ok = start_on(EGL_PLATFORM_DEVICE_EXT, devices[i]);
    if (ok || start_on(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY)) return gpu_adopt(eglGetProcAddress, error);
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
    return value;
}

bool gpu_is_software(void) {
    const char *name = (const char *)glGetString(GL_RENDERER);
    return name && (strstr(name, "llvmpipe") || strstr(name, "softpipe"));
}
