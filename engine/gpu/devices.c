#include "gpu/devices.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static Device describe(EGLDeviceEXT handle, bool with_cuda) {
    PFNEGLQUERYDEVICESTRINGEXTPROC text = (PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT");
    PFNEGLQUERYDEVICEATTRIBEXTPROC value = (PFNEGLQUERYDEVICEATTRIBEXTPROC)eglGetProcAddress("eglQueryDeviceAttribEXT");
    const char *extensions = text ? text(handle, EGL_EXTENSIONS) : NULL;
    if (!extensions) return (Device){.handle = handle, .name = "unknown", .cuda_number = -1};
    Device device = {.handle = handle,
                     .is_software = strstr(extensions, "EGL_MESA_device_software") != NULL,
                     .has_cuda = value && strstr(extensions, "EGL_NV_device_cuda"),
                     .cuda_number = -1};
    EGLAttrib number;
    if (with_cuda && device.has_cuda && value(handle, EGL_CUDA_DEVICE_NV, &number)) device.cuda_number = (int)number;
    const char *name = strstr(extensions, "EGL_EXT_device_query_name") ? text(handle, EGL_RENDERER_EXT) : NULL;
    const char *file =
        !device.is_software && strstr(extensions, "EGL_EXT_device_drm") ? text(handle, EGL_DRM_DEVICE_FILE_EXT) : NULL;
    if (!name) name = device.is_software ? "Mesa's software driver" : device.has_cuda ? "an NVIDIA GPU" : "a GPU";
    snprintf(device.name, sizeof device.name, "%s%s%s", name, file ? " at " : "", file ? file : "");
    return device;
}

void devices_list(Devices *devices, bool with_cuda) {
    EGLDeviceEXT handles[MOST_DEVICES];
    PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    if (!query || !query(MOST_DEVICES, handles, &devices->count)) devices->count = 0;
    for (int i = 0; i < devices->count; i++) devices->items[i] = describe(handles[i], with_cuda);
}

static bool order_named(const Devices *devices, const char *text, DeviceOrder *order, Error *error) {
    char *end;
    long number = strtol(text, &end, 10);
    if (!*end && number >= 1 && number <= devices->count) {
        order->indices[order->count++] = (int)number - 1;
        return true;
    }
    error_set(error, "MOONSHADOW_DEVICE is '%.40s', which is no device's number. The devices are:%s", text,
              devices->count ? "" : " none");
    for (int i = 0; i < devices->count; i++) {
        Error start = *error;
        error_set(error, "%s\n  %d  %s", start.message, i + 1, devices->items[i].name);
    }
    return false;
}

bool devices_order(const Devices *devices, DeviceWish wish, DeviceOrder *order, Error *error) {
    *order = (DeviceOrder){0};
    if (wish.number) return order_named(devices, wish.number, order, error);
    /* A job that was given some NVIDIA cards must use no other card, not even through Mesa's view of the same one. */
    bool confined = false;
    for (int i = 0; i < devices->count; i++) confined |= wish.follows_cuda && devices->items[i].has_cuda;
    for (int number = 0; confined && number < MOST_DEVICES; number++)
        for (int i = 0; i < devices->count; i++)
            if (devices->items[i].cuda_number == number) order->indices[order->count++] = i;
    order->hides_all_gpus = confined && order->count == 0;
    for (int i = 0; !confined && i < devices->count; i++)
        if (!devices->items[i].is_software) order->indices[order->count++] = i;
    for (int i = 0; i < devices->count; i++)
        if (devices->items[i].is_software) order->indices[order->count++] = i;
    return true;
}
