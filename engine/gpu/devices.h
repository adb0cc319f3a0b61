/* The devices that EGL can draw on without a display, and the choice among them. */
#pragma once

#include "base/error.h"

enum { MOST_DEVICES = 64 };

typedef struct {
    void *handle; /* an EGLDeviceEXT */
    char name[160];
    bool is_software;
    bool has_cuda;   /* it is NVIDIA's, and can tell its number in CUDA */
    int cuda_number; /* counted among those that CUDA_VISIBLE_DEVICES shows; -1 if it is hidden */
} Device;

typedef struct {
    Device items[MOST_DEVICES];
    int count;
} Devices;

/* Asking for the numbers in CUDA starts CUDA, so it is done only if `with_cuda` is set. */
void devices_list(Devices *devices, bool with_cuda);

typedef struct {
    const char *number; /* the text of MOONSHADOW_DEVICE, counted from 1; or NULL */
    bool follows_cuda;  /* CUDA_VISIBLE_DEVICES is set */
} DeviceWish;

typedef struct {
    int indices[MOST_DEVICES], count; /* the devices to try, the best first */
    bool hides_all_gpus;              /* there are GPUs, and CUDA_VISIBLE_DEVICES shows none of them */
} DeviceOrder;

/* Fails if the wish names no device. */
bool devices_order(const Devices *devices, DeviceWish wish, DeviceOrder *order, Error *error);
